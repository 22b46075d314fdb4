import type { Argument, Call } from "../../core/context";
import { Native } from "../../core/library";
import { FrameModel } from "../../core/shape";
import { type Site, textAt } from "../../core/site";
import type { UdfDefinition } from "../../core/udf";
import { UserFunction, type Value } from "../../core/value";
import { list, NONE, UNKNOWN } from "../../core/values";
import { pandasFrameFor, pandasSeriesFor, seriesType } from "../../pandas/udf-arguments";
import { checkReturnedFrames, checkReturnedSeries, checkReturnedValues } from "../../rules/udf-result-mismatch";
import type { Environment } from "../environment";
import type { TypedExpression } from "../expressions/expression";
import type { Relation } from "../plan/relation";
import { isFollowedBy } from "./arguments";
import { pythonValueOf } from "./python-values";

/** Runs a UDF's body on values of the right types, and has the rule check what it returns. */

const RUNS_AT_ONCE = /^\s*\.\s*(show|collect|toPandas)\(/;

function checkRowUdf(
  definition: UdfDefinition,
  args: readonly TypedExpression[],
  environment: Environment,
  site: Site,
): void {
  const { context } = environment;
  const arrow =
    definition.arrow ?? environment.flag("spark.sql.execution.pythonUDF.arrow.enabled") ?? environment.since("4.2");
  const resultsFor = (nulls: boolean): Argument[] =>
    context.results(
      definition.function,
      args.map(({ type, nullable }) => (nulls && nullable ? NONE : pythonValueOf(type))),
      site,
    );
  const results = [...resultsFor(false), ...(args.some(({ nullable }) => nullable) ? resultsFor(true) : [])];
  checkReturnedValues(context, definition, results, arrow, site);
}

function checkSeriesUdf(
  definition: UdfDefinition,
  args: readonly TypedExpression[],
  environment: Environment,
  site: Site,
): void {
  const { context } = environment;
  const batch = args.map(({ type }) => pandasSeriesFor(type, context));
  for (const { value } of context.results(definition.function, batch, site)) {
    const dtype = seriesType(value);
    if (dtype) checkReturnedSeries(context, definition, dtype, site);
  }
}

export function checkColumnUdf(
  definition: UdfDefinition,
  args: readonly TypedExpression[],
  environment: Environment,
  site: Site,
): void {
  if (!(definition.function instanceof UserFunction) || args.some(({ spread }) => spread)) return;
  if (definition.kind === "row") checkRowUdf(definition, args, environment, site);
  if (definition.kind === "series") checkSeriesUdf(definition, args, environment, site);
}

/** For `applyInPandas`, whose function takes a group of each input, and `mapInPandas`, whose function takes batches. */
export function checkFrameUdf(
  call: Call,
  udf: Argument | undefined,
  inputs: readonly Relation[],
  schema: Relation,
  takes: "group" | "batches",
): void {
  const target = udf?.value;
  if (!udf || !(target instanceof UserFunction) || !schema.complete) return;
  const { context } = call;
  const batched =
    takes === "batches" || /\bIterator\b/.test(target.returnAnnotation ? textAt(target.returnAnnotation) : "");
  const keyed = takes === "group" && target.parameters.filter(({ kind }) => kind === "plain").length > inputs.length;
  let results: readonly Value[] = [];
  // The frames are made inside the run, since changes to anything older are undone before they can be read.
  const run = new Native(target.name, () => {
    const frames = inputs.map(({ columns, complete }) => pandasFrameFor(columns, complete, context));
    const data = batched ? frames.map((frame) => list([frame])) : frames;
    const result = context.call(target, keyed ? [UNKNOWN, ...data] : data, udf.site);
    results = batched ? context.iterate(result).items : [result];
    return undefined;
  });
  context.results(run, [], udf.site);
  const shapes = results.flatMap((value) => {
    const view = value instanceof FrameModel ? value.view() : undefined;
    return view?.kind === "pandas" ? [view.shape] : [];
  });
  // Spark is lazy: the line itself raises only where it also runs the frame, and there is a row to run on.
  const hasRows = inputs.some(({ rows }) => rows.kind === "exact" && rows.count > 0);
  checkReturnedFrames(context, {
    name: target.name,
    site: udf.site,
    shapes,
    schema: schema.columns,
    extraAllowed: takes === "batches",
    returnsOneHere: shapes.length === results.length && hasRows && isFollowedBy(call.site, RUNS_AT_ONCE),
  });
}
