import { closeSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import { explain, SourceChangedError, Unreadable } from "./read-errors";

export type ReadBytes = (position: number, length: number) => Buffer;

function stampOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs}`;
}

/** A user's file, as it was when opened. No handle stays open, so other programs may replace it, on Windows too. */
export class SourceFile {
  readonly absolute: string;
  readonly size: number;
  private readonly stamp: string;

  constructor(readonly path: string) {
    this.absolute = resolve(path);
    try {
      const stats = statSync(this.absolute);
      if (!stats.isFile()) throw new Unreadable("it is a pipe or a device, not a file");
      if (stats.size === 0) throw new Unreadable("it is empty");
      this.size = stats.size;
      this.stamp = stampOf(stats);
    } catch (error) {
      throw explain(path, error);
    }
  }

  assertUnchanged(): void {
    let stats: Stats | undefined;
    try {
      stats = statSync(this.absolute, { throwIfNoEntry: false });
    } catch (error) {
      throw explain(this.path, error);
    }
    if (stats === undefined || stampOf(stats) !== this.stamp) throw new SourceChangedError(this.path, !stats);
  }

  /** Runs something that reads the file. A failure comes out as a sentence that names it. */
  async reading<T>(use: (read: ReadBytes) => T | Promise<T>): Promise<T> {
    let descriptor: number | undefined;
    try {
      const opened = openSync(this.absolute, "r");
      descriptor = opened;
      const result = await use((position, length) => this.readFrom(opened, position, length));
      this.assertUnchanged();
      return result;
    } catch (error) {
      this.assertUnchanged();
      throw explain(this.path, error);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  private readFrom(descriptor: number, position: number, length: number): Buffer {
    const cutShort = "it is cut short or damaged: it points to data past its end";
    if (!(position >= 0 && length >= 0 && position + length <= this.size)) throw new Unreadable(cutShort);
    // Never from Node's pool, so that typed arrays can be laid over it.
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length; ) {
      const count = readSync(descriptor, bytes, done, Math.min(length - done, 2 ** 30), position + done);
      if (count === 0) throw new Unreadable(cutShort);
      done += count;
    }
    return bytes;
  }
}
