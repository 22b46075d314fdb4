import type { SparkField } from "../../../schema/spark-type";
import type { Call, Context } from "../../core/context";
import type { Site } from "../../core/site";
import type { Trace } from "../../core/trace";
import type { UdfDefinition } from "../../core/udf";
import { UserFunction, type Value } from "../../core/value";
import type { Expression, TypedExpression } from "../expressions/expression";
import type { Attribute, Relation } from "../plan/relation";

/** A frame that a UDF is given. A key is undefined where it is an expression and not a plain column. */
export interface UdfInput {
  frame: Relation;
  args?: readonly TypedExpression[];
  /** The arguments as they were written. */
  expressions?: readonly Expression[];
  keys?: (Attribute | undefined)[];
}

/** A function of the source that is made a UDF, or that Spark is told to run. */
export interface UdfTrace {
  function: UserFunction;
  site: Site;
  /** What `udf` or `pandas_udf` made of it. */
  definition?: UdfDefinition;
  /** The method that takes it, where it is a plain function. */
  method?: "applyInPandas" | "mapInPandas" | "mapInArrow";
  /** The schema that the method is given. */
  returns?: readonly SparkField[];
  /** The call of the frame's method, and the UDF's own call where Python makes one. */
  calls?: { method?: Pick<Call, "site" | "nameSite">; udf?: Site };
  /** None where it is only defined; two for a pair of groups. */
  inputs: UdfInput[];
}

class UdfNote {
  constructor(
    readonly site: Site,
    readonly use: UdfTrace,
  ) {}
}

export function udfUsesIn({ notes }: Pick<Trace, "notes">): UdfTrace[] {
  return notes.flatMap((note) => (note instanceof UdfNote ? note.use : []));
}

/** Notes that a function of the source is made a UDF, or is run by Spark. */
export function noteUdf(
  context: Context,
  target: Value | undefined,
  site: Site,
  use: Omit<UdfTrace, "function" | "site">,
): void {
  if (target instanceof UserFunction && context.traces(target.site) && context.traces(site)) {
    context.trace.notes.push(new UdfNote(site, { ...use, function: target, site }));
  }
}

/** For the methods that take a plain function and the schema of its result. */
export function noteFrameUdf(call: Call, use: Omit<UdfTrace, "function" | "site">): void {
  noteUdf(call.context, call.get(0, "func"), call.nameSite, { ...use, calls: { method: call } });
}
