import { readFromDisk } from "./local-disk";
import { explain, SourceChangedError, Unreadable } from "./read-errors";
import type { PathInfo, Storage } from "./storage";

export type ReadBytes = (position: number, length: number) => Promise<Buffer>;
export type ReadBytesNow = (position: number, length: number) => Buffer;

export interface ByteRange {
  start: number;
  length: number;
}

const CUT_SHORT = "it is cut short or damaged: it points to data past its end";

/** What is at a path, or an error that says why there is nothing. */
export async function statExisting(storage: Storage, path: string): Promise<PathInfo> {
  try {
    const info = await storage.stat(path);
    if (info === undefined) throw new Unreadable("there is no such file or folder");
    return info;
  } catch (error) {
    throw explain(path, error);
  }
}

/** A user's file, as it was when opened. */
export class SourceFile {
  /** Set where DuckDB can read it in place. */
  readonly localPath: string | undefined;

  private constructor(
    private readonly storage: Storage,
    readonly path: string,
    readonly size: number,
    private readonly version: string,
  ) {
    this.localPath = storage.localPath?.(path);
  }

  static async open(storage: Storage, path: string): Promise<SourceFile> {
    const { kind, size, version } = await statExisting(storage, path);
    if (kind !== "file") throw explain(path, new Unreadable("it is a pipe or a device, not a file"));
    if (size === 0) throw explain(path, new Unreadable("it is empty"));
    return new SourceFile(storage, path, size, version);
  }

  async assertUnchanged(): Promise<void> {
    const info = await this.storage.stat(this.localPath ?? this.path).catch((error) => {
      throw explain(this.path, error);
    });
    if (info?.version !== this.version) throw new SourceChangedError(this.path, !info);
  }

  /** The first bytes, or all where there are fewer. */
  start(length: number): Promise<Buffer> {
    return this.reading((read) => read(0, Math.min(this.size, length)));
  }

  /** Runs something that reads the file. A failure comes out as a sentence that names it. */
  async reading<T>(use: (read: ReadBytes) => T | Promise<T>): Promise<T> {
    const read: ReadBytes = async (position, length) => {
      this.checkRange(position, length);
      return whole(await this.storage.read(this.localPath ?? this.path, position, length), length);
    };
    try {
      const result = await use(read);
      await this.assertUnchanged();
      return result;
    } catch (error) {
      await this.assertUnchanged();
      throw explain(this.path, error);
    }
  }

  /**
   * The same for a decoder that cannot wait between two cells. On disk it reads just what it asks for. From any other
   * storage, the ranges that it may ask for are fetched first.
   */
  readingWithin<T>(ranges: readonly ByteRange[], use: (read: ReadBytesNow) => T | Promise<T>): Promise<T> {
    const { localPath } = this;
    return this.reading(async (read) => {
      const fetched =
        localPath === undefined ? await Promise.all(ranges.map((each) => read(each.start, each.length))) : [];
      return use((position, length) => {
        this.checkRange(position, length);
        if (localPath !== undefined) return whole(readFromDisk(localPath, position, length), length);
        const at = ranges.findIndex((each) => position >= each.start && position + length <= each.start + each.length);
        const offset = position - (ranges[at]?.start ?? 0);
        return whole(fetched[at]?.subarray(offset, offset + length) ?? Buffer.alloc(0), length);
      });
    });
  }

  private checkRange(position: number, length: number): void {
    if (!(position >= 0 && length >= 0 && position + length <= this.size)) throw new Unreadable(CUT_SHORT);
  }
}

function whole(bytes: Buffer, length: number): Buffer {
  if (bytes.length < length) throw new Unreadable(CUT_SHORT);
  return bytes;
}
