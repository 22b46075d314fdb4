import { fileOf, modelOf } from "../formats/registry";
import type { Profile } from "../profile";
import type { Direction } from "../report";
import { pandasReadCall, sparkRead } from "./read-calls";
import { type Calls, fileFilter, pandasSteps, type Recipe, sparkSteps } from "./recipe";

/** The result of the steps gets its own variable, so that the user's frame is not overwritten. */
const SUBSET = "subset";

export interface FrameOptions {
  profile: Profile;
  /** What the user's code calls a live frame. */
  variable?: string;
  /** Keyword arguments of the read, as Python source. */
  options?: Record<string, string>;
  /** The columns that those options leave as text. */
  readAsText?: readonly number[];
  /** A call that picks rows after the steps. */
  filter?: string;
}

function chained(name: string, first: string, calls: Calls): string[] {
  const start = calls.findIndex((call) => !call.startsWith("#"));
  return calls.map((call, at) => (call.startsWith("#") ? call : `${name} = ${at === start ? first : name}${call}`));
}

/** Python that makes a recipe's frame in a library, and the name that it has after those lines. */
export function frameLines(
  recipe: Recipe,
  library: Direction,
  { profile, variable, options = {}, readAsText, filter }: FrameOptions,
): { lines: string[]; name: string } {
  const { source } = recipe;
  const usual = library === "spark" ? "df" : "pdf";
  const file = fileOf(source);
  const names = (file && modelOf(file).sparkNames?.(file)) ?? source.columns.map(({ name }) => name);
  const calls = [
    ...(library === "spark" ? sparkSteps(recipe, names, readAsText) : pandasSteps(recipe)),
    ...(filter ? [filter] : []),
  ];
  if (source.origin === library) {
    const own = variable ?? usual;
    return { lines: chained(SUBSET, own, calls), name: calls.length > 0 ? SUBSET : own };
  }
  const after = (read: string[], ...first: Calls): { lines: string[]; name: string } => ({
    lines: [...read, ...chained(usual, usual, [...first, ...calls])],
    name: usual,
  });
  if (!file) return after([`df = spark.createDataFrame(${variable ?? "pdf"})`]);
  const model = modelOf(file);
  const shownRows = model.afterRead?.(file) ?? [];
  if (library === "pandas") return after([`pdf = ${pandasReadCall(file, options)}`], ...shownRows);
  const alone = recipe.file && model.oneFile?.(file, recipe.file.name);
  const oneFile = recipe.file && !alone ? [fileFilter(recipe.file.name)] : [];
  return after(sparkRead(alone ?? file, profile, options, usual), ...oneFile, ...shownRows);
}
