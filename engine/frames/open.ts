import { statSync } from "node:fs";
import { detectFormat } from "../formats/detect";
import { openParquet } from "../formats/parquet/source";
import type { Source } from "../formats/source";
import { Database } from "../query/database";
import { FileFrame } from "../query/file-frame";
import { Table } from "../query/table";
import { explain } from "../storage/read-errors";
import { Scratch } from "../storage/scratch";
import { SourceFile } from "../storage/source-file";
import { openFolder } from "../tables/folder";
import type { Work } from "../tasks";
import type { OpenOptions } from "./frame";

export { closeAllFrames } from "../query/file-frame";
export { SourceChangedError, type TableFormat, TableFormatError } from "../storage/read-errors";

const SNIFFED_BYTES = 64;

async function openSource(path: string, options: OpenOptions, scratch: Scratch, work: Work): Promise<Source> {
  if (statSync(path).isDirectory())
    return openFolder(path, options, scratch, work, (file, chosen, inner) => openSource(file, chosen, scratch, inner));
  const file = new SourceFile(path);
  const format = await file.reading((read) => detectFormat(path, read(0, Math.min(file.size, SNIFFED_BYTES))));
  if (format === "parquet") return openParquet(file, scratch);
  if (format === "arrow") return (await import("../formats/arrow/source")).openArrow(file, scratch, work);
  return (await import("../formats/text/open-text")).openText(file, format, options, scratch, work);
}

/** Opens a file or a folder. Whatever is wrong with it comes as an `InputError` that names the file and the cause. */
export async function openFrame(path: string, options: OpenOptions = {}, work: Work = {}): Promise<FileFrame> {
  const scratch = new Scratch();
  try {
    const source = await openSource(path, options, scratch, work);
    const database = await Database.open(source.readsInPlace, scratch.folder);
    return new FileFrame(new Table(source, database, scratch));
  } catch (error) {
    scratch.remove();
    work.signal?.throwIfAborted();
    throw explain(path, error);
  }
}
