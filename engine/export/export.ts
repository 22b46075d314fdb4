import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../errors";
import type { Profile } from "../forecast/profile";
import { asFileFrame } from "../frames/as-file";
import type { Frame, View } from "../frames/frame";
import { copyRows } from "../query/copy";
import { compileFilters, type FilterContext } from "../query/filters";
import type { RowRange } from "../query/relation";
import type { Table } from "../query/table";
import { orderOf } from "../query/views";
import { formatArrowType } from "../schema/arrow-type";
import { rangesOf } from "../steps/ranges";
import type { TaskContext } from "../task-context";
import { phase } from "../tasks";
import { isText } from "./adapt";
import { type Destination, writeAtomically } from "./atomic";
import { cannotWrite, LossError } from "./errors";
import { arrowWriter } from "./formats/arrow";
import { parquetWriter } from "./formats/parquet";
import { textWriter } from "./formats/text";
import type { FileWriter } from "./formats/writer";
import { type Folder, findFolders, layOut, sortByKey } from "./layout";
import { type Output, outputOf } from "./output";
import { rangeIndexNotes } from "./pandas-metadata";
import { type ExportPlan, planExport } from "./plan";
import { readCode } from "./read-code";
import type { ExportRequest, ExportResult } from "./request";
import { writtenSchema } from "./written-schema";

export interface ExportContext {
  /** Spark reads a timestamp in a partition folder's name in the session time zone. */
  profile: Pick<Profile, "sessionZone">;
  /** Paths that must not be overwritten, in addition to the frame's own files. */
  sources?: readonly string[];
}

interface File {
  path: string;
  range: RowRange;
}

/** The progress, from 0 to 1, at which each stage ends. */
const DONE = { copied: 0.1, viewed: 0.2, planned: 0.35, sorted: 0.55 };
/** Lets one small file finish while the next is read. */
const FILES_AT_ONCE = 2;

/** Runs a function on a frame's rows in a separate database, which may write to one extra folder. */
async function withTable<T>(
  frame: Frame,
  folder: string,
  work: TaskContext,
  use: (table: Table, context: FilterContext, work: TaskContext) => Promise<T>,
): Promise<T> {
  const file = await asFileFrame(frame, phase(work, 0, DONE.copied));
  try {
    return await file.use(work, async (context, inner) => {
      const table = await context.table.apart(folder);
      try {
        return await use(table, context, inner);
      } finally {
        await table.close();
      }
    });
  } finally {
    if (file !== frame) await file.close();
  }
}

function isPlain(view: View | undefined): boolean {
  return view === undefined || view.filters.length + view.sort.length === 0;
}

async function inView(table: Table, view: View, context: FilterContext, work: TaskContext): Promise<Table> {
  const { signal } = work;
  const filter = await compileFilters(view.filters, context, { signal });
  const order = view.sort.length > 0 ? await orderOf(view.sort, context, { signal }) : undefined;
  return (await copyRows(table, { filter, order }, work)).table;
}

function writerFor(plan: ExportPlan, output: Output, { source, database }: Table, sameRows: boolean): FileWriter {
  if (plan.format === "csv" || plan.format === "json") return textWriter(plan, output, database.callbacks);
  const schema = writtenSchema(plan, source.schema, sameRows);
  if (plan.format === "parquet") return parquetWriter(plan, schema, database.callbacks);
  return arrowWriter(plan, schema, output.stream, database.callbacks);
}

async function writeFiles(write: FileWriter, table: Table, files: readonly File[], work: TaskContext): Promise<void> {
  const queue = [...files].reverse();
  const all = files.reduce((rows, { range }) => rows + range[1] - range[0], 0) || 1;
  let done = 0;
  const writeNext = async (): Promise<void> => {
    for (let file = queue.pop(); file; file = queue.pop()) {
      const share = (file.range[1] - file.range[0]) / all;
      let counted = 0;
      const onProgress = (part: number): void => {
        done += share * Math.max(0, part - counted);
        counted = Math.max(counted, part);
        work.onProgress?.(done);
      };
      await write(table, file.range, file.path, { signal: work.signal, onProgress }).catch((error) => {
        queue.length = 0;
        throw error;
      });
      onProgress(1);
    }
  };
  // Wait for all writers, because a failure removes the folder.
  const outcomes = await Promise.allSettled(Array.from({ length: FILES_AT_ONCE }, writeNext));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}

