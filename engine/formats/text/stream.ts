import type { TextEncoding } from "../../schema/encodings";
import type { Compression } from "../../schema/frame-schema";
import type { Quirks } from "../../schema/quirks";
import { explain, Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import { CHUNK_BYTES } from "../compression/chunks";
import { compressionOf, unpacked } from "../compression/codecs";
import { LIMITS, RECORD_LIMIT } from "../limits";
import { Decoder } from "./encoding";

const [LF, CR] = [0x0a, 0x0d];

function countLines(bytes: Buffer, end: number): number {
  let lines = 0;
  for (const ending of [LF, CR]) {
    for (let at = bytes.indexOf(ending); at >= 0 && at < end; at = bytes.indexOf(ending, at + 1))
      if (ending === LF || bytes[at + 1] !== LF) lines++;
  }
  return lines;
}

/** A text file from start to end as UTF-8, whatever its encoding and compression. */
export class TextStream {
  readonly decoder: Decoder;
  /** The text that has been read and not yet consumed. */
  bytes: Buffer = Buffer.alloc(0);
  /** Whether `bytes` reaches the end of the file. */
  final = false;
  consumed = 0;
  /** Known once something has been read. */
  compression: Compression | undefined;
  /** Those found so far, here and by the format's reader. */
  readonly quirks: Quirks = {};
  private produced = 0;
  private position = 0;
  private lines = 0;
  private readonly chunks: AsyncGenerator<Buffer>;

  constructor(
    readonly file: SourceFile,
    /** The one that the user chose. */
    readonly encoding?: TextEncoding,
  ) {
    this.decoder = new Decoder(encoding, this.quirks);
    this.chunks = this.decoder.decode(this.plainBytes());
  }

  /** The share of the file that has been consumed; an estimate where it is compressed. */
  get done(): number {
    return this.produced === 0 ? 0 : (this.consumed / this.produced) * (this.position / this.file.size);
  }

  /** The line of a position in `bytes`, from 1. */
  lineAt(position: number): number {
    return this.lines + countLines(this.bytes, position) + 1;
  }

  consume(count: number): void {
    this.lines += countLines(this.bytes, count);
    this.consumed += count;
    this.bytes = this.bytes.subarray(count);
  }

  /** Reads more. The buffer at least doubles, so that a long record is not scanned over and over. */
  async more(): Promise<void> {
    try {
      if (this.bytes.length > LIMITS.recordBytes)
        throw new Unreadable(`the record on line ${this.lineAt(0)} is longer than ${RECORD_LIMIT}`);
      const pieces = [this.bytes];
      const wanted = Math.min(Math.max(2 * this.bytes.length, CHUNK_BYTES / 2), LIMITS.recordBytes + 1);
      for (let size = this.bytes.length; size < wanted && !this.final; ) {
        const next = await this.chunks.next();
        if (next.done) this.final = true;
        else {
          pieces.push(next.value);
          size += next.value.length;
          this.produced += next.value.length;
        }
      }
      this.bytes = Buffer.concat(pieces);
    } catch (error) {
      throw explain(this.file.path, error);
    }
  }

  close(): void {
    this.chunks.return(undefined).catch(() => {});
  }

  private async *plainBytes(): AsyncGenerator<Buffer> {
    const codec = await compressionOf(this.file);
    this.compression = codec;
    const chunks = unpacked(this.file, codec, (position) => {
      this.position = position;
    });
    for await (const chunk of chunks) if (chunk.length > 0) yield chunk;
  }
}
