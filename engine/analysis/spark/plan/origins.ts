import type { SparkField } from "../../../schema/spark-type";
import { type Argument, Call } from "../../core/context";
import type { Value } from "../../core/value";
import { dict, isSequence, sequence } from "../../core/values";
import type { Relation } from "./relation";

/** Remembers the call that made each frame, so that a UDF can be given the rows that the code gives it. */

export interface FileRead {
  path: string;
  format: string;
  /** By their names in lower case. */
  options: ReadonlyMap<string, Value>;
  schema: SparkField[] | undefined;
}

export type Origin = { read: FileRead } | { method: string; input: Relation; call: Call };

const origins = new WeakMap<object, Origin>();

export function originOf(frame: object): Origin | undefined {
  return origins.get(frame);
}

export function withOrigin<Frame extends object>(frame: Frame, origin: Origin | undefined): Frame {
  if (origin && !origins.has(frame)) origins.set(frame, origin);
  return frame;
}

/** The program may change a list or a dict after it has passed it. */
function copied(argument: Argument): Argument {
  const { value, site } = argument;
  if (isSequence(value)) return { value: sequence(value.kind, value.cell.content), site };
  return value.kind === "dict"
    ? { value: dict(value.cell.content.items, value.cell.content.complete), site }
    : argument;
}

export function madeBy(result: Relation, method: string, input: Relation, call: Call): Relation {
  if (result === input || result.columns.length + (result.inputs?.length ?? 0) === 0) return result;
  const { context, site, nameSite, receiverSite, morePositional, moreKeywords } = call;
  const positional = call.positional.map(copied);
  const keywords = new Map([...call.keywords].map(([name, argument]) => [name, copied(argument)]));
  const kept = new Call(context, site, nameSite, positional, keywords, receiverSite, morePositional, moreKeywords);
  return withOrigin(result, { method, input, call: kept });
}
