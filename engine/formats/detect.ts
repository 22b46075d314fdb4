// biome-ignore-all lint/suspicious/noControlCharactersInRegex: the patterns describe the first bytes of binary files
import { Unreadable } from "../storage/read-errors";

export type Format = "parquet" | "arrow" | "csv" | "json";

const EXTENSIONS: Record<string, Format> = {
  parquet: "parquet",
  parq: "parquet",
  pq: "parquet",
  arrow: "arrow",
  arrows: "arrow",
  feather: "arrow",
  ipc: "arrow",
  csv: "csv",
  tsv: "csv",
  tab: "csv",
  psv: "csv",
  json: "json",
  jsonl: "json",
  ndjson: "json",
};

/** What a file's first bytes give away, read as Latin-1. */
const FOREIGN: [start: RegExp, what: string][] = [
  [/^PK\x03\x04/, "a ZIP archive or an Excel workbook"],
  [/^\xd0\xcf\x11\xe0/, "an old Excel or Office file"],
  [/^%PDF-/, "a PDF document"],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "an image"],
  [/^ORC[\0-\x1f]/, "an ORC file"],
  [/^Obj\x01/, "an Avro file"],
  [/^SQLite format 3/, "an SQLite database"],
  [/^\x89HDF/, "an HDF5 file"],
  [/^\x80[\x02-\x05]/, "a Python pickle"],
  [/^FEA1/, "a version 1 Feather file, which df.to_feather can write anew"],
  [/^BZh\d1AY/, "compressed with bzip2, and only gzip is read"],
  [/^\xfd7zXZ/, "compressed with xz, and only gzip is read"],
  [/^\x28\xb5\x2f\xfd/, "compressed with Zstandard, and only gzip is read"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the data itself"],
  [/^\s*<(!doctype html|html)/i, "a web page, not data"],
];

export function extensionOf(path: string): string {
  return /\.(\w+?)(\.gz)?$/i.exec(path)?.[1]?.toLowerCase() ?? "";
}

export function formatByName(path: string): Format | undefined {
  const extension = extensionOf(path);
  return Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : undefined;
}

/** A file's format by its first bytes, or else by its name. Undefined stands for text of a kind yet to be seen. */
export function detectFormat(path: string, bytes: Buffer): Format | undefined {
  const start = bytes.toString("latin1");
  const named = formatByName(path);
  const isText = named === "csv" && !/[\0-\x08\x15]/.test(start);
  if (/^PAR[1E]/.test(start) && !isText) return "parquet";
  if (/^(ARROW1\0|\xff\xff\xff\xff)/.test(start)) return "arrow";
  const foreign = FOREIGN.find(([pattern]) => pattern.test(start))?.[1];
  if (foreign) throw new Unreadable(`it is ${foreign}${named === "parquet" ? ", not a Parquet file" : ""}`);
  return named;
}
