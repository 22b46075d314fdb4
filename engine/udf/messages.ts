import type { UdfError, UdfKind, UdfQuestion, UdfUnit } from "./types";

/** What the engine and `python/framelens_udf` say to each other. */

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
  /** Of the batch or group within its task. */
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
  /** Where it returns a struct. */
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
  /** In Parquet, the row groups whose middles lie in these bytes. In Arrow, these batches. */
  range?: [number, number];
  /** The text of folder keys, by their place in the source. */
  constants?: Record<number, string | null>;
}

export interface ReadColumn {
  name: string;
  /** Its place in the pieces. */
  source: number;
  /** In Spark's JSON. */
  type: unknown;
  /** `csv`: empty text is null. `json`: the text of a JSON value. `rows`: a missing float is NaN. */
  stored?: "csv" | "json" | "rows";
  /** In a CSV file, the text that stands for null. */
  nullValue?: string;
  /** Where a time that is stored with no zone becomes an instant. */
  wallZone: string;
}

export interface ColumnReference {
  /** As it was written, which is how Spark names the result. */
  name: string;
  /** As the frame has it. */
  stored: string;
  /** The place among the read columns, then among the fields of each struct. */
  path: number[];
}

/** What a task takes from one frame. */
export interface Side {
  columns: ReadColumn[];
  args: ColumnReference[];
  keys: ColumnReference[];
  pieces: InputPiece[];
  /** The batches are the Parquet reader's, of so many rows and never across row groups. */
  scanRows?: number;
  /** The stored batches are Spark's own already. */
  keepsBatches?: boolean;
}

export interface UdfJob extends UdfSettings, Pick<Loaded, "evalType" | "kind" | "line" | "paths" | "variables"> {
  file: string;
  pickle: string;
  sessionZone: string;
  batchRows: number;
  grouped: boolean;
  resultName: string;
  /** The keys or arguments that go ahead of the result. */
  ahead: ColumnReference[];
  keepRows: number | null | undefined;
}

export interface UdfTask {
  job: UdfJob;
  index: number;
  sides: Side[];
  /** Which of how many shares of the groups it takes. */
  share: [number, number];
  /** The files that it writes. */
  result: string;
  position?: string;
  /** The start of the names of its witnesses. */
  witnesses?: string;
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

/** `test` or `value` is the place of the formula that could not be computed exactly. */
export type ComputeAnswer =
  | { rows: number; types: string[] }
  | { notExact: { test?: number; value?: number; reason: string } }
  | { unreadable: string };

export interface TaskAnswer {
  rows: number;
  /** Of the function. Unknown after a crash. */
  calls?: number;
  units: UdfUnit[];
  unitCount: number;
  losses: Loss[];
  /** Files with its first batch, and with the one whose narrow integers come nearest to the ends of their types. */
  witnesses: { first?: string; fullest?: string; fullness: number } | null;
  failure: WorkerFailure | null;
}
