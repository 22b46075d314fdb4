import type { JsonSchema } from "../../schema/frame-schema";
import { explain } from "../../storage/read-errors";
import { phase } from "../../tasks";
import type { DataFile, Opening } from "../format";
import { openJoined } from "../many-files/joined";
import { mergedFields } from "../many-files/merged-fields";
import { type Source, withNotices } from "../source";
import { TextStream } from "../text/stream";
import { JsonRecords, type ScannedFile } from "./source";

/** The types come from the records of all the files, as they do in Spark. */
export async function openJsonFiles(path: string, files: readonly DataFile[], opening: Opening): Promise<Source> {
  const { scratch, work } = opening;
  const records = new JsonRecords();
  const found = new Map<DataFile, ScannedFile>();
  for (const [index, file] of files.entries()) {
    const stream = new TextStream(await file.open(), opening.options.dialect?.encoding);
    try {
      const share = phase(work, index / files.length / 2, (index + 1) / files.length / 2);
      found.set(file, await records.scan(stream, share));
    } catch (error) {
      throw explain(stream.file.path, error);
    } finally {
      stream.close();
    }
  }
  const notices = records.notices();
  const source = await openJoined<JsonSchema>(path, files, phase(work, 0.5, 1), {
    open: async (file) => records.source(found.get(file) as ScannedFile, scratch),
    merge: (schemas, columns, keys) => ({
      columns: mergedFields(schemas, columns, keys),
      encoding: schemas.find(({ encoding }) => encoding)?.encoding,
    }),
  });
  return withNotices(source, notices);
}
