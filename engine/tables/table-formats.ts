import { InputError } from "../errors";
import type { Notice } from "../frames/frame";
import type { FolderEntry, Storage } from "../storage/storage";

export type TableFormat = "delta" | "iceberg" | "hudi";

const TABLE_NAMES: Record<TableFormat, string> = { delta: "a Delta", iceberg: "an Iceberg", hudi: "a Hudi" };

/** The folder is a table whose log says which files and rows count. */
export class TableFormatError extends InputError {
  constructor(
    path: string,
    readonly format: TableFormat,
    /** The table's own folder, which may lie above the one that was opened. */
    readonly table: string,
  ) {
    super(
      `Cannot read ${path}: it is ${path === table ? "" : "part of "}${TABLE_NAMES[format]} table, whose files hold ` +
        `deleted rows too, so open it through Spark with spark.read.format("${format}").`,
    );
  }
}

/** Where the folder's entries are at hand, most folders need no further look. */
export async function tableFormatOf(
  storage: Storage,
  folder: string,
  entries?: readonly FolderEntry[],
): Promise<TableFormat | undefined> {
  const holds = async (name: string): Promise<boolean> =>
    entries
      ? entries.some((entry) => entry.name === name)
      : (await storage.stat(storage.join(folder, name)).catch(() => undefined)) !== undefined;
  if (await holds("_delta_log")) return "delta";
  if (await holds(".hoodie")) return "hudi";
  const metadata = (await holds("metadata"))
    ? await storage.list(storage.join(folder, "metadata")).catch(() => [])
    : [];
  return metadata.some(({ name }) => /\.metadata\.json(\.gz)?$/.test(name)) ? "iceberg" : undefined;
}

/** The table that the folder is, or lies within. */
export async function enclosingTable(
  storage: Storage,
  path: string,
): Promise<{ format: TableFormat; folder: string } | undefined> {
  const start = await storage.realPath(path);
  for (let folder = start; folder !== storage.parent(folder); folder = storage.parent(folder)) {
    const format = await tableFormatOf(storage, folder);
    if (format) return { format, folder: folder === start ? path : folder };
  }
  return undefined;
}

export async function partOfTableNotices(storage: Storage, file: string): Promise<Notice[]> {
  const table = await enclosingTable(storage, storage.parent(file));
  if (!table) return [];
  const message = `This is one file of the ${table.format} table in ${table.folder}, so it may hold rows that the table has deleted.`;
  return [{ code: "part-of-table", severity: "warning", message }];
}
