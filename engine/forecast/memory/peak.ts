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
  cells: number;
  nestedObjects: number;
  boxed: number;
  nestedText: number;
  lists: number;
  structs: number;
  mapEntries: number;
  /** The Arrow arrays that `createDataFrame()` makes and holds at one time. */
  converted: number;
  /** One batch of `arrow`. */
  batch: number;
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
        base: 9e6,
        held: 0.64,
        objectColumns: 0.35,
        arrow: 2.1,
        lists: 61,
        structs: 360,
        mapEntries: 71,
        batch: 1.2,
      },
      "pandas 2": {
        base: 4.1e6,
        held: 0.71,
        objectColumns: 0.43,
        arrow: 1.9,
        lists: 52,
        structs: 350,
        mapEntries: 86,
        batch: 1,
      },
      "pandas 3": {
        base: 9.6e6,
        objectColumns: 0.83,
        arrow: 1.5,
        cells: 0.39,
        nestedObjects: 1,
        nestedText: 1.6,
        lists: 68,
        structs: 390,
        mapEntries: 100,
        batch: 0.14,
      },
    },
    rows: {
      "Spark 3.5": {
        base: 7.8e6,
        held: 0.49,
        rows: 260,
        arrow: 0.95,
        cells: 46,
        nestedObjects: 1.3,
        lists: 160,
        structs: 590,
      },
      "pandas 2": {
        base: 1.4e6,
        held: 0.45,
        rows: 250,
        arrow: 0.94,
        cells: 53,
        nestedObjects: 1.5,
        lists: 160,
        structs: 600,
      },
      "pandas 3": { base: 9.1e6, rows: 270, arrow: 2, text: 2.7, cells: 35, lists: 110, structs: 360 },
    },
  },
  spark: {
    arrow: {
      "Spark 3.5": {
        base: 5.9e6,
        objectColumns: 0.036,
        rows: 1.4,
        text: 0.36,
        lists: 10,
        mapEntries: 88,
        converted: 0.51,
        batch: 0.24,
      },
      "pandas 2": {
        base: 3.7e6,
        text: 1.3,
        nestedObjects: 5.7,
        structs: 39,
        mapEntries: 48,
        converted: 0.92,
        batch: 0.37,
      },
      "pandas 3": {
        base: 2.2e6,
        objectColumns: 0.022,
        nestedObjects: 5.5,
        nestedText: 1.7,
        lists: 22,
        structs: 26,
        mapEntries: 53,
        converted: 1.9,
        batch: 0.11,
      },
    },
    rows: {
      "Spark 3.5": { base: 7.5e6, rows: 34, cells: 36, nestedText: 1.2, mapEntries: 8.5 },
      "pandas 2": {
        base: 0.77e6,
        held: 0.16,
        rows: 48,
        arrow: 0.056,
        cells: 44,
        nestedObjects: 18,
        boxed: 18,
        nestedText: 1.1,
        structs: 44,
        mapEntries: 20,
      },
      "pandas 3": {
        base: 1.7e6,
        rows: 75,
        arrow: 0.3,
        text: 0.35,
        cells: 51,
        nestedObjects: 31,
        boxed: 5.6,
        mapEntries: 9.8,
      },
    },
  },
};

const SPREAD = Math.sqrt(3);

/** The likeliest growth of the Python process during the call, in bytes. */
export function likelyPeak(load: Load, to: Direction, path: Conversion["path"], profile: Profile): number {
  const { base, ...weights } = WEIGHTS[to][path][generationOf(profile)];
  const fitted = Object.entries(weights).reduce(
    (sum, [amount, weight]) => sum + weight * load[amount as keyof Load],
    0,
  );
  // Whatever the fit says, the result's own arrays must be made.
  return base + Math.max(fitted, to === "pandas" ? load.held - load.objectColumns : 0);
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
  if (path === "arrow")
    return { least: exact ? load.arrow : 0, most: load.arrow * 1.05 + (load.cells + load.nestedObjects) / 8 };
  return { least: 0, most: rowBytes(load) };
}

/** The size as Spark's own rows: a word for each value, and the text behind them. */
function rowBytes(load: Load): number {
  return 8 * (load.cells + load.nestedObjects + load.rows) + load.text;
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
