import type { FrameSchema } from "../schema/frame-schema";
import type { PandasType } from "../schema/pandas-type";
import type { SparkField, SparkType } from "../schema/spark-type";
import type { CodeContext } from "./code/conversion-call";
import type { Fix } from "./code/fix";
import type { Recipe } from "./code/recipe";
import type { Selection } from "./facts/question";
import type { ResolvedProfile } from "./profile";

/** `pandas` is `toPandas()`; `spark` is `createDataFrame()`. */
export type Direction = "pandas" | "spark";
export type Outcome = "ok" | "fallback" | "fails";
export type Effect = "values" | "type" | "fails" | "cost";

export interface ForecastRequest {
  schema: FrameSchema;
  /** For a frame that steps have made. */
  recipe?: Recipe;
  to: Direction;
  profile: ResolvedProfile;
  /** The schema given to `createDataFrame()`: fields, or names alone. */
  target?: SparkField[] | string[];
  /** What generated code calls the frame that is converted: `df` in Spark and `pdf` in pandas unless given. */
  variable?: string;
  /** Forecasts the read with `index_col=False`. */
  noIndex?: true;
  /** Leaves out the fixes and snippets, which take longer to write than the rest takes to forecast. */
  withoutCode?: true;
}

export interface Change {
  before: string;
  after: string;
}

export interface Finding {
  code: string;
  /** The top-level column, or null for the whole frame. */
  column: string | null;
  effect: Effect;
  /** True only where the data shows it. */
  certain: boolean;
  /** The number of affected rows, or null if that is not known exactly. */
  rows: number | null;
  message: string;
  example: Change | null;
  /** Python that avoids it, from the frame to the converted frame, or null if nothing can. */
  fix: string | null;
  /** A short name for the problem. */
  title: string;
  /** The nested field, such as `items.element.id`, or null if it is the column itself. */
  field: string | null;
  /** Selects the affected rows, if a test on a single value can find them. */
  selection: Selection | null;
}

/** The three types of a column or nested field, each null if there is none or it is unknown. */
export interface TypeRow {
  name: string;
  arrow: string | null;
  spark: string | null;
  pandas: string | null;
  fields: TypeRow[];
}

export interface ColumnForecast extends TypeRow {
  /** The column's position in the source, which a read may reorder or leave out. */
  source: number;
  nulls: number | null;
  /** Its share of `memory.bytes`. */
  bytes: number | null;
}

export interface MemoryForecast {
  /** The pandas frame's `memory_usage(deep=True, index=False).sum()`. */
  bytes: number | null;
  /**
   * How much the Python process grows during the call. It is an estimate, and can be below `bytes`, which counts shared
   * strings in every row.
   */
  peakLow: number | null;
  peakHigh: number | null;
  /** Whether `bytes` is based only on exact counts. */
  exact: boolean;
  /** An estimate of what the driver's JVM holds during the call. */
  driverBytes: number | null;
  /** The least that one row takes, for a frame of unknown length. */
  leastBytesPerRow: number | null;
}

/** Python to copy. Each is null if it cannot be written, as when a type is unknown. */
export interface Snippets {
  /** The calls that the forecast is about, the read included. */
  conversion: string | null;
  /** For a text file, the read that the forecast is about, with its options. */
  assumedRead: string | null;
  /** Where the steps cannot be written as code, the reason. */
  noCode: string | null;
  /** The conversion with every fix. */
  safeConversion: string | null;
  structType: string | null;
  ddl: string | null;
  pandasDtypes: string | null;
  /** For a file: the calls that read it correctly. */
  sparkRead: string | null;
  pandasRead: string | null;
}

/** A forecast as plain data. */
export interface Report {
  to: Direction;
  rows: number | null;
  profile: ResolvedProfile;
  outcome: Outcome;
  /** One or two sentences that answer the user's question. */
  verdict: { tone: "calm" | "note" | "warning" | "error"; text: string };
  /** The columns and reads that Framelens does not model, so they may change without a finding. */
  notChecked: string[];
  /** Whether every fact that the forecast wanted is known exactly. */
  settled: boolean;
  columns: ColumnForecast[];
  /** The most severe first. */
  findings: Finding[];
  memory: MemoryForecast;
  /** The partitions that `createDataFrame()` will make; null for `toPandas()` or where they are unknown. */
  resultPartitions: number | null;
  snippets: Snippets;
}

export interface Forecast {
  report: Report;
  /**
   * Each column's types as data, in the order of `report.columns`. A dtype that depends on uncounted nulls is unknown.
   */
  types: { spark: SparkType; pandas: PandasType }[];
  /** The fix of each of `report.findings` as data, and what it is written against. */
  fixes: (Fix | null)[];
  codeContext: CodeContext;
  /** What the conversion does to one cell, given the source column and the cell's whole text; null for nothing. */
  changeOf(column: number, cell: string | null): (Change & { code: string }) | null;
}

/** Changes to try on the Memory tab. Columns are positions in the source. */
export interface WhatIf {
  dropped: number[];
  /** An SQL condition. */
  filter: string | null;
  /** The share of rows to sample, above 0 and up to 1. */
  fraction: number;
  /** Turn repetitive text into categories. */
  categories: boolean;
  /** Give integers the narrowest type that holds their values. */
  narrow: boolean;
  arrow: boolean;
}

export interface WhatIfReport {
  rows: number | null;
  columns: { source: number; name: string; pandas: string | null; bytes: number | null }[];
  memory: MemoryForecast;
  /** Whether the result is within every limit, or null if its size is unknown. */
  fits: boolean | null;
  /** The largest `fraction` that is within every limit, given the other changes. */
  largestFraction: number | null;
  code: string | null;
  /** Where there is no code, the reason. */
  noCode: string | null;
}
