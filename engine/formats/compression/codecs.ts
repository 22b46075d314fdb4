import { pipeline, Readable } from "node:stream";
import { createGunzip, createInflate } from "node:zlib";
import type { Compression } from "../../schema/frame-schema";
import type { SourceFile } from "../../storage/source-file";
import { COMPRESSED_EXTENSIONS } from "../names";
import { CHUNK_BYTES, type Chunks, chunksOf, type Progress, truncated } from "./chunks";

interface Codec {
  /** How such a file begins, as Latin-1. Without a signature, only its name tells. */
  start?: RegExp;
  unpack(file: SourceFile, progress: Progress): Chunks;
}

async function* throughZlib(chunks: Chunks, stream: NodeJS.ReadWriteStream, name: string): Chunks {
  try {
    // A failure of either stream reaches the reader through the last.
    yield* pipeline(Readable.from(chunks, { highWaterMark: 1 }), stream, () => {}) as AsyncIterable<Buffer>;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "Z_BUF_ERROR" ? truncated(name) : error;
  }
}

/** A decoder's library is loaded only when a file needs it. */
function loaded(load: () => Promise<Codec["unpack"]>): Codec["unpack"] {
  return async function* (file, progress) {
    yield* (await load())(file, progress);
  };
}

const CODECS: Record<Compression, Codec> = {
  gzip: {
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the first bytes of a binary file
    start: /^\x1f\x8b./s,
    unpack: (file, progress) => throughZlib(chunksOf(file, progress), createGunzip({ chunkSize: CHUNK_BYTES }), "gzip"),
  },
  bzip2: { start: /^BZh\d(1AY&SY|.rE8P)/s, unpack: loaded(async () => (await import("./bzip2")).unpackBzip2) },
  zstd: { start: /^\x28\xb5\x2f\xfd/, unpack: loaded(async () => (await import("./zstd")).unpackZstd) },
  xz: { start: /^\xfd7zXZ/, unpack: loaded(async () => (await import("./xz")).unpackXz) },
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the first bytes of a binary file
  zip: { start: /^PK(\x03\x04|\x05\x06)/, unpack: loaded(async () => (await import("./zip")).unpackZip) },
  snappy: { unpack: loaded(async () => (await import("./hadoop")).unpackSnappy) },
  lz4: { unpack: loaded(async () => (await import("./hadoop")).unpackLz4) },
  deflate: {
    unpack: (file, progress) =>
      throughZlib(chunksOf(file, progress), createInflate({ chunkSize: CHUNK_BYTES }), "deflate"),
  },
};

/** The compression that a file's name promises. Spark and pandas go by this alone. */
export function compressionByName(path: string): Compression | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
  return Object.hasOwn(COMPRESSED_EXTENSIONS, extension) ? COMPRESSED_EXTENSIONS[extension] : undefined;
}

/** How a file is really compressed, whatever its name. */
export async function compressionOf(file: SourceFile): Promise<Compression | undefined> {
  const start = (await file.start(16)).toString("latin1");
  const signed = (Object.keys(CODECS) as Compression[]).find((each) => CODECS[each].start?.test(start));
  const named = compressionByName(file.path);
  return signed ?? (named && !CODECS[named].start ? named : undefined);
}

export function unpacked(file: SourceFile, compression: Compression | undefined, progress: Progress): Chunks {
  return compression ? CODECS[compression].unpack(file, progress) : chunksOf(file, progress);
}
