import { compressionOf, unpacked } from "../formats/compression/codecs";
import type { DataFile, Opening } from "../formats/format";
import {
  ALL_FORMATS,
  ANY_FORMAT,
  FORMAT_NAMES,
  type FormatName,
  formatByName,
  uncompressedName,
} from "../formats/names";
import { FORMATS } from "../formats/registry";
import { type Source, withNotices } from "../formats/source";
import type { Notice } from "../frames/frame";
import { addQuirk } from "../schema/quirks";
import { cannotRead, explain } from "../storage/read-errors";
import { SourceFile } from "../storage/source-file";
import type { Storage } from "../storage/storage";
import { listed } from "../values/words";
import { listFolder } from "./listing";
import { committedFiles } from "./sink-log";
import { folderQuirks } from "./spark-listing";

/** Files that are plainly no table, such as a README. */
const NO_TABLE =
  /\.(md|txt|ya?ml|xml|html|log|py|ipynb|sql|png|jpg|pdf|xlsx?|orc|avro|ini|db)$|(^|[/\\])(readme|license)$/i;
/** What Spark's text writer names its files. */
const TEXT_PART = /(^|[/\\])part-[^/\\]*\.txt$/;
/** A compressed file of no text has only a header, a trailer and perhaps a name. */
const LARGEST_EMPTY_FILE = 300;
const SNIFFED_BYTES = 64;

const READ_ONE_BY_ONE: Notice = {
  code: "folder-not-parquet",
  severity: "info",
  message:
    "pandas reads only a folder of Parquet files in one call, so its code joins these files one by one. The forecast " +
    "takes them for one file.",
};

/** The first bytes of a file, unpacked where it is compressed. */
async function startOf(storage: Storage, path: string): Promise<Buffer> {
  const file = await SourceFile.open(storage, path);
  const compression = await compressionOf(file);
  if (compression === undefined) return file.start(SNIFFED_BYTES);
  try {
    for await (const chunk of unpacked(file, compression, () => {}))
      if (chunk.length > 0) return chunk.subarray(0, SNIFFED_BYTES);
  } catch (error) {
    throw explain(path, error);
  }
  return Buffer.alloc(0);
}

/** Spark writes an empty text file, compressed or not, for a partition with no rows. */
async function isEmpty(storage: Storage, path: string): Promise<boolean> {
  const size = (await storage.stat(path))?.size ?? Number.NaN;
  return (
    size === 0 ||
    (size <= LARGEST_EMPTY_FILE && uncompressedName(path) !== path && (await startOf(storage, path)).length === 0)
  );
}

/** Each file's format by its name, or else by its first bytes. */
async function formatsOf(storage: Storage, paths: readonly string[]): Promise<(FormatName | undefined)[]> {
  const formats = paths.map(formatByName);
  const named = ALL_FORMATS.find((format) => formats.includes(format));
  const unnamed: number[] = [];
  for (const [index, path] of paths.entries()) {
    const name = uncompressedName(path);
    if (formats[index] || (NO_TABLE.test(name) && !TEXT_PART.test(name)) || (await isEmpty(storage, path))) continue;
    const start = (await startOf(storage, path)).toString("latin1");
    formats[index] = ALL_FORMATS.find((format) => FORMATS[format].sniff?.(start));
    if (formats[index] === undefined && named === undefined)
      formats[index] = /^(\xef\xbb\xbf)?\s*[[{]/.test(start) ? "json" : "csv";
    unnamed.push(index);
  }
  // Beside Parquet files, one whose name says nothing must be Parquet too, so that a damaged one is never passed over.
  if (named ? named === "parquet" : formats.includes("parquet"))
    for (const index of unnamed) formats[index] = "parquet";
  return formats;
}

/** A folder's data files, plain or in Hive's layout, as one source. */
export async function openFolder(storage: Storage, path: string, opening: Opening): Promise<Source> {
  const found = await listFolder(storage, path, opening.work);
  const isCommitted = await committedFiles(storage, path);
  const entries = found.filter(({ name }) => isCommitted?.(name) ?? true);
  const uncommitted = found.filter(({ name }) => isCommitted?.(name) === false).map(({ name }) => name);
  if (entries.length === 0 && uncommitted.length > 0)
    throw cannotRead(path, "the streaming query that writes it has not committed any of its files");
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
  const [files, emptyFiles]: [DataFile[], string[]] = [[], []];
  for (const [index, entry] of entries.entries()) {
    const file = paths[index] as string;
    if (formats[index] !== format) continue;
    if (await isEmpty(storage, file)) emptyFiles.push(entry.name);
    else files.push({ ...entry, open: () => SourceFile.open(storage, file) });
  }
  if (files.length === 0) throw cannotRead(path, "all its files are empty");
  const source = await FORMATS[format].openMany(path, files, opening);
  const quirks = {
    ...source.schema.quirks,
    ...folderQuirks(
      files.map(({ name }) => name),
      emptyFiles,
      others,
    ),
  };
  addQuirk(quirks, "uncommittedFiles", () => uncommitted[0] ?? "", uncommitted.length);
  source.schema.quirks = quirks;
  const unlisted = `Files that the streaming query has not committed were left out, as in Spark: ${listed(uncommitted)}.`;
  const empty = `Empty files were left out, as in Spark: ${listed(emptyFiles)}. They may be from a write that failed.`;
  const message = `Files that are not ${title} were left out: ${listed(others)}.`;
  return withNotices(source, [
    ...(source.schema.joined ? [READ_ONE_BY_ONE] : []),
    ...(emptyFiles.length > 0 && !isText
      ? [{ code: "empty-files", severity: "warning", message: empty } as const]
      : []),
    ...(uncommitted.length > 0 ? [{ code: "uncommitted-files", severity: "warning", message: unlisted } as const] : []),
    ...(others.length > 0 ? [{ code: "files-left-out", severity: "warning", message } as const] : []),
  ]);
}
