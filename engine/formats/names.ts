import type { Compression, FileSchema } from "../schema/frame-schema";
import { listed } from "../values/words";

/** How formats are named. The editor and the webview use this too, so it imports no reader. */

export type FormatName = FileSchema["origin"];

export interface FormatNames {
  title: string;
  /** The first is the one to offer. */
  extensions: string[];
  /** Text may be compressed, and opens in the text editor unless the user chooses Framelens. */
  isText: boolean;
  /** What a file's rows are stored in, in the singular and the plural. */
  chunk?: [one: string, many: string];
}

/** In a folder of mixed files the earliest wins: beside Parquet files, a JSON file more likely describes them. */
export const FORMAT_NAMES: Record<FormatName, FormatNames> = {
  parquet: {
    title: "Parquet",
    extensions: ["parquet", "parq", "pq"],
    isText: false,
    chunk: ["row group", "row groups"],
  },
  arrow: {
    title: "Arrow",
    extensions: ["arrow", "feather", "ipc", "arrows"],
    isText: false,
    chunk: ["batch", "batches"],
  },
  csv: { title: "CSV", extensions: ["csv", "tsv", "tab", "psv"], isText: true },
  json: { title: "JSON", extensions: ["jsonl", "ndjson", "json"], isText: true },
  excel: { title: "Excel", extensions: ["xlsx", "xlsm"], isText: false },
};

export const ALL_FORMATS = Object.keys(FORMAT_NAMES) as FormatName[];

/** Such as `Parquet, CSV or JSON`. */
export const ANY_FORMAT = listed(
  ALL_FORMATS.map((format) => FORMAT_NAMES[format].title),
  ALL_FORMATS.length,
).replace(" and ", " or ");

export const COMPRESSED_EXTENSIONS: Record<string, Compression> = {
  gz: "gzip",
  bz2: "bzip2",
  zst: "zstd",
  zstd: "zstd",
  xz: "xz",
  zip: "zip",
  snappy: "snappy",
  lz4: "lz4",
  deflate: "deflate",
};

const COMPRESSED = new RegExp(`\\.(${Object.keys(COMPRESSED_EXTENSIONS).join("|")})$`, "i");

/** A name without an ending such as `.gz`. */
export function uncompressedName(path: string): string {
  return path.replace(COMPRESSED, "");
}

/** Every ending of a data file's name, without the first dot. */
export const DATA_EXTENSIONS = Object.values(FORMAT_NAMES).flatMap(({ extensions, isText }) =>
  isText
    ? extensions.flatMap((each) => [each, ...Object.keys(COMPRESSED_EXTENSIONS).map((end) => `${each}.${end}`)])
    : extensions,
);

export function extensionOf(path: string): string {
  return /\.(\w+)$/.exec(uncompressedName(path))?.[1]?.toLowerCase() ?? "";
}

export function formatByName(path: string): FormatName | undefined {
  const extension = extensionOf(path);
  return ALL_FORMATS.find((format) => FORMAT_NAMES[format].extensions.includes(extension));
}
