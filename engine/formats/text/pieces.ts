import { basename } from "node:path";
import type { Partition } from "../../frames/frame";
import { LOCAL_DISK } from "../../storage/local-disk";
import { explain } from "../../storage/read-errors";
import type { Scratch } from "../../storage/scratch";
import { SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { unlessAborted, yieldToEventLoop } from "../../tasks";
import type { Shape } from "../../values/shape";
import { excerptsOf } from "../parquet/excerpt";
import { PieceWriter, pieceLayout, type Slot, smallestPiece } from "../parquet/writer";
import type { Part, PartLayout } from "../source";
import type { TextStream } from "./stream";

const FIRST_PIECE_BYTES = 2 ** 17;
const LARGEST_PIECE_BYTES = 2 ** 24;
/** A short record among thousands of columns takes few bytes, and is still a whole row of nulls. */
const MOST_PIECE_CELLS = 2 ** 23;

/** Writes the stream's whole records to the slots, up to about so many, consumes them, and says how many rows they were. */
export type ReadRecords = (slots: readonly Slot[], most: number) => number;

/** A `TextStream`, or anything else that is read from start to end. `bytes` is what has been read and not consumed. */
export interface RecordStream extends Pick<TextStream, "file" | "done" | "consumed" | "final" | "more" | "close"> {
  readonly bytes: { length: number };
}

/** Reads a text file once, as far as anyone has asked, into pieces that DuckDB can page through. */
export class TextPieces {
  private readonly written: Part[] = [];
  private readonly layout: PartLayout;
  /** Dropped at the end of the file, with its buffers. */
  private writer: PieceWriter | undefined;
  private rowsWritten = 0;
  private rowsBuffered = 0;
  private target: number;
  private step: Promise<void> | undefined;
  private failure: Error | undefined;
  private closed = false;

  constructor(
    private readonly stream: RecordStream,
    shapes: readonly Shape[],
    private readonly scratch: Scratch,
    private readonly readRecords: ReadRecords,
  ) {
    this.writer = new PieceWriter(shapes);
    this.layout = pieceLayout(shapes);
    this.target = Math.max(FIRST_PIECE_BYTES, smallestPiece(shapes.length));
  }

  rows(): number | undefined {
    return this.writer ? undefined : this.rowsWritten;
  }

  estimatedRows(): number | undefined {
    const rows = this.rowsWritten + this.rowsBuffered;
    return rows > 0 ? Math.round(rows / this.stream.done) : undefined;
  }

  async parts(end: number, work: TaskContext): Promise<readonly Part[]> {
    while (this.writer && this.rowsWritten < end) {
      if (this.failure) throw this.failure;
      work.signal?.throwIfAborted();
      this.step ??= this.writePiece(this.writer).finally(() => {
        this.step = undefined;
      });
      await unlessAborted(this.step, work.signal);
      work.onProgress?.(Math.min(1, Math.max(this.stream.done, this.rowsWritten / end)));
    }
    return this.written;
  }

  async partitions(work: TaskContext): Promise<Partition[]> {
    await this.parts(Number.POSITIVE_INFINITY, work);
    const { path, size } = this.stream.file;
    return [
      { name: basename(path), rows: this.rowsWritten, bytes: size, groups: [{ rows: this.rowsWritten, bytes: size }] },
    ];
  }

  close(): void {
    this.closed = true;
    this.stream.close();
  }

  private async writePiece(writer: PieceWriter): Promise<void> {
    const { stream } = this;
    // Retry the flush that failed on a full disk, before more rows are read.
    if (this.rowsBuffered === 0) await this.fill(writer);
    if (this.closed) return;
    if (this.rowsBuffered > 0) {
      const piece = await writer.flush(this.rowsBuffered, this.scratch).catch((error) => {
        throw explain(stream.file.path, error);
      });
      const { path } = piece;
      const start = { first: this.rowsWritten, layout: this.layout };
      const excerpt = excerptsOf(() => SourceFile.open(LOCAL_DISK, path), piece, start, this.scratch);
      this.written.push({ ...start, rows: this.rowsBuffered, file: stream.file, path: async () => path, excerpt });
      this.rowsWritten += this.rowsBuffered;
      this.rowsBuffered = 0;
    }
    this.target = Math.max(this.target, Math.min(4 * this.target, LARGEST_PIECE_BYTES));
    if (stream.final && stream.bytes.length === 0) this.writer = undefined;
  }

  private async fill(writer: PieceWriter): Promise<void> {
    const { stream } = this;
    const goal = stream.consumed + this.target;
    const most = Math.ceil(MOST_PIECE_CELLS / writer.slots.length);
    try {
      for (;;) {
        this.rowsBuffered += this.readRecords(writer.slots, most - this.rowsBuffered);
        if (this.rowsBuffered >= most || stream.final || stream.consumed >= goal || this.closed) return;
        await stream.more();
        await yieldToEventLoop();
      }
    } catch (error) {
      this.failure = explain(stream.file.path, error);
      throw this.failure;
    }
  }
}
