// biome-ignore-all lint/suspicious/noControlCharactersInRegex: the patterns describe the first bytes of binary files

import { explain, Unreadable } from "../storage/read-errors";
import type { SourceFile } from "../storage/source-file";
import { compressionOf } from "./compression/codecs";
import type { Opening } from "./format";
import { ALL_FORMATS, FORMAT_NAMES, type FormatName, formatByName } from "./names";
import { FORMATS } from "./registry";
import type { Source } from "./source";

const SNIFFED_BYTES = 64;
const COMPOUND_FILE = /^\xd0\xcf\x11\xe0/;

/** What a file's first bytes give away, read as Latin-1. */
const FOREIGN: [start: RegExp, what: string][] = [
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "an image"],
  [/^ORC[\0-\x1f]/, "an ORC file"],
  [/^Obj\x01/, "an Avro file"],
  [/^SQLite format 3/, "an SQLite database"],
  [/^\x89HDF/, "an HDF5 file"],
  [/^\x80[\x02-\x05]/, "a Python pickle"],
  [/^FEA1/, "a version 1 Feather file, which df.to_feather can write anew"],
];

const FOREIGN_TEXT: typeof FOREIGN = [
  [/^%PDF-/, "a PDF document"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the data itself"],
  [/^\s*<(!doctype html|html)/i, "a web page, not data"],
  [/^(\xef\xbb\xbf)?<\?xml /, "an XML document. If it is from Excel, save it as an Excel Workbook (.xlsx)"],
];

/** A file's format by its first bytes, or else by its name. Undefined stands for text of a kind yet to be seen. */
export function detectFormat(path: string, bytes: Buffer): FormatName | undefined {
  const start = bytes.toString("latin1");
  const named = formatByName(path);
  // A header may begin with a word such as PAR1, FEA1 or ORC.
  const isText = !/[\0-\x08\x0e-\x19]|^\xff{4}/.test(start);
  const signed =
    isText && named !== "parquet" ? undefined : ALL_FORMATS.find((format) => FORMATS[format].sniff?.(start));
  if (signed) return signed;
  const foreign = [...FOREIGN_TEXT, ...(isText ? [] : FOREIGN)].find(([pattern]) => pattern.test(start))?.[1];
  if (foreign) throw new Unreadable(`it is ${foreign}${named === "parquet" ? ", not a Parquet file" : ""}`);
  return named;
}

function notAWorkbook(path: string): string {
  if (/(^|[\\/])~\$[^\\/]*$/.test(path)) return "it is the lock file that Excel keeps beside an open workbook";
  return "it is not an Excel workbook. If it is compressed, unpack it. If it is CSV text, rename it to .csv";
}

/** Opens one file in whichever format it has. */
export async function openFile(file: SourceFile, opening: Opening): Promise<Source> {
  try {
    const named = formatByName(file.path);
    const compression = await compressionOf(file);
    const start = await file.start(SNIFFED_BYTES);
    if (COMPOUND_FILE.test(start.toString("latin1")))
      throw await (await import("./excel/recognize")).compoundFileError(file);
    // A workbook is a ZIP archive too.
    if (compression === "zip" && (await (await import("./excel/recognize")).isWorkbook(file)))
      return await FORMATS.excel.open(file, opening);
    // What a compressed file holds shows only once it is unpacked, and only text can be read that way.
    const textNamed = named && FORMAT_NAMES[named].isText ? named : undefined;
    const format = compression ? textNamed : detectFormat(file.path, start);
    if (named === "excel" && (compression || format === "excel")) throw new Unreadable(notAWorkbook(file.path));
    if (format) return await FORMATS[format].open(file, opening);
    return await (await import("./text/open-text")).openText(file, undefined, opening);
  } catch (error) {
    throw explain(file.path, error);
  }
}
