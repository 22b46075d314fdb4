import { toDdl } from "../../schema/ddl";
import type { FileSchema, FrameSchema } from "../../schema/frame-schema";
import { pythonList, pythonString, sparkIdentifier } from "../../schema/quoting";
import { knownSparkType, sparkField, UNKNOWN } from "../../schema/spark-type";
import type { Conversion } from "../conversion";
import type { PathPart } from "../facts/values";
import type { Profile } from "../profile";
import type { ForecastRequest } from "../report";
import type { Edit, Fix } from "./fix";
import { assignment, confLine, withImports } from "./python";
import {
  directToPandas,
  directToSpark,
  pandasReadCall,
  pandasTextOptions,
  sparkRead,
  sparkTextOptions,
} from "./read-calls";

/** What a fix is written against. */
export interface Scene {
  request: ForecastRequest;
  conversion: Conversion;
  /** The fixes without which the call would not run at all. */
  required: Fix[];
  /** What it takes to go through Arrow. */
  arrowFixes: () => Fix[];
}

/** The parts of a fix that are settings or arguments, which an editor can apply where they stand. */
export interface Cure {
  conf: Record<string, string>;
  readOptions: Record<string, string>;
  /** Whether these alone are the whole fix. */
  whole: boolean;
}

export const ARROW_KEY = "spark.sql.execution.arrow.pyspark.enabled";

export function cureOf(fix: Fix | null, profile: Profile): Cure {
  if (!fix) return { conf: {}, readOptions: {}, whole: false };
  const { conf, readOptions = {}, needsArrow, ...rest } = fix;
  return {
    conf: { ...(needsArrow && !profile.arrow && { [ARROW_KEY]: "true" }), ...conf },
    readOptions,
    whole: Object.keys(rest).length === 0,
  };
}

export function fileOf(schema: FrameSchema): FileSchema | undefined {
  return schema.origin === "spark" || schema.origin === "pandas" ? undefined : schema;
}

/** An edit that only declares a type goes together with a later one that rewrites the values. */
function merged(earlier: Edit, later: Edit): Edit {
  const [first, second] = [earlier.before, later.before];
  if (first && second && earlier.type?.kind === "timestamp" && later.type?.kind === "timestamp") {
    // Each leaves a timestamp, so both can be done, unless they are one and the same.
    return first("") === second("") ? earlier : { ...earlier, before: (series) => second(first(series)) };
  }
  if (first || earlier.after || !second) return earlier;
  const keepsWallTimes = earlier.type?.kind === "timestamp_ntz" && later.type?.kind === "timestamp";
  return { ...earlier, ...later, ...(keepsWallTimes && { type: earlier.type }) };
}

