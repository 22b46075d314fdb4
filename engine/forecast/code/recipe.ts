import { valueType } from "../../schema/arrow-type";
import type { FrameSchema } from "../../schema/frame-schema";
import { pythonString, sparkIdentifier } from "../../schema/quoting";
import type { Direction } from "../report";

/** One line of a frame's recipe. Columns are positions in the source, which no step reorders. */
export type RowStep =
  /** Without keys, splits the rows evenly and in order. With keys, uses Spark's hash partitioning. */
  | { kind: "repartition"; count: number; keys: number[] }
  /** Keeps each row with this probability. The same seed always gives the same rows. */
  | { kind: "sample"; fraction: number; seed: number }
  /** Splits the rows by weight and keeps one split, counted from 0. With one seed, each row is in exactly one split. */
  | { kind: "split"; weights: number[]; seed: number; keep: number }
  /** Keeps one of `Frame.partitions()`, counted from 0. */
  | { kind: "partition"; index: number };

/** How the frame that was measured is made from its source. All generated code starts from it. */
export interface Recipe {
  /** With its read options. Steps on a pandas frame run on a copy, which has a different schema. */
  source: FrameSchema;
  /** The one file of a folder that a step selected, and the range of its rows in the folder. */
  file?: { name: string; start: number; end: number };
  steps: readonly RowStep[];
}

/** Method calls to make on a frame one after another, with comments between them. */
export type Calls = string[];

const OTHER_ROWS = { spark: "Spark", pandas: "pandas" } satisfies Record<Direction, string>;

function otherRows(library: Direction): string {
  return `# ${OTHER_ROWS[library]} picks its own rows here: about as many as Framelens shows, but not the same ones.`;
}

function pythonFloat(value: number): string {
  return /^\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

function sampleCall(fraction: number, seed: number, library: Direction): Calls {
  const call =
    library === "spark"
      ? `.sample(fraction=${pythonFloat(fraction)}, seed=${seed})`
      : `.sample(frac=${pythonFloat(fraction)}, random_state=${seed >>> 0})`;
  return fraction > 0 && fraction < 1 ? [otherRows(library), call] : [call];
}

export function repartitionCall({ count, keys }: RowStep & { kind: "repartition" }, names: readonly string[]): string {
  return `.repartition(${[count, ...keys.map((key) => pythonString(sparkIdentifier(names[key] ?? "")))].join(", ")})`;
}

/** A path as Spark has it in `_metadata.file_path`, which is how Java writes a URI. */
function inUri(path: string): string {
  return path.replace(/[^\w\-!.~'()*,;:$&+=/@\u{a1}-\u{10ffff}]|\p{Z}/gu, encodeURIComponent);
}

export function fileFilter(name: string): string {
  return `.where(F.col("_metadata.file_path").endswith(${pythonString(`/${inUri(name)}`)}))`;
}

/** Whether Framelens hashes a column as Spark does. It hashes the others as their text. */
function hashedAlike(source: FrameSchema, column: number): boolean {
  if (source.origin === "csv") return !source.columns[column]?.decimalComma;
  if (source.origin === "spark" || source.origin === "pandas") return false;
  const { kind } = valueType(source.columns[column]?.type ?? { kind: "null" });
  return ["bool", "int", "float", "decimal", "string", "binary", "date", "timestamp"].includes(kind);
}

/** The steps on a Spark frame whose columns have these names. `readAsText` are those whose type a fix changes. */
export function sparkSteps(
  { source, steps }: Recipe,
  names: readonly string[],
  readAsText: readonly number[] = [],
): Calls {
  // A live Spark frame is shown using these same calls, so its rows match and need no comment.
  const shown = (calls: Calls): Calls => calls.filter((call) => source.origin !== "spark" || !call.startsWith("#"));
  let byHash = false;
  return steps.flatMap((step) => {
    switch (step.kind) {
      case "repartition":
        byHash =
          step.keys.length > 0 && step.keys.every((key) => hashedAlike(source, key) && !readAsText.includes(key));
        return repartitionCall(step, names);
      case "sample":
        return shown(sampleCall(step.fraction, step.seed, "spark"));
      case "split": {
        const weights = step.weights.map(pythonFloat).join(", ");
        return shown([otherRows("spark"), `.randomSplit([${weights}], seed=${step.seed})[${step.keep}]`]);
      }
      default:
        return shown([...(byHash ? [] : [otherRows("spark")]), `.where(F.spark_partition_id() == ${step.index})`]);
    }
  });
}

/** Whether the generated code may select different rows from those measured. If so, it must be safe for every row. */
export function picksOwnRows(recipe: Recipe, library: Direction): boolean {
  return (library === "spark" ? sparkSteps(recipe, []) : pandasSteps(recipe)).includes(otherRows(library));
}

/** Whether a step keeps a partition that only Spark's hash can find. */
export function needsSparkHash(steps: readonly RowStep[]): boolean {
  return steps.some((step, at) => step.kind === "partition" && (repartitionBefore(steps, at)?.keys.length ?? 0) > 0);
}

export function repartitionBefore(
  steps: readonly RowStep[],
  place: number,
): (RowStep & { kind: "repartition" }) | undefined {
  const last = steps.slice(0, place).findLast(({ kind }) => kind === "repartition" || kind === "partition");
  return last?.kind === "repartition" ? last : undefined;
}

/** The steps that pick rows, on a pandas frame. pandas has no partitions, so a partition becomes a range of rows. */
export function pandasSteps({ file, steps }: Recipe): Calls {
  const first = file ? [`# The rows of ${pythonString(file.name)}.`, `.iloc[${file.start}:${file.end}]`] : [];
  const later = steps.flatMap((step, at) => {
    if (step.kind === "sample") return sampleCall(step.fraction, step.seed, "pandas");
    if (step.kind === "repartition") return [];
    if (step.kind === "partition") {
      const reordered = steps.slice(0, at).some((each) => each.kind === "repartition" && each.keys.length > 0);
      const run = `np.array_split(np.arange(len(rows)), ${repartitionBefore(steps, at)?.count ?? 1})[${step.index}]`;
      return [...(reordered ? [otherRows("pandas")] : []), `.iloc[lambda rows: ${run}]`];
    }
    const total = step.weights.reduce((sum, weight) => sum + weight, 0);
    const chances = step.weights.map((weight) => `${weight} / ${total}`).join(", ");
    const shares = `np.random.default_rng(${step.seed >>> 0}).choice(${step.weights.length}, len(rows), p=[${chances}])`;
    return [otherRows("pandas"), `.loc[lambda rows: ${shares} == ${step.keep}]`];
  });
  return [...first, ...later];
}
