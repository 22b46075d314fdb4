import type { FileSchema } from "../../schema/frame-schema";
import { fileOf, modelOf } from "../formats/registry";
import { withoutQuirks } from "../read/quirks";
import type { Direction, ForecastRequest } from "../report";
import { ARROW_KEY, settingsOf } from "./combine";
import { type CodeContext, toPandasLines, toSparkLines, withRequired } from "./conversion-call";
import type { Fix } from "./fix";
import { frameLines } from "./frame-lines";
import { confLine, withImports } from "./python";
import { needsSparkHash, type Recipe, repartitionBefore, repartitionCall } from "./recipe";
import { pandasTextOptions, sparkTextOptions } from "./text-columns";

/** Writes every generated script: the read, the steps, the filter and the conversion of the frame that was measured. */

/**
 * `plain` is the call being forecast, with no fixes. `whole` reads the source and gives the rows that are shown.
 * `fix` gives the same rows, but starts from the user's frame if the read does not need to change.
 */
export type ScriptKind = "plain" | "whole" | "fix";

const NO_HASH = "pandas cannot pick one of Spark's hash partitions";

export function recipeOf({ recipe, schema }: ForecastRequest): Recipe {
  return recipe ?? { source: schema, steps: [] };
}

/** Why no code can create this frame in the library, or null if it can be created. */
export function whyNoCode(request: ForecastRequest, library: Direction): string | null {
  return library === "pandas" && needsSparkHash(recipeOf(request).steps) ? NO_HASH : null;
}

export function otherLibrary(library: Direction): Direction {
  return library === "pandas" ? "spark" : "pandas";
}

function textOptions(fix: Fix, { request, conversion }: CodeContext): Record<string, string> {
  const columns = conversion.pandasColumns;
  if (![fix.readAsText, fix.readAsIntegers].some((sources) => sources?.length)) return {};
  if (request.to === "spark") return pandasTextOptions(fix, columns);
  return sparkTextOptions(
    fix,
    columns.map(({ spark, values }) => ({ type: spark, values })),
  );
}

/**
 * Without these Spark would read other rows. `multiLine` gives the whole file to one task, so it is added only if
 * needed.
 */
function rowOptions({ request, conversion }: CodeContext, kind: ScriptKind): Record<string, string> {
  const file = fileOf(recipeOf(request).source);
  if (!file || request.to !== "pandas" || (kind === "plain" && !request.recipe)) return {};
  const all = modelOf(file).sparkRowOptions?.(file) ?? {};
  const { multiLine, ...others } = all;
  return conversion.garblesQuotes ? all : kind === "whole" ? others : {};
}

/** Code in which the target library reads the file directly. */
function directLines(file: FileSchema, fix: Fix, { request }: CodeContext): string[] {
  const { to, profile } = request;
  const model = modelOf(file);
  const options: Record<string, string> =
    to === "pandas"
      ? { dtype_backend: '"pyarrow"', ...(model.sparkReadsIt?.(profile) === false && fix.readOptions) }
      : { ...(fix.readOptions?.mergeSchema && { mergeSchema: "True" }), ...model.sparkRowOptions?.(file) };
  const { lines } = frameLines(recipeOf(request), to, { profile, options });
  return [...lines, ...((to === "pandas" && model.afterDirectRead?.(file)) || [])];
}

function linesOf(fix: Fix, context: CodeContext, kind: ScriptKind): string[] {
  const { request, conversion } = context;
  const { to, profile, variable } = request;
  const file = fileOf(request.schema);
  const recipe =
    kind === "plain" && !request.recipe && file ? { source: withoutQuirks(file), steps: [] } : recipeOf(request);
  const options = { ...fix.readOptions, ...textOptions(fix, context) };
  const changesRead =
    fix.rewritesText || Object.keys(options).length > 0 || Object.keys(fix.conf ?? {}).some((key) => key !== ARROW_KEY);
  const { lines, name } =
    kind === "fix" && !request.recipe && !changesRead
      ? { lines: [], name: variable ?? (to === "pandas" ? "df" : "pdf") }
      : frameLines(recipe, otherLibrary(to), {
          profile,
          variable,
          options: { ...rowOptions(context, kind), ...options },
          readAsText: fix.readAsText,
          filter: fix.filter,
        });
  if (to === "pandas") return [...lines, ...toPandasLines(fix, name)];
  // A pandas frame has no partitions, so the last repartition is done in Spark.
  const repartition = repartitionBefore(recipe.steps, recipe.steps.length);
  const names = new Map(conversion.columns.map((column) => [column.values.source, column.name]));
  const bySource = recipe.source.columns.map((column, place) => names.get(place) ?? column.name);
  const last = repartition ? [`df = df${repartitionCall(repartition, bySource)}`] : [];
  return [...lines, ...toSparkLines(fix, name, context), ...last];
}

/** Python that converts the frame with these fixes, and with whatever they need; null if `whyNoCode` has a reason. */
export function writeScript(fixes: readonly Fix[], context: CodeContext, kind: ScriptKind): string | null {
  const { request } = context;
  const fix = withRequired(fixes, kind === "plain" ? { ...context, required: [] } : context);
  const direct = fix.direct && fileOf(recipeOf(request).source);
  if (whyNoCode(request, direct ? request.to : otherLibrary(request.to)) !== null) return null;
  const conf = direct ? (fix.conf ?? {}) : settingsOf(fix, request.profile);
  return withImports([
    ...(fix.remark ? [`# ${fix.remark}`] : []),
    ...Object.entries(conf).map(([key, value]) => confLine(key, value)),
    ...(direct ? directLines(direct, fix, context) : linesOf(fix, context, kind)),
  ]);
}
