import type { ResolvedProfile } from "../forecast/profile";
import type { Finding } from "../forecast/report";
import type { SchemaChange } from "../schema/diff";
import type { InputRead, InputStep, NamedFormula } from "../schema/formula";

export type { InputRead, InputStep, NamedFormula };

/** What a run of a UDF is asked and what it answers, as plain data. */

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
  /** What a `def` or an assignment calls it, at the top level or inside a function; or `Class.method`. */
  name: string;
  /** A line of its definition, from 1, where the file has several of that name. */
  line?: number;
  /** Stands for the file's text, as for a notebook's cells joined. Lines that start with `%` or `!` are skipped. */
  text?: string;
}

/** How the function is applied. Columns are named as Spark names them: in any case, and `a.b` for a field. */
export interface UdfCall {
  /** For an undecorated function. Without it, the keys, the arguments and the type hints decide. */
  kind?: UdfKind;
  /**
   * Without them, the columns that are named like its parameters. For a function of frames they are the columns to keep,
   * unless it is undecorated and has no `kind`.
   */
  args?: (string | NamedFormula)[];
  keys?: string[];
  /** The keys of a cogroup's second frame, where they are named differently. */
  otherKeys?: string[];
  /** DDL, for an undecorated function. */
  returns?: string;
  /** DDL that stands in for a UDF's own type, where that is computed, as `df.schema` is. */
  declared?: string;
  /** For each frame, how the code reads it where it is a file, and what the code does to it before the call. */
  inputs?: { read?: InputRead; steps: InputStep[] }[];
  /** The code of steps after the call that Spark may take before it. */
  laterFilters?: string[];
  /** The code gives it to `groupBy().apply()`. */
  isApplied?: boolean;
}

export interface UdfRequest {
  function: UdfFunction;
  call: UdfCall;
  /** The versions are those of the interpreter, whatever this says. */
  profile: ResolvedProfile;
  /** Spark's settings that the profile does not hold, such as `spark.sql.execution.pythonUDF.arrow.enabled`. */
  conf?: Record<string, string>;
  /** What the script finds in `sys.argv`, after its own path. */
  scriptArguments?: string[];
  /** The token of a `UdfQuestion` that the user has agreed to, or true to run whatever lines are needed. */
  confirmed?: string | true;
  /** The most result rows to keep, or null for all; on Spark, 100,000 unless given. Every row is computed. */
  keepRows?: number | null;
  /** The most rows to take from a live frame: 100,000 unless given, and all for null. */
  sampleRows?: number | null;
  /** Puts the arguments ahead of the result in `file`, for the kinds that give a row for each row. */
  withArguments?: boolean;
  /** False leaves out the checks that call the function again on a batch or two. */
  recheck?: boolean;
}

/** The function needs something computed, and none of those lines has changed anything. */
export interface UdfQuestion {
  outcome: "confirm";
  /** The statements that do more than import or define, each from its first to its last line. */
  lines: { first: number; last: number; text: string }[];
  /** It stays the same while those statements and what they use do. */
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
  /** In the function, and in reading and converting what goes in and out. */
  milliseconds: number;
  /** Of its rows in Arrow. */
  bytesIn: number;
  bytesOut: number;
  /** The most that the Python process held when the function returned; null where the system does not say. */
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
  /** `load`: before any row was read. `result`: Spark refuses what the function returned. */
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
  /** False where the code may never give the function these rows: a step was left out, or Spark may take a later one first. */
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
  /** How many rows of a live frame went in, where that was not all of them. */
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
  /** In order. Where there are very many, the slowest and the largest. */
  units: UdfUnit[];
  milliseconds: number;
  findings: Finding[];
  error: UdfError | null;
}

export type UdfAnswer = UdfResult | UdfQuestion;
