import { Facts } from "../../forecast/facts/facts";
import { readInSpark } from "../../forecast/read/standalone";
import type { Report } from "../../forecast/report";
import type { FileSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";
import { formatBytes, MEGABYTE } from "../../values/words";
import type { Argument, Call } from "../core/context";
import type { KnownFile } from "../core/host";
import type { SourceFix } from "../core/problem";
import { DiagnosticRule } from "../core/rule";
import { contains, type Site, textAt } from "../core/site";
import { textOf } from "../core/values";
import { sessionAt } from "../edits/settings";
import { argumentsOf } from "../python/calls";

export const readThroughPandas = new DiagnosticRule({
  code: "read-through-pandas",
  title: "A file is read with pandas only to be sent to Spark",
  severity:
    "warning where the file or the frame is over the limit for `createDataFrame()`, 100 MB by default; info " +
    "where the file cannot be found",
  about:
    "`createDataFrame()` on the result of `pd.read_csv` or another reader loads the whole file into one " +
    "process, and then copies it to Spark.",
  example: `orders = spark.createDataFrame(pd.read_csv("orders.csv"))`,
  fix:
    "Let Spark read the file. The quick fix is offered only where every argument carries over. Spark infers " +
    "types by its own rules, such as `int` for small integers and text for `NA`, so check the hover afterwards.",
});

interface FileReadCall {
  call: Call;
  format: FileSchema["origin"];
  path: Argument | undefined;
  file: KnownFile | undefined;
  delimiter: string | undefined;
}

/** The call that read each pandas table. A step makes a new table, so only an unchanged one is found here. */
const reads = new WeakMap<object, FileReadCall>();

export function noteRead(table: object, read: FileReadCall): void {
  reads.set(table, read);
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
export function directReadOf(call: Call, table: object, data: Site): SourceFix | undefined {
  const read = reads.get(table);
  return read && directRead(call, data, read);
}

export function checkReadThroughPandas(call: Call, table: object, data: Site, { memory, profile }: Report): void {
  const read = reads.get(table);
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
  readThroughPandas.report(call.context, {
    site: call.nameSite,
    severity: size === undefined ? "info" : "warning",
    message: `pandas loads the whole file into the driver's memory before Spark gets it. ${how} Spark read it.`,
    fixes: fix && [fix],
  });
}
