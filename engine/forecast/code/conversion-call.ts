import { toDdl } from "../../schema/ddl";
import { pythonList, pythonString, sparkIdentifier } from "../../schema/quoting";
import { knownSparkType, sparkField, UNKNOWN } from "../../schema/spark-type";
import type { Conversion } from "../conversion";
import type { PathPart } from "../facts/values";
import type { ForecastRequest } from "../report";
import { combine } from "./combine";
import type { Edit, Fix } from "./fix";
import { assignment } from "./python";

/** Writes `toPandas()` and `createDataFrame()` with a fix, for scripts and quick fixes alike. */

/** What is needed to write a fix as code. */
export interface CodeContext {
  request: ForecastRequest;
  conversion: Conversion;
  /** The fixes without which the call would not run at all. */
  required: Fix[];
  /** The fixes needed to convert with Arrow. */
  arrowFixes: () => Fix[];
}

/** Rewrites the value at the end of a path inside a Spark column. */
function rewriteInside(
  column: string,
  path: readonly PathPart[],
  rewrite: (leaf: string) => string,
  depth = 1,
): string {
  const [part, ...rest] = path;
  if (!part) return rewrite(column);
  const inner = (name: string): string => rewriteInside(name, rest, rewrite, depth + 1);
  if (part.to === "field") {
    return `${column}.withField(${pythonString(sparkIdentifier(part.name))}, ${inner(`${column}[${pythonString(part.name)}]`)})`;
  }
  if (part.to === "element") return `F.transform(${column}, lambda x${depth}: ${inner(`x${depth}`)})`;
  return `F.transform_${part.to}s(${column}, lambda k${depth}, v${depth}: ${inner(`${part.to[0]}${depth}`)})`;
}

/** Combines the fixes with the other fixes that they depend on. */
export function withRequired(fixes: readonly Fix[], context: CodeContext): Fix {
  const own = [...fixes, ...context.required];
  return combine([...own, ...(own.some((fix) => fix.needsArrow) ? context.arrowFixes() : [])]);
}

/** Python for the Spark column after an edit, given Python for it before. */
export function editedColumn({ at, before }: Edit, column: string): string {
  return before ? rewriteInside(column, at.path, before) : column;
}

export function withColumnCall(edit: Edit, name = edit.at.column): string {
  return `.withColumn(${pythonString(name)}, ${editedColumn(edit, `F.col(${pythonString(sparkIdentifier(name))})`)})`;
}

export function toPandasLines(fix: Fix, frame: string): string[] {
  const edits = fix.edits ?? [];
  const before = edits.flatMap((edit) => (edit.before ? withColumnCall(edit) : []));
  const chain = [...before, ...(fix.steps?.(frame) ?? []), ".toPandas()"];
  const call =
    chain.length > 2
      ? ["pdf = (", `    ${frame}`, ...chain.map((step) => `    ${step}`), ")"]
      : [`pdf = ${frame}${chain.join("")}`];
  const after = edits.flatMap(({ at, after }) =>
    after ? `pdf[${pythonString(at.column)}] = ${after(`pdf[${pythonString(at.column)}]`)}` : [],
  );
  return [...call, ...after];
}

/**
 * The schema argument after the fix: the user's schema with the edited types, or the frame's own if an edit needs one.
 */
export function schemaArgument(fix: Fix, { request, conversion }: CodeContext): string | undefined {
  const target = fix.target === undefined ? request.target : fix.target;
  const edits = fix.edits ?? [];
  const declared = target?.filter((field) => typeof field !== "string") ?? [];
  const needed = edits.some((edit) => edit.needsSchema) && !fix.steps?.("").some((step) => !step.startsWith(".sample"));
  if (declared.length === 0 && !needed) return target?.length ? pythonList(target as string[]) : undefined;
  const natural = declared.length > 0 ? [] : (conversion.naturalTypes?.() ?? []);
  const types = new Map(edits.map(({ at, type }) => [at.source, type]));
  const own = conversion.pandasColumns.map(({ name }, index) => sparkField(name, natural[index] ?? UNKNOWN));
  const fields = (declared.length > 0 ? declared : own).map((field, index) => {
    const source = conversion.pandasColumns[index]?.values.source ?? -1;
    const type = fix.readAsText?.includes(source) ? ({ kind: "string" } as const) : types.get(source);
    return type ? sparkField(field.name, type) : field;
  });
  return fields.every((field) => knownSparkType(field.type)) ? pythonString(toDdl(fields)) : undefined;
}

export function toSparkLines(fix: Fix, frame: string, context: CodeContext): string[] {
  const columns = (fix.edits ?? []).flatMap(({ at, before }): [string, string][] =>
    before ? [[at.column, before(`${frame}[${pythonString(at.column)}]`)]] : [],
  );
  const steps = [...(columns.length > 0 ? [assignment(columns)] : []), ...(fix.steps?.(frame) ?? [])];
  const schema = schemaArgument(fix, context);
  return [`df = spark.createDataFrame(${frame}${steps.join("")}${schema ? `, ${schema}` : ""})`];
}
