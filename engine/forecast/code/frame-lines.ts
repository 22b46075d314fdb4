import type { FileSchema } from "../../schema/frame-schema";
import type { Profile } from "../profile";
import { sparkCsvNames } from "../read/csv-in-spark";
import type { Direction } from "../report";
import { pandasReadCall, sparkRead } from "./read-calls";
import { type Calls, fileFilter, pandasSteps, type Recipe, sparkSteps } from "./recipe";

/** What the steps make of a frame of the user's gets a name of its own, so that theirs stays whole. */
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

/** A spreadsheet pads a table with rows of delimiters alone, which Spark and pandas read and the grid may not show. */
function withoutEmptyRows(source: FileSchema): Calls {
  const { kept = 0, leftOut = 0 } = (source.origin === "csv" && source.emptyRows) || {};
  if (leftOut === 0) return [];
  return kept > 0 ? ["# This also reads the empty rows at the end, which are not shown."] : ['.dropna(how="all")'];
}

/** The source and the calls that leave one file of it. Only Spark's own readers can tell a row's file. */
function narrowed(source: FileSchema, file: Recipe["file"]): [FileSchema, Calls] {
  if (!file) return [source, []];
  if (source.origin === "csv" && source.dialect.skipLines > 0)
    return [{ ...source, path: `${source.path}/${file.name}` }, []];
  if (source.origin !== "arrow" || !source.joined) return [source, [fileFilter(file.name)]];
  const files = source.joined.files.filter(([name]) => name === file.name);
  return [{ ...source, joined: { ...source.joined, files } }, []];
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
  const names = source.origin === "csv" ? sparkCsvNames(source) : source.columns.map(({ name }) => name);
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
  if (source.origin === "spark" || source.origin === "pandas")
    return after([`df = spark.createDataFrame(${variable ?? "pdf"})`]);
  if (library === "pandas") return after([`pdf = ${pandasReadCall(source, options)}`], ...withoutEmptyRows(source));
  const [read, oneFile] = narrowed(source, recipe.file);
  return after(sparkRead(read, profile, options, usual), ...oneFile, ...withoutEmptyRows(source));
}
