import { columnMismatch, columnOutcome, mismatches, TYPE_OF_CLASS, valueOutcome } from "../../forecast/udf-casts";
import { formatPandasType, type PandasType } from "../../schema/pandas-type";
import { formatSparkType, type SparkField } from "../../schema/spark-type";
import type { Argument, Context } from "../core/context";
import type { SourceFix } from "../core/problem";
import { DiagnosticRule } from "../core/rule";
import type { PandasShape } from "../core/shape";
import { contains, type Site, textAt } from "../core/site";
import type { UdfDefinition } from "../core/udf";
import { itemsOf } from "../core/values";

export const udfResultMismatch = new DiagnosticRule({
  code: "udf-result-mismatch",
  title: "A UDF's result does not match its return type",
  severity:
    "warning; error where the same chain ends in an action on a frame that is known to have rows, since Spark " +
    "is lazy",
  about:
    "The function returns something that its declared type cannot hold:\n\n- A plain UDF returns another class. " +
    "The value becomes null without Arrow, and is cast or raises with it.\n- A pandas UDF returns floats for an " +
    "integer type, or mixes up numbers and text.\n- The function of `applyInPandas` or `mapInPandas` returns " +
    "other columns than its schema.",
  example: `half = F.udf(lambda n: n / 2, "int")
spark.range(9).select(half("id"))`,
  fix:
    "Declare the type that the function returns, or convert the result. For a plain UDF, the quick fix changes " +
    "the return type.",
});

function redeclare({ typeArgument, site }: UdfDefinition, results: readonly Argument[]): SourceFix[] {
  const [fitting, ...others] = new Set(
    results.filter(({ value }) => value.kind !== "none").map(({ value }) => TYPE_OF_CLASS[value.kind]),
  );
  if (fitting === undefined || others.length > 0 || !typeArgument || !contains(site, typeArgument.site)) return [];
  if (textAt(typeArgument.site).startsWith("*")) return [];
  return [
    { title: `Change the return type to ${fitting}`, edits: [{ site: typeArgument.site, text: `"${fitting}"` }] },
  ];
}

function reportMismatch(
  context: Context,
  udf: UdfDefinition,
  returned: string,
  outcome: string,
  site: Site,
  fixes?: SourceFix[],
): void {
  const message = `${udf.name} is declared as ${formatSparkType(udf.type)} but returns ${returned}. ${outcome}.`;
  udfResultMismatch.report(context, { severity: "warning", site, message, fixes });
}

/** For a plain `udf`. */
export function checkReturnedValues(
  context: Context,
  udf: UdfDefinition,
  results: readonly Argument[],
  arrow: boolean,
  site: Site,
): void {
  const wrong = results.find(({ value }) =>
    mismatches({ kind: value.kind, length: itemsOf(value)?.length }, udf.type, arrow),
  );
  if (!wrong) return;
  const returned = `${wrong.value.kind === "int" ? "an" : "a"} ${wrong.value.kind}`;
  reportMismatch(context, udf, returned, valueOutcome(udf.type, arrow), site, redeclare(udf, results));
}

/** For a `pandas_udf` from series to series. */
export function checkReturnedSeries(context: Context, udf: UdfDefinition, dtype: PandasType, site: Site): void {
  const outcome = columnOutcome(dtype, udf.type, context.profile);
  if (outcome) reportMismatch(context, udf, `${formatPandasType(dtype)}`, outcome, site);
}

/** What the function of `applyInPandas` or `mapInPandas` may return. */
interface ReturnedFrames {
  name: string;
  site: Site;
  shapes: readonly PandasShape[];
  schema: readonly SparkField[];
  extraAllowed: boolean;
  /** Whether this line is certain to run the function and get one of these frames. */
  returnsOneHere: boolean;
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}

/** How the columns of a returned frame differ from the schema, where they certainly do. */
function describeMismatch(
  { columns, complete, rows }: PandasShape,
  { schema, extraAllowed }: ReturnedFrames,
): string | undefined {
  if (!complete || columns.length === 0 || (rows.kind !== "unknown" && rows.count === 0)) return undefined;
  const mismatch = columnMismatch(
    columns.map(({ name }) => name),
    schema.map(({ name }) => name),
    extraAllowed,
  );
  if (!mismatch) return undefined;
  if (mismatch.by === "position") return `returns ${columns.length} columns, and the schema has ${schema.length}`;
  const { missing, extra } = mismatch;
  return [
    ...(missing.length > 0 ? [`does not return ${quoted(missing)}, which the schema has`] : []),
    ...(extra.length > 0 ? [`returns ${quoted(extra)}, which the schema lacks`] : []),
  ].join(", and ");
}

export function checkReturnedFrames(context: Context, returned: ReturnedFrames): void {
  const { shapes, schema, site } = returned;
  const report = (severity: "error" | "warning", problem: string): void =>
    udfResultMismatch.report(context, { severity, site, message: `${returned.name} ${problem}.` });

  const problems = shapes.flatMap((shape) => describeMismatch(shape, returned) ?? []);
  if (problems.length > 0) {
    const certain = returned.returnsOneHere && problems.length === shapes.length;
    report(certain ? "error" : "warning", `${problems[0]}. Spark raises when it runs`);
    return;
  }
  for (const { name, type: dtype } of shapes.flatMap(({ columns }) => columns)) {
    const declared = schema.find((column) => column.name === name)?.type;
    const outcome = declared && columnOutcome(dtype, declared, context.profile);
    if (!declared || !outcome) continue;
    report(
      "warning",
      `returns "${name}" as ${formatPandasType(dtype)}, and the schema says ${formatSparkType(declared)}. ${outcome}`,
    );
  }
}
