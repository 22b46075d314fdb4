import { gunzipSync } from "node:zlib";
import type { DataFile, Opening } from "../formats/format";
import { ALL_FORMATS, ANY_FORMAT, FORMAT_NAMES, type FormatName, formatByName } from "../formats/names";
import { FORMATS } from "../formats/registry";
import { type Source, withNotices } from "../formats/source";
import type { Notice } from "../frames/frame";
import { cannotRead } from "../storage/read-errors";
import { SourceFile } from "../storage/source-file";
import type { Storage } from "../storage/storage";
import { listed } from "../values/words";
import { listFolder } from "./listing";

/** Files that are plainly no table, such as a README. */
const NO_TABLE = /\.(md|txt|ya?ml|xml|html|log|py|ipynb|sql|png|jpg|pdf|xlsx?|orc|avro|ini|db)(\.gz)?$/i;
/** Gzip's header, trailer and a name, around no text. */
const LARGEST_EMPTY_GZIP = 300;
const SIGNATURE_BYTES = 4;

const READ_ONE_BY_ONE: Notice = {
  code: "folder-not-parquet",
  severity: "info",
  message:
    "pandas reads only a folder of Parquet files in one call, so its code joins these files one by one. The forecast " +
    "takes them for one file.",
};

/** Spark writes an empty text file, gzipped or not, for a partition with no rows. */
async function isEmpty(storage: Storage, path: string): Promise<boolean> {
  const size = (await storage.stat(path))?.size ?? Number.NaN;
  if (size === 0) return true;
  if (!(size > 4 && size <= LARGEST_EMPTY_GZIP && /\.gz$/i.test(path))) return false;
  const file = await SourceFile.open(storage, path);
  return file.reading(async (read) => unzipsToNothing(await read(0, size)));
}

function unzipsToNothing(bytes: Buffer): boolean {
  const isGzip = bytes.toString("hex", 0, 2) === "1f8b";
  return isGzip && bytes.readUInt32LE(bytes.length - 4) === 0 && gunzipSync(bytes).length === 0;
}

/** Beside Parquet files, one whose name says nothing must be Parquet too, so that a damaged one is never passed over. */
async function formatsOf(storage: Storage, paths: readonly string[]): Promise<(FormatName | undefined)[]> {
  const formats = paths.map(formatByName);
  const trusted = formats.includes("parquet") || formats.every((format) => format === undefined);
  for (const [index, path] of paths.entries()) {
    if (formats[index] || NO_TABLE.test(path) || (await isEmpty(storage, path))) continue;
    const file = await SourceFile.open(storage, path);
    if (trusted || FORMATS.parquet.sniff?.(String(await file.start(SIGNATURE_BYTES)))) formats[index] = "parquet";
  }
  return formats;
}

/** A folder's data files, plain or in Hive's layout, as one source. */
export async function openFolder(storage: Storage, path: string, opening: Opening): Promise<Source> {
  const entries = await listFolder(storage, path, opening.work);
  const paths = entries.map(({ name }) => storage.join(path, name));
  const formats = await formatsOf(storage, paths);
  const format = ALL_FORMATS.find((each) => formats.includes(each));
  const others = entries
    .filter((_, index) => format === undefined || formats[index] !== format)
    .map(({ name }) => name);
  if (format === undefined) {
    const only = others.length > 0 ? `, only ${listed(others)}` : "";
    throw cannotRead(path, `the folder holds no ${ANY_FORMAT} files${only}`);
  }
  const { title, isText } = FORMAT_NAMES[format];
  const files: DataFile[] = [];
  for (const [index, entry] of entries.entries()) {
    const file = paths[index] as string;
    if (formats[index] === format && !(isText && (await isEmpty(storage, file))))
      files.push({ ...entry, open: () => SourceFile.open(storage, file) });
  }
  if (files.length === 0) throw cannotRead(path, "all its files are empty");
  const source = await FORMATS[format].openMany(path, files, opening);
  const message = `Files that are not ${title} were left out: ${listed(others)}.`;
  return withNotices(source, [
    ...(source.schema.joined ? [READ_ONE_BY_ONE] : []),
    ...(others.length > 0 ? [{ code: "files-left-out", severity: "warning", message } as const] : []),
  ]);
}
