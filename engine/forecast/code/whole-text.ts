import { ENCODINGS, type TextEncoding } from "../../schema/encodings";
import type { Compression, FileSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";

/** Python that turns a file's bytes into text, for what no read option can do. */

const MODULES: Partial<Record<Compression, string>> = { gzip: "gzip", bzip2: "bz2", xz: "lzma", deflate: "zlib" };

function compressionOf(schema: FileSchema): Compression | undefined {
  return "compression" in schema ? schema.compression : undefined;
}

/** Whether Python's own library can unpack the file. */
export function canUnpack(schema: FileSchema): boolean {
  const compression = compressionOf(schema);
  return compression === undefined || compression in MODULES;
}

/** `bytes` is Python for the file's bytes as they are stored. Invalid bytes are replaced, as Spark's own readers do. */
export function wholeText(schema: FileSchema, bytes: string, encoding: TextEncoding = "utf-8"): string {
  const compression = compressionOf(schema);
  const module = compression && MODULES[compression];
  const codec = encoding === "utf-8" ? "utf-8-sig" : ENCODINGS[encoding].python;
  return `${module ? `${module}.decompress(${bytes})` : bytes}.decode(${pythonString(codec)}, "replace")`;
}
