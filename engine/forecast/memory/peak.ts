import type { Conversion } from "../conversion";
import type { Profile } from "../profile";
import type { Direction } from "../report";

/** The amounts that the growth of the Python process is modelled on. */
export interface Load {
  /** The pandas frame by `memory_usage(deep=True)`. */
  frame: number;
  /** The same with each string that pyarrow shares between rows counted once. */
  held: number;
  /** The columns of Python objects, within `held`. */
  objectColumns: number;
  arrow: number;
  text: number;
  rows: number;
  objects: number;
  nestedObjects: number;
}

type Weights = Partial<Omit<Load, "frame">> & { base: number };

type Generation = "Spark 3.5" | "pandas 2" | "pandas 3";

/** Versions that grow alike. pandas 3 holds text in Arrow's arrays, and Spark 3.5 imports megabytes during the call. */
export function generationOf({ spark, pandas }: Profile): Generation {
  return pandas === 3 ? "pandas 3" : spark === "3.5" ? "Spark 3.5" : "pandas 2";
}

// Bytes of growth for each unit. `npm run test:referee -- --memory --fit` measures and fits them.
const WEIGHTS: Record<Direction, Record<Conversion["path"], Record<Generation, Weights>>> = {
  pandas: {
    arrow: {
      "Spark 3.5": {
        base: 8.8e6,
        held: 0.79,
        objectColumns: 0.72,
        rows: 8.3,
        arrow: 0.31,
        text: 0.85,
        objects: 8.9,
        nestedObjects: 6.9,
      },
      "pandas 2": {
        base: 4.4e6,
        held: 0.83,
        objectColumns: 0.68,
        rows: 8.2,
        arrow: 0.18,
        text: 0.85,
        objects: 9.3,
        nestedObjects: 6.5,
      },
      "pandas 3": {
        base: 8.3e6,
        held: 0.79,
        objectColumns: 0.62,
        rows: 1.6,
        text: 0.25,
        objects: 7,
        nestedObjects: 13,
      },
    },
    rows: {
      "Spark 3.5": { base: 9.2e6, held: 0.33, rows: 330, text: 0.69, objects: 53, nestedObjects: 7.5 },
      "pandas 2": { base: 1.5e6, held: 0.34, rows: 350, text: 0.69, objects: 53, nestedObjects: 10 },
      "pandas 3": { base: 7.9e6, held: 0.14, objectColumns: 0.87, rows: 330, text: 4.6, objects: 41 },
    },
  },
  spark: {
    arrow: {
      "Spark 3.5": {
        base: 5.3e6,
        held: 0.0029,
        objectColumns: 0.079,
        rows: 0.93,
        text: 0.22,
        objects: 0.057,
        nestedObjects: 13,
      },
      "pandas 2": { base: 1.3e6, objectColumns: 0.057, arrow: 0.017, text: 0.97, nestedObjects: 14 },
      "pandas 3": { base: 0.85e6, rows: 0.073, text: 0.0023, objects: 0.51, nestedObjects: 1.2 },
    },
    rows: {
      "Spark 3.5": { base: 5.8e6, rows: 83, objects: 24 },
      "pandas 2": { base: 0.89e6, held: 0.079, rows: 83, objects: 34 },
      "pandas 3": { base: 1.5e6, held: 0.97, rows: 79, arrow: 0.37, text: 0.084, objects: 34 },
    },
  },
};

const SPREAD = Math.sqrt(3);

/** The likeliest growth of the Python process during the call, in bytes. */
export function likelyPeak(load: Load, to: Direction, path: Conversion["path"], profile: Profile): number {
  const { base, ...weights } = WEIGHTS[to][path][generationOf(profile)];
  return Object.entries(weights).reduce((sum, [amount, weight]) => sum + weight * load[amount as keyof Load], base);
}

/** A range about the likeliest peak whose top is three times its bottom. */
export function peakRange(likely: number): { peakLow: number; peakHigh: number } {
  const peakLow = Math.round(likely / SPREAD);
  return { peakLow, peakHigh: peakLow * 3 };
}

/** Bounds on the bytes that the executors send to the driver. */
export interface Transfer {
  least: number;
  most: number;
}

/** Arrow's batches are not compressed. Rows are, so nothing can be said of their least size. */
export function transferOf(load: Load, path: Conversion["path"], exact: boolean): Transfer {
  if (path === "arrow") return { least: exact ? load.arrow : 0, most: load.arrow * 1.05 + load.objects / 8 };
  return { least: 0, most: rowBytes(load) };
}

/** The size as Spark's own rows: a word for each value, and the text behind them. */
function rowBytes(load: Load): number {
  return 8 * (load.objects + load.rows) + load.text;
}

/** What the driver's JVM holds at once. Rows are objects there too, and a local frame is kept as rows. */
export function driverBytesOf(load: Load, to: Direction, path: Conversion["path"]): number {
  if (to === "pandas") return Math.round(path === "arrow" ? load.arrow : 2 * rowBytes(load) + 60 * load.rows);
  if (path === "rows") return Math.round(rowBytes(load));
  return Math.round(load.arrow + (load.arrow <= LOCAL_RELATION_BYTES ? rowBytes(load) + 60 * load.rows : 0));
}

/** `spark.sql.execution.arrow.localRelationThreshold`: up to this size, the frame stays in the driver's plan. */
const LOCAL_RELATION_BYTES = 48 * 2 ** 20;

export function resultPartitionsOf(load: Load, path: Conversion["path"], profile: Profile): number | null {
  if (profile.connect) return null;
  if (path === "rows" || load.rows === 0) return profile.parallelism;
  if (load.arrow > LOCAL_RELATION_BYTES) return profile.batchRows > 0 ? Math.ceil(load.rows / profile.batchRows) : 1;
  return profile.parallelism && Math.min(load.rows, profile.parallelism);
}
