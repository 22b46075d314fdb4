import { mkdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../errors";
import type { SparkColumn } from "../forecast/conversion";
import { convert } from "../forecast/convert";
import type { Facts } from "../forecast/facts/facts";
import { toFinding } from "../forecast/findings";
import type { ResolvedProfile } from "../forecast/profile";
import { sparkInput } from "../forecast/read/read";
import type { Finding } from "../forecast/report";
import type { FindingDraft } from "../forecast/rule";
import { ForecastRunner } from "../frames/forecast-runner";
import type { Frame } from "../frames/frame";
import { isLive } from "../frames/live-frame";
import type { InputRead, InputStep } from "../schema/formula";
import type { FrameSchema, ParquetSchema } from "../schema/frame-schema";
import type { SparkType } from "../schema/spark-type";
import { LOCAL_DISK } from "../storage/local-disk";
import { listFolder } from "../tables/listing";
import type { TaskContext } from "../task-context";
import { filePartitions, type SizedPiece } from "./file-partitions";
import type { InputPiece, ReadColumn } from "./messages";
import { forecastOptions, readSteps, withCsvOptions } from "./read-options";

export interface InputColumn extends Omit<ReadColumn, "type"> {
  type: SparkType;
  isFolderKey?: boolean;
  /** If the script's steps were applied, the source columns that this one is computed from. */
  readFrom?: string[];
}

/** A frame with the types that Spark would give it, and the files from which a worker reads its rows. */
export interface PreparedInput {
  /** For messages. */
  name: string;
  columns: InputColumn[];
  /** What Spark's read, or `createDataFrame()`, does to it. */
  findings: Finding[];
  /** The read options and schema that are still to be applied. */
  readSteps: InputStep[];
  partitions: InputPiece[][];
  rows: number;
  /** On disk. */
  bytes: number;
  /** `scan`: Spark reads it with a vectorized reader. `batches`: it is already stored in Spark's batches. */
  layout: "scan" | "batches" | "rows";
  /** Whether the worker reads the user's own files. */
  inPlace: boolean;
  sampled: boolean;
}

export interface InputOptions {
  profile: ResolvedProfile;
  parallelism: number;
  sampleRows: number | null;
  read: InputRead | undefined;
  /** Copies the rows with our own readers, for a file that pyarrow cannot read. */
  copied: boolean;
}

type Rows = Pick<PreparedInput, "partitions" | "rows" | "bytes" | "layout" | "inPlace" | "sampled">;

function storedAs(schema: FrameSchema, source: number): Pick<ReadColumn, "stored"> {
  if (schema.origin === "csv") return { stored: "csv" };
  if (schema.origin === "excel") return schema.columns[source]?.type.kind === "string" ? { stored: "csv" } : {};
  return schema.origin === "json" && schema.columns[source]?.type.kind === "extension" ? { stored: "json" } : {};
}

function columnsIn(schema: FrameSchema, options: InputOptions, facts: Facts): [InputColumn[], FindingDraft[]] {
  const { profile, read } = options;
  if (schema.origin === "pandas") {
    const { columns, drafts, path } = convert({ schema, to: "spark", profile }, facts);
    const how =
      path === "rows" ? { stored: "rows" as const, wallZone: profile.driverZone } : { wallZone: profile.sessionZone };
    return [
      columns.map(({ name, spark, values }) => ({ name, type: spark, source: values.source, ...how })),
      drafts.filter(({ at, rule }) => at !== null || rule.effect === "fails"),
    ];
  }
  const { columns, drafts } = sparkInput(schema, { facts, profile, options: forecastOptions(read) });
  const described = ({ type, values, naiveTimes: wallTimes }: SparkColumn): InputColumn => {
    // Parquet's INT96 timestamps are instants, although pyarrow gives them no time zone.
    const wallZone = schema.origin === "parquet" && !wallTimes ? "UTC" : profile.sessionZone;
    const { column: name, source } = values;
    const isFolderKey = schema.origin === "parquet" && schema.columns[source]?.partitionValues !== undefined;
    return { name, source, isFolderKey, type, wallZone, ...storedAs(schema, source) };
  };
  return [withCsvOptions(columns.map(described), read), drafts];
}

function sized(path: string, rest: Partial<InputPiece> = {}): SizedPiece {
  return { piece: { path: resolve(path), format: "parquet", ...rest }, bytes: statSync(path).size };
}

async function ownFiles(schema: ParquetSchema, work: TaskContext): Promise<SizedPiece[]> {
  if (schema.groups === null) return [sized(schema.path)];
  const read = new Set(schema.groups.flatMap(({ files }) => files));
  return (await listFolder(LOCAL_DISK, schema.path, work))
    .filter(({ name }) => read.has(name))
    .map(({ name, keys }) => {
      const constants = schema.columns.flatMap((column, place) =>
        column.partitionValues ? [[place, keys.get(column.name) ?? null]] : [],
      );
      return sized(join(schema.path, name), { constants: Object.fromEntries(constants) });
    });
}

/** Spark fills every batch of a partition but the last. */
async function partitionsOfBatches(piece: InputPiece, batchRows: number, work: TaskContext): Promise<InputPiece[][]> {
  const stored = await (await import("../frames/open")).openFrame(piece.path, {}, work);
  await stored.close();
  const batches = ("chunks" in stored.schema && stored.schema.chunks) || [];
  const ends = batches.flatMap((rows, index) => (rows !== batchRows || index === batches.length - 1 ? index + 1 : []));
  return ends.length === 0 ? [[piece]] : ends.map((end, index) => [{ ...piece, range: [ends[index - 1] ?? 0, end] }]);
}

async function rowsOf(frame: Frame, options: InputOptions, folder: string, work: TaskContext): Promise<Rows> {
  const { schema } = frame;
  mkdirSync(folder);
  if (isLive(frame)) {
    const path = join(folder, "rows.arrows");
    const { rows, cut } = await frame.write(path, { format: "arrow", limit: options.sampleRows ?? undefined }, work);
    const { piece, bytes } = sized(path, { format: "arrow" });
    const layout = schema.origin === "spark" ? "batches" : "rows";
    const partitions =
      layout === "batches" ? await partitionsOfBatches(piece, options.profile.batchRows, work) : [[piece]];
    return { partitions, rows, bytes, layout, inPlace: false, sampled: cut };
  }
  const isScan = schema.origin === "parquet" && !frame.recipe;
  const inPlace = isScan && !options.copied && (schema.groups?.length ?? 1) === 1;
  const files = inPlace
    ? await ownFiles(schema, work)
    : (await (await import("../export/export")).writePartitions(frame, folder, work)).map((path) => sized(path));
  return {
    partitions: isScan ? filePartitions(files, options.parallelism) : files.map(({ piece }) => [piece]),
    rows: await frame.rowCount([], work),
    bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
    layout: isScan ? "scan" : "rows",
    inPlace,
    sampled: false,
  };
}

export function nameOf(frame: Frame): string {
  return isLive(frame) ? frame.variable : "path" in frame.schema ? frame.schema.path : "the frame";
}

/** Creates `folder`, and writes any temporary files there. */
export async function prepareInput(
  frame: Frame,
  options: InputOptions,
  folder: string,
  work: TaskContext,
): Promise<PreparedInput> {
  if (isLive(frame) && frame.streaming)
    throw new InputError(`${nameOf(frame)} is a streaming DataFrame, so its rows cannot be read.`);
  const describe = (facts: Facts): Pick<PreparedInput, "columns" | "findings"> => {
    const [columns, drafts] = columnsIn(frame.schema, options, facts);
    return { columns, findings: drafts.map((draft) => toFinding(draft, null)) };
  };
  const described = await new ForecastRunner(frame).settle(describe, work);
  return {
    name: nameOf(frame),
    ...described,
    readSteps: readSteps(described.columns, options.read),
    ...(await rowsOf(frame, options, folder, work)),
  };
}
