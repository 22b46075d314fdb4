import { CompressionType } from "apache-arrow/fb/compression-type";
import { decompress as decompressZstd } from "fzstd";
import { decompress as decompressLz4 } from "lz4js";
import { Unreadable } from "../../storage/read-errors";
import type { ReadBytesNow } from "../../storage/source-file";
import type { Batch } from "./messages";

const SMALL_READ = 4096;
const LARGE_READ = 2 ** 18;
const DAMAGED = "it is damaged: a batch's buffers do not fit its schema";

/** One buffer of a batch. It is read a stretch at a time, so that a batch may be larger than memory. */
export class Region {
  bytes: Buffer = Buffer.alloc(0);
  private start = 0;

  constructor(
    readonly length: number,
    private readonly fetch: (offset: number, length: number) => Buffer,
  ) {}

  static of(bytes: Buffer): Region {
    const region = new Region(bytes.length, () => bytes);
    region.bytes = bytes;
    return region;
  }

  /** The position within `bytes` of a stretch of the buffer. Read `bytes` only afterwards. */
  at(offset: number, length: number): number {
    const position = offset - this.start;
    if (position >= 0 && length >= 0 && position + length <= this.bytes.length) return position;
    if (!(offset >= 0 && length >= 0 && offset + length <= this.length)) throw new Unreadable(DAMAGED);
    const inOrder = position >= 0 && position < this.bytes.length + SMALL_READ;
    this.bytes = this.fetch(
      offset,
      Math.min(this.length - offset, Math.max(length, inOrder ? LARGE_READ : SMALL_READ)),
    );
    this.start = offset;
    return 0;
  }

  bit(index: number): number {
    const at = this.at(Math.floor(index / 8), 1);
    return ((this.bytes[at] as number) >> (index % 8)) & 1;
  }

  /** An item of an array of integers. Offsets and indices never pass 2^53. */
  integer(index: number, width: number, signed = true): number {
    const at = this.at(index * width, width);
    const { bytes } = this;
    if (width === 8) return bytes.readInt32LE(at + 4) * 2 ** 32 + bytes.readUInt32LE(at);
    if (width === 4 && signed) return bytes.readInt32LE(at);
    return signed ? bytes.readIntLE(at, width) : bytes.readUIntLE(at, width);
  }
}

function decompress(stored: Buffer, codec: CompressionType): Buffer {
  const size = Number(stored.readBigInt64LE(0));
  const body = stored.subarray(8);
  // A writer leaves a buffer as it is where compression gains nothing.
  if (size === -1) return body;
  if (size === 0) return Buffer.alloc(0);
  const plain = codec === CompressionType.ZSTD ? decompressZstd(body) : decompressLz4(body, size);
  if (plain.length !== size) throw new Unreadable("it is damaged: a buffer does not decompress to its stated size");
  return Buffer.from(plain.buffer, plain.byteOffset, size);
}

/** Hands out a batch's nodes and buffers in the order in which its schema uses them. */
export class BatchCursor {
  private nodes = 0;
  private buffers = 0;
  private variadics = 0;

  /** `kept` holds the buffers that had to be read whole, for the next piece of the same batch. */
  constructor(
    readonly batch: Batch,
    private readonly read: ReadBytesNow,
    private readonly kept: Map<number, Buffer>,
    private readonly whole: boolean,
  ) {}

  node(): { length: number; nulls: number } {
    const { header } = this.batch;
    const node = this.nodes < header.nodesLength() ? header.nodes(this.nodes++) : null;
    if (node === null) throw new Unreadable(DAMAGED);
    return { length: Number(node.length()), nulls: Number(node.nullCount()) };
  }

  buffer(): Region {
    const { header, bodyStart, bodyBytes } = this.batch;
    const index = this.buffers++;
    const buffer = index < header.buffersLength() ? header.buffers(index) : null;
    const [offset, length] = [Number(buffer?.offset()), Number(buffer?.length())];
    if (!(offset >= 0 && length >= 0 && offset + length <= bodyBytes)) throw new Unreadable(DAMAGED);
    const start = bodyStart + offset;
    const codec = header.compression()?.codec();
    if (length === 0 || (codec === undefined && !this.whole))
      return new Region(length, (from, count) => this.read(start + from, count));
    const bytes =
      this.kept.get(index) ??
      (codec === undefined ? this.read(start, length) : decompress(this.read(start, length), codec));
    this.kept.set(index, bytes);
    return Region.of(bytes);
  }

  /** The data buffers of a column of views. */
  variadicBuffers(): Region[] {
    const count = Number(this.batch.header.variadicBufferCounts(this.variadics++) ?? 0);
    if (count > this.batch.header.buffersLength()) throw new Unreadable(DAMAGED);
    return Array.from({ length: count }, () => this.buffer());
  }
}
