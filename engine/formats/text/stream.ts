import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { explain, Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import { LIMITS, RECORD_LIMIT } from "../limits";
import { Decoder, type TextEncoding } from "./encoding";

const CHUNK_BYTES = 2 ** 18;
const [LF, CR] = [0x0a, 0x0d];

function countLines(bytes: Buffer, end: number): number {
  let lines = 0;
  for (const ending of [LF, CR]) {
    for (let at = bytes.indexOf(ending); at >= 0 && at < end; at = bytes.indexOf(ending, at + 1))
      if (ending === LF || bytes[at + 1] !== LF) lines++;
  }
  return lines;
}

/** A text file from start to end as UTF-8, whatever its encoding and whether or not it is gzipped. */
export class TextStream {
  readonly decoder: Decoder;
  /** The text that has been read and not yet consumed. */
  bytes: Buffer = Buffer.alloc(0);
  /** Whether `bytes` reaches the end of the file. */
  final = false;
  consumed = 0;
  private produced = 0;
  private position = 0;
  private lines = 0;
  private readonly chunks: AsyncGenerator<Buffer>;

  constructor(
    readonly file: SourceFile,
    encoding?: TextEncoding,
  ) {
    this.decoder = new Decoder(encoding);
    this.chunks = this.decoder.decode(this.inflated());
  }

  /** The share of the file that has been consumed; an estimate for gzip. */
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
      const truncated = (error as NodeJS.ErrnoException).code === "Z_BUF_ERROR";
      throw explain(this.file.path, truncated ? new Unreadable("it is truncated: the gzip data ends too soon") : error);
    }
  }

  close(): void {
    this.chunks.return(undefined).catch(() => {});
  }

  private async *stored(): AsyncGenerator<Buffer> {
    while (this.position < this.file.size) {
      const length = Math.min(CHUNK_BYTES, this.file.size - this.position);
      const chunk = await this.file.reading((read) => read(this.position, length));
      this.position += length;
      yield chunk;
    }
  }

  private async *inflated(): AsyncGenerator<Buffer> {
    const gzipped = this.file.size > 2 && (await this.file.start(2)).toString("hex") === "1f8b";
    if (!gzipped) return yield* this.stored();
    // A failure of either stream reaches the reader through the last.
    yield* pipeline(
      Readable.from(this.stored(), { highWaterMark: 1 }),
      createGunzip({ chunkSize: CHUNK_BYTES }),
      () => {},
    );
  }
}
