import { Facts } from "../../forecast/facts/facts";
import { readInSpark } from "../../forecast/read/standalone";
import type { MemoryForecast, Report } from "../../forecast/report";
import { pythonString } from "../../schema/quoting";
import { formatBytes, MEGABYTE } from "../../values/words";
import type { Argument, Call } from "../core/context";
import type { SourceFix } from "../core/problem";
import type { RowCount } from "../core/shape";
import { contains, type Site, textAt } from "../core/site";
import { Model, type Value } from "../core/value";
import { isAbsent, isSequence, textOf } from "../core/values";
import { sessionAt } from "../edits/settings";
import type { KnownFile } from "../host";
import type { PandasFrame } from "../pandas/frame";
import type { PandasFormat } from "../pandas/read-options";
import type { PandasTable } from "../pandas/table";
import { argumentsOf } from "../python/calls";
import { viewOf } from "../python/recorder";
import { runOf } from "../python/run";
import { present } from "../python/scope";

/** Advice on habits that cost memory or time. It rests on how a frame came about, which these sets remember. */

/** Frames that were grouped, or made only from small ones. */
const reduced = new WeakSet<Value>();
/** Spark frames that are one of several pieces of another. */
const pieces = new WeakSet<Value>();
/** What was brought to the driver a piece at a time, and has not been made smaller since. */
const chunks = new WeakSet<Value>();
/** Spark frames whose types were inferred from one chunk in a loop. */
const inferred = new WeakSet<Value>();
const reads = new WeakMap<PandasTable, FileReadCall>();

const REDUCING =
  /^(?:agg|groupBy|groupby|rollup|cube|describe|summary|crosstab|freqItems|limit|head|distinct|sample|sampleBy)$/;
