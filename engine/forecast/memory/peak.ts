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

// Bytes of growth for each unit, by pandas version. `npm run test:referee -- --memory --fit` measures and fits them.
const WEIGHTS: Record<Direction, Record<Conversion["path"], Record<Profile["pandas"], Weights>>> = {
  pandas: {
    arrow: {
      2: { base: 12e6, held: 0.41, objectColumns: 0.041, rows: 15, arrow: 1.5, text: 1.1, nestedObjects: 28 },
      3: { base: 8.3e6, held: 0.79, objectColumns: 0.62, rows: 1.5, text: 0.25, objects: 7, nestedObjects: 13 },
    },
    rows: {
      2: { base: 9.2e6, held: 0.47, rows: 330, text: 0.54, objects: 45 },
      3: { base: 7.9e6, held: 0.52, objectColumns: 0.56, rows: 320, text: 4.2, objects: 41 },
    },
  },
  spark: {
    arrow: {
      2: { base: 6e6, rows: 0.5, text: 1.5, objects: 0.12, nestedObjects: 9.5 },
      3: { base: 1e6, text: 0.015, objects: 0.46, nestedObjects: 9.9 },
    },
    rows: {
      2: { base: 5.8e6, rows: 75, objects: 25 },
      3: { base: 1.4e6, held: 0.83, rows: 83, arrow: 0.39, text: 0.2, objects: 34 },
    },
  },
};

const SPREAD = Math.sqrt(3);

/** The likeliest growth of the Python process during the call, in bytes. */
export function likelyPeak(load: Load, to: Direction, path: Conversion["path"], { pandas }: Profile): number {
  const { base, ...weights } = WEIGHTS[to][path][pandas];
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
