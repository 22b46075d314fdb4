import type { Conversion } from "../conversion";
import type { Profile } from "../profile";
import type { Direction } from "../report";
import { LOCAL_RELATION_BYTES } from "./partitions";

/** The inputs of the model that estimates peak memory in Python. */
export interface Load {
  /** The pandas frame by `memory_usage(deep=True)`. */
  frame: number;
  /** The same with each string that pyarrow shares between rows counted once. */
  allocated: number;
  /** The columns of Python objects, within `allocated`. */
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
  binaries: number;
  /** The Arrow arrays that `createDataFrame()` makes and holds at one time. */
  converted: number;
  /** One batch of `arrow`, and of `nestedObjects`: Spark's converters work on a batch at a time. */
  batch: number;
  batchNested: number;
}

type Weights = Partial<Omit<Load, "frame">> & { base: number };

type Generation = "Spark 3.5" | "pandas 2" | "pandas 3";

/**
 * Groups versions with similar memory use. pandas 3 holds text in Arrow's arrays, and Spark 3.5 imports megabytes
 * during the call.
 */
export function generationOf({ spark, pandas }: Profile): Generation {
  return pandas === 3 ? "pandas 3" : spark === "3.5" ? "Spark 3.5" : "pandas 2";
}

// Bytes of growth for each unit. `npm run test:referee -- --memory --fit` measures and fits them.
const WEIGHTS: Record<Direction, Record<Conversion["path"], Record<Generation, Weights>>> = {
  pandas: {
    arrow: {
      "Spark 3.5": {
        base: 11e6,
        allocated: 0.61,
        objectColumns: 0.41,
        arrow: 2,
        lists: 61,
        structs: 360,
        mapEntries: 70,
        binaries: 120,
      },
      "pandas 2": {
        base: 4.3e6,
        allocated: 0.75,
        objectColumns: 0.41,
        arrow: 1.8,
        lists: 58,
        structs: 360,
        mapEntries: 82,
        binaries: 150,
      },
      "pandas 3": {
        base: 9.6e6,
        objectColumns: 0.55,
        arrow: 1.3,
        cells: 3,
        nestedObjects: 0.89,
        nestedText: 1.7,
        lists: 86,
        structs: 420,
        mapEntries: 110,
        binaries: 230,
      },
    },
    rows: {
      "Spark 3.5": {
        base: 7.7e6,
        allocated: 0.27,
        objectColumns: 0.25,
        rows: 250,
        arrow: 0.95,
        cells: 50,
        nestedObjects: 1.2,
        lists: 160,
        structs: 590,
        binaries: 14,
      },
      "pandas 2": { base: 1.3e6, allocated: 0.58, rows: 260, arrow: 0.77, cells: 48, lists: 160, structs: 600 },
      "pandas 3": { base: 8.7e6, rows: 300, arrow: 0.77, text: 2.3, cells: 39, lists: 54, structs: 400, batch: 2.6 },
    },
  },
  spark: {
    arrow: {
      "Spark 3.5": {
        base: 6.2e6,
        allocated: 0.016,
        objectColumns: 0.038,
        rows: 0.82,
        text: 0.38,
        lists: 10,
        mapEntries: 72,
        converted: 0.32,
        batch: 0.71,
        batchNested: 8.1,
      },
      "pandas 2": {
        base: 3.4e6,
        rows: 0.18,
        text: 1.4,
        nestedObjects: 4.6,
        lists: 1.6,
        structs: 29,
        mapEntries: 38,
        converted: 0.97,
        batch: 0.47,
        batchNested: 24,
      },
      "pandas 3": {
        base: 2.5e6,
        objectColumns: 0.065,
        nestedObjects: 3.6,
        boxed: 2.9,
        nestedText: 2.7,
        lists: 29,
        structs: 24,
        mapEntries: 18,
        binaries: 71,
        converted: 1.5,
        batch: 0.22,
        batchNested: 39,
      },
    },
    rows: {
      "Spark 3.5": { base: 7.1e6, rows: 32, cells: 36, nestedText: 0.57, mapEntries: 9.7, batch: 0.67 },
      "pandas 2": {
        base: 0.69e6,
        allocated: 0.035,
        rows: 30,
        cells: 53,
        nestedObjects: 20,
        boxed: 19,
        nestedText: 1.1,
        structs: 37,
        mapEntries: 18,
        batch: 0.54,
      },
      "pandas 3": { base: 1.5e6, rows: 75, cells: 48, nestedObjects: 23, boxed: 8.8, mapEntries: 19, batch: 1.8 },
    },
  },
};

/** Connect's client writes the whole table as a stream, and copies that into its request. */
const CONNECT_COPIES = 2;

const SPREAD = Math.sqrt(3);

/** The likeliest growth of the Python process during the call, in bytes. */
export function likelyPeak(load: Load, to: Direction, path: Conversion["path"], profile: Profile): number {
  const { base, ...weights } = WEIGHTS[to][path][generationOf(profile)];
  const fitted = Object.entries(weights).reduce(
    (sum, [amount, weight]) => sum + weight * load[amount as keyof Load],
    0,
  );
  // The peak is at least the size of the result's own arrays, whatever the model says.
  if (to === "pandas") return base + Math.max(fitted, load.allocated - load.objectColumns);
  return base + fitted + (profile.connect ? CONNECT_COPIES * load.arrow : 0);
}

/** The range reported around the estimated peak. Its upper end is three times its lower end. */
export function peakRange(likely: number): { peakLow: number; peakHigh: number } {
  const peakLow = Math.round(likely / SPREAD);
  return { peakLow, peakHigh: peakLow * 3 };
}

/** Bounds on the bytes that the executors send to the driver. */
export interface Transfer {
  least: number;
  most: number;
}

/** Arrow batches are not compressed. Rows are, so their size has no lower bound. */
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