const SPLITTING = /^(?:filter|where|offset|subtract|exceptAll)$/;
const UNION = /^union(?:All|ByName)?$/;
const CHUNK_CALLS = /^(?:DataFrame|concat|createDataFrame|reduce|union\w*|randomSplit|asDict|copy|reset_index)$/;
const REDUCING_SQL = /\b(?:group\s+by|limit|show|describe|explain)\b|\bselect\s+(?:count|sum|min|max|avg)\s*\(/i;

export interface FileReadCall {
  call: Call;
  format: PandasFormat;
  path: Argument | undefined;
  file: KnownFile | undefined;
  delimiter: string | undefined;
}

export function isReduced(frame: Value): boolean {
  return reduced.has(frame);
}

/** Marks a chunk; given `from`, only where that is a piece of a larger frame. */
export function markChunk<Chunk extends Value>(chunk: Chunk, from?: Value): Chunk {
  if (chunk instanceof Model && (from === undefined || pieces.has(from))) chunks.add(chunk);
  return chunk;
}

export function markRead(frame: PandasFrame, read: FileReadCall): PandasFrame {
  reads.set(frame.table, read);
  return frame;
}

export function adviseCollect(call: Call, frame: Value, rows: RowCount, asRows: MemoryForecast | undefined): void {
  const run = runOf(call);
  const { nameSite: site } = call;
  const limit = run.profile.maxPandasMegabytes * MEGABYTE;
  if (asRows?.peakLow && asRows.peakLow > limit && rows.kind === "exact") {
    const message = `As Python objects the rows take ${formatBytes(asRows.peakLow)} or more, by an estimate: over your limit of ${formatBytes(limit)}.`;
    run.report({ code: "over-memory-limit", site, severity: "warning", message });
  }
  // Code that takes the first row at once knows that there is only one.
  const single = site.source.text.startsWith("[0]", call.site.end);
  if (rows.kind !== "unknown" || reduced.has(frame) || pieces.has(frame) || single) return;
  const message = `${textAt(site)}() brings every row to the driver, and nothing here bounds how many there are. Aggregate, sample or limit first, unless you know that the frame is small.`;
  run.report({ code: "unbounded-collect", site, severity: "info", message });
}

function directRead(
  call: Call,
  data: Site,
  { call: read, format, path, file, delimiter }: FileReadCall,
): SourceFix | undefined {
  const session = sessionAt(call);
  const plain = [...read.keywords.keys()].every((name) => ["sep", "delimiter", "lines"].includes(name));
  const written = path?.value.kind === "str" && path.value.site !== undefined && contains(path.site, path.value.site);
  // A name may mean something else at another line.
  if (!session || !path || !plain || format === "arrow" || !(written || contains(data, read.site))) return undefined;
  if (argumentsOf(call).length > 1 || (format === "csv" && delimiter === undefined)) return undefined;
  const options: Record<string, string> = {};
  if (format === "csv") Object.assign(options, { header: "True", inferSchema: "True", escape: `'"'` });
  if (delimiter !== undefined && delimiter !== ",") options.sep = pythonString(delimiter);
  if (format === "json" && !read.keywords.has("lines")) options.multiLine = "True";
  if (file) {
    const { findings, fixes } = readInSpark(file.schema, call.context.profile, new Facts(file.facts), { escape: '"' });
    if (findings.some(({ effect, certain }) => effect === "fails" && certain)) return undefined;
    for (const [index, { certain }] of findings.entries())
      if (certain) Object.assign(options, fixes[index]?.readOptions);
  }
  const location = path.value.kind === "str" ? textAt(path.site) : `str(${textAt(path.site)})`;
  const text = [location, ...Object.entries(options).map(([name, value]) => `${name}=${value}`)].join(", ");
  return { title: "Read the file in Spark", edits: [{ site: call.site, text: `${session}.read.${format}(${text})` }] };
}

/** For a frame that comes straight from a read, the fix that has Spark read the file in its place. */
export function directReadOf(call: Call, table: PandasTable, data: Site): SourceFix | undefined {
  const read = reads.get(table);
  return read && directRead(call, data, read);
}

export function adviseDirectRead(call: Call, frame: PandasFrame, data: Site, { memory, profile }: Report): void {
  const read = reads.get(frame.table);
  if (read === undefined || read.call.keywords.has("nrows") || /^https?:/.test(textOf(read.path?.value) ?? "")) return;
  const limit = profile.maxSparkMegabytes * MEGABYTE;
  const size = read.file && Math.max(read.file.schema.bytes, memory.bytes ?? 0);
  const inMemory = read.path && /^(?:io\.)?(?:String|Bytes)IO\(/.test(textAt(read.path.site));
  if (inMemory || (size !== undefined && size <= limit)) return;
  const fix = directRead(call, data, read);
  const how =
    size === undefined
      ? "If the file is large, let"
      : `That is ${formatBytes(size)}, over your limit of ${formatBytes(limit)}. Let`;
  call.context.report({
    code: "read-through-pandas",
    site: call.nameSite,
    severity: size === undefined ? "info" : "warning",
    message: `The whole file passes through pandas and the driver on its way to Spark. ${how} Spark read it.`,
    fixes: fix && [fix],
  });
}

function isSmall(value: Value, call: Call): boolean {
  const rows = viewOf(value)?.shape.rows;
  return (
    (rows !== undefined && rows.kind !== "unknown" && rows.count <= call.context.profile.maxPandasRows) ||
    reduced.has(value)
  );
}

function heldIn(value: Value | undefined): readonly Value[] {
  return isSequence(value) ? value.cell.content.items.map(present) : [];
}

function reduces(name: string, call: Call, receiver: Value): boolean {
  if (receiver === call.context.session) {
    return name === "createDataFrame" || REDUCING_SQL.test(textOf(call.get(0)) ?? textAt(call.site));
  }
  const isSmallOrNoFrame = ({ value }: Argument): boolean => !viewOf(value) || isSmall(value, call);
  return REDUCING.test(name) || (isSmall(receiver, call) && call.positional.every(isSmallOrNoFrame));
}

/** Passes the marks of a method's inputs on to a frame that it made, or to grouped data. */
function inherit(name: string, call: Call, receiver: Value, made: Value): void {
  if (!isSmall(made, call) && reduces(name, call, receiver)) reduced.add(made);
  const cut = name === "randomSplit" || (runOf(call).loops > 0 && SPLITTING.test(name));
  if (cut || (pieces.has(receiver) && (name === "limit" || !REDUCING.test(name)))) pieces.add(made);
  if (inferred.has(receiver) && !/^(select|selectExpr|to)$/.test(name) && !UNION.test(name)) inferred.add(made);
}

function adviseChunks(name: string, call: Call, receiver: Value | undefined, result: Value): void {
  const run = runOf(call);
  const { nameSite: site } = call;
  const first = call.get(0, "objs", "data", "other");
  if (name === "DataFrame" && run.loops > 0 && heldIn(first).some((row) => chunks.has(row))) markChunk(result);
  if (name === "concat" && heldIn(first).some((each) => chunks.has(each))) {
    const message =
      "Every chunk is kept and then copied into one frame, so this takes more memory than one read would. Reduce or write out each chunk as it comes, or fetch the frame whole.";
    run.report({ code: "chunks-concatenated", site, severity: "info", message });
  }
  if (name === "createDataFrame" && run.loops > 0 && result instanceof Model) {
    const schema = call.get(1, "schema");
    const fromPandas = first?.kind === "unknown" || viewOf(first) !== undefined;
    if (fromPandas && (isAbsent(schema) || isSequence(schema))) inferred.add(result);
  }
  const folds =
    name === "reduce" && first?.kind === "model" && !("parameters" in first) && /union/.test(textAt(call.site));
  const united = folds ? heldIn(call.get(1)) : UNION.test(name) ? [first, receiver] : [];
  if (united.some((each) => each !== undefined && inferred.has(each))) {
    const message =
      "Each chunk's types are inferred on their own, so they can drift, and the union then widens them in silence or raises. Give createDataFrame() one schema, or let Spark read the data.";
    run.report({ code: "chunks-unioned", site, severity: "info", message });
  }
}

export function observeCall(name: string, call: Call, receiver: Value | undefined, result: Value): void {
  if (receiver && runOf(call).recorder.behind(result)) inherit(name, call, receiver, result);
  if (!CHUNK_CALLS.test(name)) return;
  if (receiver && name === "randomSplit") for (const piece of heldIn(result)) inherit(name, call, receiver, piece);
  if (receiver && chunks.has(receiver) && result.kind !== "unknown") chunks.add(result);
  adviseChunks(name, call, receiver, result);
}
