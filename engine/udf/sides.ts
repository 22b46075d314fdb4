import { InputError } from "../errors";
import { type Profile, sparkAtLeast } from "../forecast/profile";
import type { Finding } from "../forecast/report";
import { containsType, formatSparkType, isSparkInteger } from "../schema/spark-type";
import { type BoundColumn, takesColumns, type UdfBinding } from "./binding";
import type { PreparedInput } from "./input";
import { type ColumnReference, type Loaded, PICKLED_ROWS, type Side } from "./messages";
import { isMlType, withSparkJson } from "./spark-json";

/** The default of `spark.sql.parquet.columnarReaderBatchSize`. */
const SCAN_ROWS = 4096;
const COLUMNAR_INPUT = "spark.sql.execution.arrow.pythonUDF.columnarInput.enabled";

export interface TaskInput {
  input: PreparedInput;
  /** With no pieces yet. */
  side: Side;
  reference(bound: BoundColumn): ColumnReference;
  /** The read's findings for the columns that are used, and those that make the whole read fail. */
  findings: Finding[];
  /** Why Spark raises an error as it hands the columns to Python. */
  refusal: string | undefined;
}

export function readerBatchRows(conf: Record<string, string>): number {
  return Number(conf["spark.sql.parquet.columnarReaderBatchSize"]) || SCAN_ROWS;
}

/** From 4.2, a column UDF directly on a Parquet scan gets the reader's batches, and `maxRecordsPerBatch` is ignored. */
function scanRowsOf(
  loaded: Loaded,
  isStraight: boolean,
  profile: Profile,
  conf: Record<string, string>,
): number | undefined {
  const isColumnar = isStraight && sparkAtLeast(profile, "4.2") && conf[COLUMNAR_INPUT] !== "false";
  if (!isColumnar || !takesColumns(loaded.kind) || loaded.evalType === PICKLED_ROWS) return undefined;
  return readerBatchRows(conf);
}

/** What the tasks read from each frame: only the columns that the call names. */
export function taskInputsOf(
  loaded: Loaded,
  binding: UdfBinding,
  inputs: readonly PreparedInput[],
  profile: Profile,
  conf: Record<string, string>,
): TaskInput[] {
  checkKeysAlike(binding);
  return inputs.map((input, index) => {
    const { args = [], keys = [] } = binding.frames[index] ?? {};
    const places = [...new Set([...args, ...keys].map(({ path }) => path[0]))];
    const taken = places.flatMap((place) => input.columns[place ?? -1] ?? []);
    const reference = ({ name, stored, path: [place, ...fields] }: BoundColumn): ColumnReference => ({
      name,
      stored: stored.join("."),
      path: [places.indexOf(place), ...fields],
    });
    const unreadable = input.columns.filter(({ type }) => containsType(type, ({ kind }) => kind === "unknown"));
    const concerned = new Set([null, ...[...taken, ...unreadable].flatMap(({ name, readFrom }) => readFrom ?? name)]);
    // A scan returns every partition column. Dropping one adds a projection between the scan and the UDF.
    const isStraight =
      input.layout === "scan" && input.columns.every((each) => !each.isFolderKey || taken.includes(each));
    const side: Side = {
      columns: taken.map((column) => withSparkJson(column, input.name)),
      args: args.map(reference),
      keys: keys.map(reference),
      pieces: [],
      scanRows: binding.grouped ? undefined : scanRowsOf(loaded, isStraight, profile, conf),
      keepsBatches: input.layout === "batches",
    };
    const findings = input.findings.filter(({ column, code }) => concerned.has(column) || code === "ambiguous-name");
    const vector = side.scanRows === undefined ? undefined : taken.find(({ type }) => containsType(type, isMlType));
    const refusal =
      vector &&
      `[UNSUPPORTED_DATATYPE] Spark ${profile.spark} cannot pass "${vector.name}" of ${input.name}, a ${formatSparkType(vector.type)} column, from a Parquet scan to a UDF through Arrow. Use udf(..., useArrow=False), or set ${COLUMNAR_INPUT} to false.`;
    return { input, side, reference, findings, refusal };
  });
}

/** Spark hashes each side's keys by their own type, so keys of different types match only by chance. */
function checkKeysAlike({ frames: [left, right] }: UdfBinding): void {
  for (const [index, key] of (left?.keys ?? []).entries()) {
    const other = right?.keys[index];
    if (!other || formatSparkType(other.type) === formatSparkType(key.type)) continue;
    if (isSparkInteger(key.type) && isSparkInteger(other.type)) continue;
    const [a, b] = [key, other].map(({ name, type }) => `"${name}" is ${formatSparkType(type)}`);
    throw new InputError(`The keys of a cogroup must have the same type, but ${a} and ${b}.`);
  }
}
