import type { ResolvedProfile } from "../forecast/profile";
import type { Finding } from "../forecast/report";
import type { SchemaChange } from "../schema/diff";
import type { InputRead, InputStep, NamedFormula } from "../schema/formula";

export type { InputRead, InputStep, NamedFormula };

/** The request and the result of a UDF run, as plain data. */

export const UDF_KINDS = [
  "scalar",
  "iterator",
  "aggregate",
  "plain",
  "applyInPandas",
  "applyInArrow",
  "cogrouped",
  "mapInPandas",
  "mapInArrow",
] as const;
export type UdfKind = (typeof UDF_KINDS)[number];

export interface UdfFunction {
  file: string;
  /** The name of a `def` or variable, at the top level or inside a function; or `Class.method`. */
  name: string;
  /** A line of its definition, from 1, where the file has several of that name. */
  line?: number;
  /** Used instead of the file's text, as for a notebook's cells. Lines that start with `%` or `!` are skipped. */
  text?: string;
}

/** How the function is applied. As in Spark, column names are case-insensitive, and `a.b` is a field. */
export interface UdfCall {
  /** For an undecorated function. Without it, the keys, the arguments and the type hints decide. */
  kind?: UdfKind;
  /**
   * Defaults to the columns named like its parameters. For a function of DataFrames, these are the columns to keep,
   * unless it is undecorated and has no `kind`.
   */
  args?: (string | NamedFormula)[];
  keys?: string[];
  /** The keys of a cogroup's second frame, where they are named differently. */
  otherKeys?: string[];
  /** DDL, for an undecorated function. */
  returns?: string;
  /** DDL to use instead of a UDF's return type, if that type is computed, such as `df.schema`. */
  declared?: string;
  /** For each frame, how the code reads it where it is a file, and what the code does to it before the call. */
  inputs?: { read?: InputRead; steps: InputStep[] }[];
  /** The code of steps after the call that Spark's optimizer may move before it. */
  laterFilters?: string[];
  /** The code gives it to `groupBy().apply()`. */
  isApplied?: boolean;
}

export interface UdfRequest {
  function: UdfFunction;
  call: UdfCall;
  /** Its versions are ignored: the interpreter's are used. */
  profile: ResolvedProfile;
  /** Spark's settings that the profile does not hold, such as `spark.sql.execution.pythonUDF.arrow.enabled`. */
  conf?: Record<string, string>;
  /** What the script finds in `sys.argv`, after its own path. */
  scriptArguments?: string[];
  /** The token of a `UdfQuestion` that the user has agreed to, or true to run whatever lines are needed. */
  confirmed?: string | true;
  /** The maximum result rows to keep, or null for all. On Spark the default is 100,000. Every row is still computed. */
  keepRows?: number | null;
  /** The maximum rows to read from a live frame, or null for all. The default is 100,000. */
  sampleRows?: number | null;
  /** Puts the arguments before the result in `file`, for the kinds that return one row for each input row. */
  withArguments?: boolean;
  /** False leaves out the checks that call the function again on a batch or two. */
  recheck?: boolean;
}

/** Asks the user before running lines that the function needs. None of those lines has changed anything yet. */
export interface UdfQuestion {
  outcome: "confirm";
  /** The statements that do more than import or define, each from its first to its last line. */
  lines: { first: number; last: number; text: string }[];
  /** Stays the same until those statements, or what they use, change. */
  token: string;
  /** Where loading was stopped, and what it was about to do, such as "delete a.csv". */
  stopped: { line: number; action: string } | null;
}

/** A partition, or a group. */
export interface UdfUnit {
  /** Such as `partition 0` or `city = 'Oslo'`. */
  label: string;
  rowsIn: number;
  rowsOut: number;
  batches: number;
  /** Time in the function, and time spent reading and converting its input and output. */
  milliseconds: number;
  /** Of its rows in Arrow. */
  bytesIn: number;
  bytesOut: number;
  /** The Python process's peak memory when the function returned; null if the system does not report it. */
  processBytes: number | null;
}

export interface UdfLocation {
  file: string;
  /** From 1. */
  line: number;
  function: string;
  /** The line's own text. */
  code: string;
}

/** A `launch` of debugpy that calls the function on one batch or group, and lets its exception through. */
export interface UdfReplay {
  python: string;
  program: string;
  args: string[];
  cwd: string;
}

export interface UdfError {
  /** `load`: before any row was read. `result`: Spark rejects what the function returned. */
  stage: "load" | "read" | "function" | "result" | "crash" | "memory";
  /** The exception's class, such as `KeyError`. */
  type: string;
  message: string;
  /** The innermost line of the user's own code, or else the function's `def`. */
  file: string;
  line: number;
  /** The user's own calls, the outermost first. */
  trace: UdfLocation[];
  /** The batch or group that caused it. `firstRow` counts from 0 within the partition, and is null for a group. */
  batch: { label: string; rows: number; firstRow: number | null } | null;
  replay: UdfReplay | null;
  /** False if Spark may never give the function these rows: a step was skipped, or a later step may be moved first. */
  certain: boolean;
  laterFilters: string[];
}

export interface UdfResult {
  outcome: "ok" | "fails";
  /** Null where the function could not be loaded. */
  kind: UdfKind | null;
  /** The call in PySpark, on a frame named `df`. */
  code: string | null;
  /** The versions that ran. */
  versions: { spark: string; pandas: string };
  rows: number | null;
  /** How many rows of a live frame were used, if not all of them. */
  sampledRows: number | null;
  /** The code of the script's steps and read options that were applied to the input, and of those that were not. */
  appliedSteps: string[];
  skippedSteps: string[];
  /** How often the function was called for the result, and again by the checks. Null on Spark, and where a failure hid it. */
  calls: { run: number; checks: number } | null;
  columns: { name: string; spark: string }[];
  /** A folder of Parquet files with the result's rows in order, for `openFrame`. Null after a failure. */
  file: string | null;
  /** How many of the first columns in `file` are arguments. */
  argumentColumns: number;
  /** From the input's columns to the result's. */
  diff: SchemaChange[];
  unit: "partition" | "group";
  unitCount: number;
  /** In order. If there are very many, only the slowest and the largest. */
  units: UdfUnit[];
  milliseconds: number;
  findings: Finding[];
  error: UdfError | null;
}

export type UdfAnswer = UdfResult | UdfQuestion;
