import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { decompressLz4Raw, decompressSnappy, decompressZstd } from "hyparquet-compressors";
import { decompressBlock } from "lz4js";
import { type Chunk, Codec, Encoding, PageKind, type ThriftStruct } from "./spec";
import { readThrift, writeThrift } from "./thrift";

/**
 * Hadoop writes blocks, each as its size and then one or more compressed chunks with theirs; hyparquet reads only
 * blocks of one chunk. Undefined where the input is not so framed, as early C++ writers left it.
 */
function decompressHadoopLz4(input: Uint8Array, size: number): Uint8Array | undefined {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const output = new Uint8Array(size);
  let [read, written] = [0, 0];
  while (read + 4 <= input.length) {
    const end = written + view.getUint32(read);
    for (read += 4; written < end; ) {
      const length = read + 4 <= input.length ? view.getUint32(read) : 0;
      if (end > size || length === 0 || read + 4 + length > input.length) return undefined;
      written = decompressBlock(input, output, read + 4, length, written);
      read += 4 + length;
    }
    if (written !== end) return undefined;
  }
  return read === input.length && written === size ? output : undefined;
}

const DECOMPRESSORS: Record<number, (input: Uint8Array, size: number) => Uint8Array> = {
  [Codec.SNAPPY]: decompressSnappy,
  [Codec.GZIP]: (input) => gunzipSync(input),
  [Codec.BROTLI]: (input) => brotliDecompressSync(input),
  [Codec.OLD_LZ4]: (input, size) => decompressHadoopLz4(input, size) ?? decompressLz4Raw(input, size),
  [Codec.ZSTD]: (input) => decompressZstd(input),
  [Codec.LZ4_RAW]: decompressLz4Raw,
};

export interface LeafLayout {
  /** The size of each value. */
  width: number;
  /** How many kinds of level, of repetition and of definition, come before the values. */
  levels: number;
}

/** BYTE_STREAM_SPLIT stores the first byte of every value, then every second byte, and so on. */
function joinStreams(page: Buffer, start: number, width: number): void {
  const streams = Buffer.from(page.subarray(start));
  const count = streams.length / width;
  for (let index = 0; index < streams.length; index++) {
    page[start + (index % count) * width + Math.floor(index / count)] = streams[index] as number;
  }
}

/** Gives a page another form, once it is decompressed. */
export type EditPage = (page: Buffer, header: ThriftStruct) => Buffer;

function plainPage(header: ThriftStruct, body: Buffer, codec: number, leaf: LeafLayout, edit?: EditPage): Buffer[] {
  const v1 = header.field_5 as ThriftStruct | undefined;
  const v2 = header.field_8 as ThriftStruct | undefined;
  let valuesAt = v2 ? Number(v2.field_5) + Number(v2.field_6) : 0;
  const size = Number(header.field_2) - valuesAt;
  const decompress = v2?.field_7 === false || size === 0 ? undefined : DECOMPRESSORS[codec];
  const rest = body.subarray(valuesAt, size === 0 ? valuesAt : undefined);
  let page: Buffer = Buffer.concat([body.subarray(0, valuesAt), decompress?.(rest, size) ?? rest]);
  if ((v1?.field_2 ?? v2?.field_4) === Encoding.BYTE_STREAM_SPLIT) {
    if (v1) for (let level = 0; level < leaf.levels; level++) valuesAt += 4 + page.readUInt32LE(valuesAt);
    joinStreams(page, valuesAt, leaf.width);
    if (v1) v1.field_2 = Encoding.PLAIN;
    if (v2) v2.field_4 = Encoding.PLAIN;
  }
  page = edit?.(page, header) ?? page;
  return [writeThrift({ ...header, field_2: page.length, field_3: page.length, field_4: undefined }), page];
}

/** A chunk's pages with no compression and no split streams, for the forms of those that DuckDB lacks. */
export function plainPages(
  bytes: Buffer,
  chunk: Chunk,
  leaf: LeafLayout,
  edit?: EditPage,
): { pages: Buffer; dictionaryBytes: number } {
  const pieces: Buffer[] = [];
  let dictionaryBytes = 0;
  for (let offset = 0; offset < bytes.length; ) {
    const [header, bodyAt] = readThrift(bytes, offset);
    offset = bodyAt + Math.max(0, Number(header.field_3));
    const page = plainPage(header, bytes.subarray(bodyAt, offset), chunk.codec, leaf, edit);
    if (header.field_1 === PageKind.DICTIONARY) dictionaryBytes = page.reduce((sum, piece) => sum + piece.length, 0);
    pieces.push(...page);
  }
  return { pages: Buffer.concat(pieces), dictionaryBytes };
}
