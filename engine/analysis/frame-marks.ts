import type { Argument, Call } from "./core/context";
import type { FinishedCall } from "./core/rule";
import { textAt } from "./core/site";
import { Model, type Value } from "./core/value";
import { isAbsent, isSequence, textOf } from "./core/values";
import { viewOf } from "./python/recorder";
import { present } from "./python/scope";

/** Remembers how frames were made, for the rules about collecting and chunks. */

/** Frames that were grouped, or made only from small ones. */
const reduced = new WeakSet<Value>();
/** Spark frames that are one of several pieces of another. */
const pieces = new WeakSet<Value>();
/** What was brought to the driver a piece at a time, and has not been made smaller since. */
const chunks = new WeakSet<Value>();
/** Spark frames whose types were inferred from one chunk in a loop. */
const inferred = new WeakSet<Value>();

const REDUCING =
  /^(?:agg|groupBy|groupby|rollup|cube|describe|summary|crosstab|freqItems|limit|head|distinct|sample|sampleBy)$/;
const SPLITTING = /^(?:filter|where|offset|subtract|exceptAll)$/;
export const UNION = /^union(?:All|ByName)?$/;
const CHUNK_CALLS = /^(?:DataFrame|concat|createDataFrame|reduce|union\w*|randomSplit|asDict|copy|reset_index)$/;
const REDUCING_SQL = /\b(?:group\s+by|limit|show|describe|explain)\b|\bselect\s+(?:count|sum|min|max|avg)\s*\(/i;

export function isReduced(frame: Value): boolean {
  return reduced.has(frame);
}

export function isPiece(frame: Value): boolean {
  return pieces.has(frame);
}

export function isChunk(value: Value): boolean {
  return chunks.has(value);
}

export function isInferredFromChunk(frame: Value | undefined): boolean {
  return frame !== undefined && inferred.has(frame);
}

/** Marks a chunk; given `from`, only where that is a piece of a larger frame. */
export function markChunk<Chunk extends Value>(chunk: Chunk, from?: Value): Chunk {
  if (chunk instanceof Model && (from === undefined || pieces.has(from))) chunks.add(chunk);
  return chunk;
}

function isSmall(value: Value, call: Call): boolean {
  const rows = viewOf(value)?.shape.rows;
  return (
    (rows !== undefined && rows.kind !== "unknown" && rows.count <= call.context.profile.maxPandasRows) ||
    reduced.has(value)
  );
}

export function itemsIn(value: Value | undefined): readonly Value[] {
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
  const cut = name === "randomSplit" || (call.context.inLoop && SPLITTING.test(name));
  if (cut || (pieces.has(receiver) && (name === "limit" || !REDUCING.test(name)))) pieces.add(made);
  if (inferred.has(receiver) && !/^(select|selectExpr|to)$/.test(name) && !UNION.test(name)) inferred.add(made);
}

/** Marks the result of a call. */
export function markResult({ name, call, receiver, result }: FinishedCall): void {
  const { context } = call;
  if (receiver && context.hasFrame(result)) inherit(name, call, receiver, result);
  if (!CHUNK_CALLS.test(name)) return;
  if (receiver && name === "randomSplit") for (const piece of itemsIn(result)) inherit(name, call, receiver, piece);
  if (receiver && chunks.has(receiver) && result.kind !== "unknown") chunks.add(result);
  if (!context.inLoop) return;
  const data = call.get(0, "data");
  if (name === "DataFrame" && itemsIn(data).some(isChunk)) markChunk(result);
  if (name === "createDataFrame" && result instanceof Model) {
    const schema = call.get(1, "schema");
    const fromPandas = data?.kind === "unknown" || viewOf(data) !== undefined;
    if (fromPandas && (isAbsent(schema) || isSequence(schema))) inferred.add(result);
  }
}