function checkKeys(table: Table, { path, partitionBy: keys = [] }: ExportRequest): void {
  const { columns, schema } = table.source;
  if (columns.length === 0) throw new InputError(`${schema.path} has no columns to write.`);
  for (const key of keys) table.value(key);
  const repeated = keys.find((key, index) => keys.indexOf(key) !== index);
  if (repeated !== undefined)
    throw cannotWrite(path, `"${columns[repeated]?.name}" is listed twice as a partition column`);
  if (keys.length === columns.length)
    throw cannotWrite(path, "every column is a partition column. Leave at least one for the files");
}

/** Writes a frame atomically. Throws `OutputExistsError` or `LossError` when the user must confirm. */
export async function exportFrame(
  frame: Frame,
  request: ExportRequest,
  { profile, sources = [] }: ExportContext,
  work: TaskContext = {},
): Promise<ExportResult> {
  const output = outputOf(request);
  const { path, format } = output;
  const { view, partitions: count = 1 } = request;
  const own = "path" in frame.schema ? [frame.schema.path] : [];
  let replacedFiles: number | null = null;
  const destination: Destination = {
    path,
    overwrite: request.overwrite,
    sources: [...own, ...sources],
    signal: work.signal,
    onReplaceFolder: (files) => {
      replacedFiles = files;
    },
  };
  const written = await writeAtomically(destination, (staged) =>
    withTable(frame, dirname(staged), work, async (whole, context, inner) => {
      checkKeys(whole, request);
      await whole.rows(phase(inner, 0, DONE.copied));
      await whole.source.verify?.(phase(inner, 0, DONE.copied));
      let table =
        view && !isPlain(view) ? await inView(whole, view, context, phase(inner, DONE.copied, DONE.viewed)) : whole;
      const rows = await table.rows(inner);
      // With no rows there are no partition folders, so the single file also gets the partition columns.
      const keys = rows > 0 ? (request.partitionBy ?? []) : [];
      const plan = await planExport(
        table,
        { format, target: request.for, keys },
        phase(inner, DONE.viewed, DONE.planned),
      );
      let folders: Folder[] = [{ names: [], range: [0, rows] }];
      if (keys.length > 0) folders = await findFolders(table, plan, { path, ...profile }, { signal: inner.signal });
      const sameRows = table === whole && keys.length === 0 && frame.recipe === undefined;
      if (!sameRows || isText(plan) || plan.target === "spark")
        plan.changeLog.notes.push(...rangeIndexNotes(whole.source.schema));
      const { notes, losses } = plan.changeLog;
      if (losses.length > 0 && !request.allowLoss) throw new LossError(path, losses);

      if (keys.length > 0) table = await sortByKey(table, plan, phase(inner, DONE.planned, DONE.sorted));
      const files: File[] = output.isFolder
        ? layOut(staged, folders, { ...output, count })
        : [{ path: staged, range: [0, rows] }];
      const write = writerFor(plan, output, table, sameRows);
      await writeFiles(write, table, files, phase(inner, keys.length > 0 ? DONE.sorted : DONE.planned, 1));
      return {
        path,
        format,
        rows,
        files: files.length,
        bytes: files.reduce((bytes, file) => bytes + statSync(file.path).size, 0),
        columns: [...plan.columns, ...plan.keys].map(({ name, type }) => ({ name, type: formatArrowType(type) })),
        notes,
        losses,
        read: await readCode(plan, output, staged),
      };
    }),
  );
  return { ...written, replacedFiles };
}

/** Writes each partition of a frame as a Parquet file in an existing folder. Untyped text stays text. */
export function writePartitions(frame: Frame, folder: string, work: TaskContext = {}): Promise<string[]> {
  return withTable(frame, folder, work, async (table, _context, inner) => {
    const ranges = rangesOf(await table.source.partitions(phase(inner, 0, DONE.viewed)));
    const outline = { format: "parquet", target: undefined, keys: [], asStored: true } as const;
    const plan = await planExport(table, outline, phase(inner, DONE.viewed, DONE.planned));
    const files = ranges.map((range, index) => ({ path: join(folder, `part-${index}.parquet`), range }));
    const write = parquetWriter(plan, writtenSchema(plan, table.source.schema, false), table.database.callbacks);
    await writeFiles(write, table, files, phase(inner, DONE.planned, 1));
    return files.map(({ path }) => path);
  });
}
