// biome-ignore-all lint/suspicious/noControlCharactersInRegex: the patterns describe the first bytes of binary files

import { explain, Unreadable } from "../storage/read-errors";
import type { SourceFile } from "../storage/source-file";
import type { Opening } from "./format";
import { ALL_FORMATS, type FormatName, formatByName } from "./names";
import { FORMATS } from "./registry";
import type { Source } from "./source";

const SNIFFED_BYTES = 64;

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

/** A file's format by its first bytes, or else by its name. Undefined stands for text of a kind yet to be seen. */
export function detectFormat(path: string, bytes: Buffer): FormatName | undefined {
  const start = bytes.toString("latin1");
  const named = formatByName(path);
  // A header may begin with a word such as PAR1.
  const isText = named === "csv" && !/[\0-\x08\x15]|^\xff{4}/.test(start);
  const signed = isText ? undefined : ALL_FORMATS.find((format) => FORMATS[format].sniff?.(start));
  if (signed) return signed;
  const foreign = FOREIGN.find(([pattern]) => pattern.test(start))?.[1];
  if (foreign) throw new Unreadable(`it is ${foreign}${named === "parquet" ? ", not a Parquet file" : ""}`);
  return named;
}

/** Opens one file in whichever format it has. */
export async function openFile(file: SourceFile, opening: Opening): Promise<Source> {
  try {
    const format = detectFormat(file.path, await file.start(SNIFFED_BYTES));
    if (format) return await FORMATS[format].open(file, opening);
    return await (await import("./text/open-text")).openText(file, undefined, opening);
  } catch (error) {
    throw explain(file.path, error);
  }
}
