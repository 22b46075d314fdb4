import { openFile } from "../formats/detect";
import type { Opening } from "../formats/format";
import { checkListNesting } from "../formats/limits";
import { type Source, withNotices } from "../formats/source";
import { Database } from "../query/database";
import { FileFrame } from "../query/file-frame";
import type { SharedDatabase } from "../query/shared-database";
import { Table } from "../query/table";
import { addQuirk } from "../schema/quirks";
import { LOCAL_DISK } from "../storage/local-disk";
import { explain } from "../storage/read-errors";
import { Scratch } from "../storage/scratch";
import { SourceFile, statExisting } from "../storage/source-file";
import type { Storage } from "../storage/storage";
import { openFolder } from "../tables/folder";
import { partOfTableNotices } from "../tables/table-formats";
import type { TaskContext } from "../task-context";
import type { OpenOptions } from "./frame";

export { closeAllFrames } from "../query/file-frame";
export { SourceChangedError } from "../storage/read-errors";
export { TableFormatError } from "../tables/table-formats";

async function openSource(storage: Storage, path: string, opening: Opening): Promise<Source> {
  if ((await statExisting(storage, path)).kind === "folder") return openFolder(storage, path, opening);
  const source = await openFile(await SourceFile.open(storage, path), opening);
  if (/(^|[/\\])[_.][^/\\=]*$/.test(path)) {
    source.schema.quirks ??= {};
    addQuirk(source.schema.quirks, "hiddenName", () => "its name");
  }
  return source.schema.origin === "parquet" ? withNotices(source, await partOfTableNotices(storage, path)) : source;
}

/** Opens a file or a folder. Whatever is wrong with it comes as an `InputError` that names the file and the cause. */
export async function openFrame(
  path: string,
  options: OpenOptions = {},
  work: TaskContext = {},
  storage: Storage = LOCAL_DISK,
  shared?: SharedDatabase,
): Promise<FileFrame> {
  const scratch = new Scratch(shared?.scratch.folder);
  try {
    const source = await openSource(storage, path, { options, scratch, work });
    checkListNesting(source.columns);
    const database = await (shared?.suits(source)
      ? shared.borrow()
      : Database.open(source.readsInPlace, scratch.folder));
    return new FileFrame(new Table(source, database, scratch));
  } catch (error) {
    scratch.remove();
    work.signal?.throwIfAborted();
    throw explain(path, error);
  }
}
