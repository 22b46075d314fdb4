import type { UdfError, UdfKind, UdfQuestion, UdfUnit } from "./types";

/** The messages between the engine and `python/framelens_udf`. */

/** PySpark's eval type for a plain UDF without Arrow. */
export const PICKLED_ROWS = 100;

export interface Versions {
  spark: string;
  pandas: string;
}

export interface UdfSettings {
  conf: Record<string, string>;
  driverZone: string;
}

export interface BatchPosition {
  /** The index of the batch or group within its task. */
  number: number;
  label: string;
  rows: number;
  firstRow: number | null;
}

export interface WorkerFailure extends Omit<UdfError, "batch" | "replay" | "certain" | "laterFilters"> {
  position?: BatchPosition | null;
  /** Whether pyarrow could not read the input. */
  unreadable?: boolean;
}

export interface Loaded {
  name: string;
  line: number;
  evalType: number;
  kind: UdfKind;
  returns: string;
  /** Set if it returns a struct. */
  fields: { name: string; spark: string }[];
  parameters: { name: string; required: boolean }[];
  /** What the script adds to `sys.path` and to the environment. */
  paths: string[];
  variables: Record<string, string>;
  /** Whether only the worker that loaded it can run it. */
  needsScript: boolean;
}

export type LoadAnswer = { loaded: Loaded } | { question: UdfQuestion } | { failure: WorkerFailure };

export interface InputPiece {
  path: string;
  format: "parquet" | "arrow";
  /** Parquet: the row groups whose midpoints are in this byte range. Arrow: this range of batches. */
  range?: [number, number];
  /** Partition values as text, by column position in the source. */
  constants?: Record<number, string | null>;
}

export interface ReadColumn {
  name: string;
  /** Its column position in the pieces. */
  source: number;
  /** In Spark's JSON. */
  type: unknown;
  /** `csv`: empty text is null. `json`: the text of a JSON value. `rows`: a missing float is NaN. */
  stored?: "csv" | "json" | "rows";
  /** In a CSV file, the text that stands for null. */
  nullValue?: string;
  /** The time zone in which a stored naive timestamp is interpreted. */
  wallZone: string;
}

export interface ColumnReference {
  /** As it was written, which is how Spark names the result. */
  name: string;
  /** The name in the frame's letter case. */
  stored: string;
  /** Its position among the read columns, then among the fields of each struct. */
  path: number[];
}

/** What a task reads from one frame. A cogroup has two sides. */
export interface Side {
  columns: ReadColumn[];
  args: ColumnReference[];
  keys: ColumnReference[];
  pieces: InputPiece[];
  /** Use the Parquet reader's batches, which have this many rows and never span row groups. */
  scanRows?: number;
  /** The stored batches are already Spark's batches. */
  keepsBatches?: boolean;
}

export interface UdfJob extends UdfSettings, Pick<Loaded, "evalType" | "kind" | "line" | "paths" | "variables"> {
  file: string;
  pickle: string;
  sessionZone: string;
  batchRows: number;
  grouped: boolean;
  resultName: string;
  /** The keys or arguments that come before the result columns. */
  ahead: ColumnReference[];
  keepRows: number | null | undefined;
}

export interface UdfTask {
  job: UdfJob;
  index: number;
  sides: Side[];
  /** Which share of the groups it processes, and how many shares there are. */
  share: [number, number];
  /** The files that it writes. */
  result: string;
  position?: string;
  /** The path prefix for the batches that it saves for the recheck. */
  recheckPrefix?: string;
}

export interface Loss {
  what:
    | "floatsIn"
    | "digitsIn"
    | "nanIn"
    | "hourIn"
    | "digitsOut"
    | "wrappedOut"
    | "cutOut"
    | "nanosecondsOut"
    | "nulledOut"
    | "wrappedInside"
    | "batchDependent";
  column: string | null;
  /** The column, or the field in it. */
  field: string | null;
  count: number | null;
  before: string | null;
  after: string | null;
  /** For `nulledOut`, the class of the value. */
  returned?: string;
}

/** `test` or `value` is the index of the formula that could not be computed exactly. */
export type ComputeAnswer =
  | { rows: number; types: string[] }
  | { notExact: { test?: number; value?: number; reason: string } }
  | { unreadable: string };

export interface TaskAnswer {
  rows: number;
  /** The number of calls to the function. Unknown after a crash. */
  calls?: number;
  units: UdfUnit[];
  unitCount: number;
  losses: Loss[];
  /** Files with its first batch, and with the batch whose integers are closest to overflowing. */
  recheckBatches: { first?: string; riskiest?: string; overflowScore: number } | null;
  failure: WorkerFailure | null;
}
