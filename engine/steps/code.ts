import { frameLines } from "../forecast/code/frame-lines";
import { withImports } from "../forecast/code/python";
import { type Recipe, repartitionBefore } from "../forecast/code/recipe";
import { otherLibrary, whyNoCode, writeScript } from "../forecast/code/script";
import { convert } from "../forecast/convert";
import { Facts } from "../forecast/facts/facts";
import { modelOf } from "../forecast/formats/registry";
import type { ForecastRequest } from "../forecast/report";
import type { Frame } from "../frames/frame";
import type { TaskContext } from "../task-context";
import { counted, listed } from "../values/words";
import { checkSteps } from "./check";
import { rangesOf } from "./ranges";
import type { RecipeText, Step } from "./step";

type Source = Pick<Frame, "schema" | "partitions" | "recipe">;

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(6))}%`;
}

function labelOf(step: Step, names: readonly string[]): string {
  switch (step.kind) {
    case "repartition": {
      const by = step.keys.length > 0 ? ` by ${listed(step.keys.map((key) => `"${names[key]}"`))}` : "";
      return `Repartition into ${counted(step.count, "partition")}${by}`;
    }
    case "sample":
      return `Sample ${percent(step.fraction)}, seed ${step.seed}`;
    case "split":
      return `Split ${step.weights.join(" : ")}, seed ${step.seed}, keep split ${step.keep + 1}`;
    case "partition":
      return `Partition ${step.index} only`;
    case "convert":
      return step.to === "pandas" ? "Preview toPandas()" : "Preview createDataFrame()";
  }
}

async function fileAt(frame: Source, index: number, work: TaskContext): Promise<Recipe["file"]> {
  const { schema } = frame;
  if (!("path" in schema) || !("groups" in schema ? schema.groups : schema.joined)) return undefined;
  const files = await frame.partitions(work);
  const [name, [start = 0, end = 0] = []] = [files[index]?.name, rangesOf(files)[index]];
  return name === undefined || files.length === 1 ? undefined : { name, start, end };
}

/** How a frame is made after more steps. Until a repartition, a folder's partitions are its files, and Spark's are not. */
export async function recipeAfter(frame: Source, more: readonly Step[], work: TaskContext = {}): Promise<Recipe> {
  checkSteps(more, frame.schema.columns.length);
  const { source = frame.schema, steps: earlier = [] } = frame.recipe ?? {};
  let file = frame.recipe?.file;
  const steps = [...earlier];
  for (const step of more.filter((each) => each.kind !== "convert")) {
    if (step.kind !== "partition" || source.origin === "spark" || repartitionBefore(steps, steps.length))
      steps.push(step);
    else if (!steps.some(({ kind }) => kind === "repartition")) file ??= await fileAt(frame, step.index, work);
  }
  return { source, file, steps };
}

/** The steps in words, and as Python. Unless the last step is a conversion, the code ends with a frame in Spark. */
export async function describeRecipe(
  frame: Source,
  steps: readonly Step[],
  setting: Pick<ForecastRequest, "profile" | "variable" | "target">,
): Promise<RecipeText> {
  const { schema } = frame;
  const recipe = await recipeAfter(frame, steps);
  const names = schema.columns.map(({ name }) => name);
  const labels = steps.map((step) => labelOf(step, names));
  const last = steps.at(-1);
  const readOptions = ("path" in schema && modelOf(schema).sparkRowOptions?.(schema)) || {};
  if (last?.kind !== "convert") {
    const { lines } = frameLines(recipe, "spark", { ...setting, options: readOptions });
    return { labels, code: withImports(lines), noCode: null };
  }
  const request = { ...setting, schema, recipe, to: last.to };
  const context = { request, conversion: convert(request, new Facts()), required: [], arrowFixes: () => [] };
  const code = writeScript(last.to === "pandas" ? [{ readOptions }] : [], context, "whole");
  return { labels, code, noCode: whyNoCode(request, otherLibrary(last.to)) };
}