/** One fix that does all of them. Where two edit the same place, the earlier one wins. */
export function combine(all: readonly Fix[]): Fix {
  const fixes = [...new Set(all)];
  const edits = new Map<string, Edit>();
  for (const edit of fixes.flatMap((fix) => fix.edits ?? [])) {
    const place = JSON.stringify([edit.at.source, edit.at.path]);
    const earlier = edits.get(place);
    edits.set(place, earlier ? merged(earlier, edit) : edit);
  }
  const readAsText = [...new Set(fixes.flatMap((fix) => fix.readAsText ?? []))];
  return {
    ...Object.assign({}, ...fixes.toReversed()),
    conf: Object.assign({}, ...fixes.toReversed().map((fix) => fix.conf)),
    readOptions: Object.assign({}, ...fixes.map((fix) => fix.readOptions)),
    readAsText,
    readAsIntegers: fixes.flatMap((fix) => fix.readAsIntegers ?? []),
    edits: [...edits.values()].filter((edit) => !readAsText.includes(edit.at.source)),
    steps: (frame) => [...new Set(fixes.flatMap((fix) => fix.steps?.(frame) ?? []))],
    remark: fixes.flatMap((fix) => fix.remark ?? []).join("; ") || undefined,
  };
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

function textOptions(fix: Fix, { request, conversion }: Scene): Record<string, string> {
  const columns = conversion.pandasColumns;
  if (![fix.readAsText, fix.readAsIntegers].some((sources) => sources?.length)) return {};
  if (request.to === "spark") return pandasTextOptions(fix, columns);
  return sparkTextOptions(
    fix,
    columns.map(({ spark, values }) => ({ type: spark, values })),
  );
}

function toPandasLines(fix: Fix, frame: string): string[] {
  const edits = fix.edits ?? [];
  const before = edits.flatMap(({ at, before }) => {
    const column = `F.col(${pythonString(sparkIdentifier(at.column))})`;
    return before ? `.withColumn(${pythonString(at.column)}, ${rewriteInside(column, at.path, before)})` : [];
  });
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

/** The schema argument after the fix: the user's with the edited types, or the frame's own where an edit needs one. */
function schemaArgument(fix: Fix, { request, conversion }: Scene): string {
  const target = fix.target === undefined ? request.target : fix.target;
  const edits = fix.edits ?? [];
  const declared = target?.filter((field) => typeof field !== "string") ?? [];
  const needed = edits.some((edit) => edit.needsSchema) && !fix.steps?.("").some((step) => !step.startsWith(".sample"));
  if (declared.length === 0 && !needed) return target?.length ? `, ${pythonList(target as string[])}` : "";
  const natural = declared.length > 0 ? [] : (conversion.naturalTypes?.() ?? []);
  const types = new Map(edits.map(({ at, type }) => [at.source, type]));
  const own = conversion.pandasColumns.map(({ name }, index) => sparkField(name, natural[index] ?? UNKNOWN));
  const fields = (declared.length > 0 ? declared : own).map((field, index) => {
    const source = conversion.pandasColumns[index]?.values.source ?? -1;
    const type = fix.readAsText?.includes(source) ? ({ kind: "string" } as const) : types.get(source);
    return type ? sparkField(field.name, type) : field;
  });
  return fields.every((field) => knownSparkType(field.type)) ? `, ${pythonString(toDdl(fields))}` : "";
}

function toSparkLines(fix: Fix, frame: string, scene: Scene): string[] {
  const columns = (fix.edits ?? []).flatMap(({ at, before }): [string, string][] =>
    before ? [[at.column, before(`${frame}[${pythonString(at.column)}]`)]] : [],
  );
  const steps = [...(columns.length > 0 ? [assignment(columns)] : []), ...(fix.steps?.(frame) ?? [])];
  return [`df = spark.createDataFrame(${frame}${steps.join("")}${schemaArgument(fix, scene)})`];
}

function linesOf(fix: Fix, scene: Scene, withRead: boolean): string[] {
  const { schema, to, profile, variable = to === "pandas" ? "df" : "pdf" } = scene.request;
  const file = fileOf(schema);
  if (fix.direct && file) return to === "pandas" ? directToPandas(file) : directToSpark(file, fix, profile);
  const options = { ...fix.readOptions, ...textOptions(fix, scene) };
  const rereads =
    file &&
    (withRead || Object.keys(options).length > 0 || Object.keys(fix.conf ?? {}).some((key) => key !== ARROW_KEY));
  const readOf = (source: FileSchema): string[] =>
    to === "pandas"
      ? sparkRead(source, profile, options, variable)
      : [`${variable} = ${pandasReadCall(source, options)}`];
  const read = rereads ? readOf(file) : [];
  const filter = fix.filter ? [`${variable} = ${variable}${fix.filter}`] : [];
  return [...read, ...filter, ...(to === "pandas" ? toPandasLines(fix, variable) : toSparkLines(fix, variable, scene))];
}

/** Python that converts the frame with these fixes, and with whatever they need in order to work. */
export function writeScript(fixes: readonly Fix[], scene: Scene, withRead = false): string {
  const own = [...fixes, ...scene.required];
  const forArrow = own.some((fix) => fix.needsArrow) ? scene.arrowFixes() : [];
  const fix = combine([...own, ...forArrow]);
  const direct = fix.direct && fileOf(scene.request.schema);
  const conf = direct ? (fix.conf ?? {}) : cureOf(fix, scene.request.profile).conf;
  return withImports([
    ...(fix.remark ? [`# ${fix.remark}`] : []),
    ...Object.entries(conf).map(([key, value]) => confLine(key, value)),
    ...linesOf(fix, scene, withRead),
  ]);
}
