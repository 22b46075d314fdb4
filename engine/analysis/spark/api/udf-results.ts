import { formatPandasType, type PandasType } from "../../../schema/pandas-type";
import { formatSparkType, isSparkInteger, type SparkType } from "../../../schema/spark-type";
import type { Argument, Call } from "../../core/context";
import { Native } from "../../core/library";
import type { SourceFix } from "../../core/problem";
import { FrameModel, type PandasShape } from "../../core/shape";
import { contains, type Site, textAt } from "../../core/site";
import { UserFunction, type Value } from "../../core/value";
import { itemsOf, list, NONE, UNKNOWN } from "../../core/values";
import { isText } from "../../pandas/dtypes";
import { pandasFrameFor, pandasSeriesFor, seriesType } from "../../pandas/udf-arguments";
import { Environment } from "../environment";
import type { TypedExpression } from "../expressions/expression";
import type { Relation } from "../plan/relation";
import { isFloating, isNumeric } from "../types/basic";
import { isFollowedBy } from "./arguments";
import { pythonValueOf } from "./python-values";
import type { Definition } from "./udf";

/** Runs a UDF's body on values of the right types, and compares what it returns with what it declares. */

/** The type that would fit each class of result. */
const FITTING: Partial<Record<Value["kind"], string>> = {
  int: "bigint",
  float: "double",
  str: "string",
  bool: "boolean",
};
const RUNS_AT_ONCE = /^\s*\.\s*(show|collect|toPandas)\(/;

/** Whether Spark cannot store this class of value as the type. Arrow, unlike pickling, widens an integer. */
function misfits(value: Value, type: SparkType, arrow: boolean): boolean {
  const collection = value.kind === "list" || value.kind === "tuple" || value.kind === "dict";
  if (!collection && FITTING[value.kind] === undefined) return false;
  if (isSparkInteger(type)) return value.kind !== "int";
  if (isFloating(type)) return value.kind !== "float" && !(arrow && value.kind === "int");
  if (type.kind === "boolean") return value.kind !== "bool" && !arrow;
  if (type.kind === "decimal" || type.kind === "date" || type.kind === "timestamp")
    return !(arrow && value.kind === "int");
  if (type.kind === "struct" && value.kind === "tuple")
    return (itemsOf(value)?.length ?? type.fields.length) !== type.fields.length;
  return (type.kind === "array" || type.kind === "map" || type.kind === "struct") && !collection;
}

function redeclare({ typeArgument, site }: Definition, results: readonly Argument[]): SourceFix[] {
  const [fitting, ...others] = new Set(
    results.filter(({ value }) => value.kind !== "none").map(({ value }) => FITTING[value.kind]),
  );
  if (fitting === undefined || others.length > 0 || !typeArgument || !contains(site, typeArgument.site)) return [];
  if (textAt(typeArgument.site).startsWith("*")) return [];
  return [{ title: `Declare the result as ${fitting}`, edits: [{ site: typeArgument.site, text: `"${fitting}"` }] }];
}

function checkRowUdf(
  definition: Definition,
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
  const wrong = results.find(({ value }) => misfits(value, definition.type, arrow));
  if (!wrong) return;
  const raises = ["struct", "date", "timestamp"].includes(definition.type.kind);
  const outcome = arrow
    ? "Spark changes such a value or raises"
    : raises
      ? "Spark raises when it runs"
      : "Spark turns such a value into null";
  const returned = `${wrong.value.kind === "int" ? "an" : "a"} ${wrong.value.kind}`;
  context.report({
    code: "udf-result-mismatch",
    severity: "warning",
    site,
    message: `${definition.name} is declared as ${formatSparkType(definition.type)} but returns ${returned}. ${outcome}.`,
    fixes: redeclare(definition, results),
  });
}

/** What becomes of a pandas column that does not fit its declared type. */
function misfitOfColumn(held: PandasType, type: SparkType, environment: Environment): string | undefined {
  if (held.kind === "float" && isSparkInteger(type)) {
    return environment.context.profile.safeCasts ? "Spark raises on any fraction" : "Spark cuts off any fraction";
  }
  if ((held.kind === "int" || held.kind === "float") && type.kind === "string") return "Spark raises on any number";
  return isText(held) && isNumeric(type) ? "Spark raises on text, or at best casts it" : undefined;
}

function checkSeriesUdf(
  definition: Definition,
  args: readonly TypedExpression[],
  environment: Environment,
  site: Site,
): void {
  const { context } = environment;
  const batch = args.map(({ type }) => pandasSeriesFor(type, context));
  for (const { value } of context.results(definition.function, batch, site)) {
    const held = seriesType(value);
    const outcome = held && misfitOfColumn(held, definition.type, environment);
    if (!held || outcome === undefined) continue;
    const message = `${definition.name} is declared as ${formatSparkType(definition.type)} but returns ${formatPandasType(held)}. ${outcome}.`;
    context.report({ code: "udf-result-mismatch", severity: "warning", site, message });
  }
}

export function checkColumnUdf(
  definition: Definition,
  args: readonly TypedExpression[],
  environment: Environment,
  site: Site,
): void {
  if (!(definition.function instanceof UserFunction) || args.some(({ spread }) => spread)) return;
  if (definition.kind === "row") checkRowUdf(definition, args, environment, site);
  if (definition.kind === "series") checkSeriesUdf(definition, args, environment, site);
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}

/** How the columns of a returned frame differ from the schema, where they certainly do. */
function misfitOfNames(
  { columns, complete, rows }: PandasShape,
  schema: Relation,
  extraAllowed: boolean,
): string | undefined {
  const [returned, declared] = [columns, schema.columns].map((each) => each.map(({ name }) => name)) as [
    string[],
    string[],
  ];
  if (!complete || returned.length === 0 || (rows.kind !== "unknown" && rows.count === 0)) return undefined;
  // Columns without names are matched by position.
  if (returned.some((name) => /^\d+$/.test(name))) {
    const fits = returned.length === declared.length || (extraAllowed && returned.length > declared.length);
    return fits ? undefined : `returns ${returned.length} columns, and the schema has ${declared.length}`;
  }
  const missing = declared.filter((name) => !returned.includes(name));
  const extra = extraAllowed && missing.length === 0 ? [] : returned.filter((name) => !declared.includes(name));
  const faults = [
    ...(missing.length > 0 ? [`does not return ${quoted(missing)}, which the schema has`] : []),
    ...(extra.length > 0 ? [`returns ${quoted(extra)}, which the schema lacks`] : []),
  ];
  return faults.length > 0 ? faults.join(", and ") : undefined;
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
  const environment = new Environment(context);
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
  const report = (severity: "error" | "warning", fault: string): void =>
    context.report({ code: "udf-result-mismatch", severity, site: udf.site, message: `${target.name} ${fault}.` });

  const faults = shapes.flatMap((shape) => misfitOfNames(shape, schema, takes === "batches") ?? []);
  if (faults.length > 0) {
    // Spark is lazy: the line itself raises only where it also runs the frame, and there is a row to run on.
    const hasRows = inputs.some(({ rows }) => rows.kind === "exact" && rows.count > 0);
    const certain = faults.length === results.length && hasRows && isFollowedBy(call.site, RUNS_AT_ONCE);
    report(certain ? "error" : "warning", `${faults[0]}. Spark raises when it runs`);
    return;
  }
  for (const { name, type: held } of shapes.flatMap(({ columns }) => columns)) {
    const declared = schema.columns.find((column) => column.name === name)?.type;
    const outcome = declared && misfitOfColumn(held, declared, environment);
    if (declared && outcome) {
      report(
        "warning",
        `returns "${name}" as ${formatPandasType(held)}, and the schema says ${formatSparkType(declared)}. ${outcome}`,
      );
    }
  }
}
