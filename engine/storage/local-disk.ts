import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Storage } from "./storage";

const LARGEST_READ = 2 ** 30;

/** No handle stays open, so other programs may replace the file, on Windows too. */
export function readFromDisk(path: string, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  const descriptor = openSync(path, "r");
  try {
    for (let done = 0; done < length; ) {
      const count = readSync(descriptor, bytes, done, Math.min(length - done, LARGEST_READ), position + done);
      if (count === 0) return bytes.subarray(0, done);
      done += count;
    }
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

/** It makes blocking calls, since Node's asynchronous ones would wait for the threads that DuckDB's queries hold. */
export const LOCAL_DISK: Storage = {
  async stat(path) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) return undefined;
    const kind = stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
    return { kind, size: stats.size, version: `${stats.ino} ${stats.size} ${stats.mtimeMs}` };
  },
  async list(folder) {
    return readdirSync(folder, { withFileTypes: true }).map((entry) => ({
      name: entry.name,
      kind: entry.isSymbolicLink() ? "link" : entry.isDirectory() ? "folder" : "file",
    }));
  },
  read: async (path, position, length) => readFromDisk(path, position, length),
  join,
  parent: dirname,
  realPath: async (path) => realpathSync(path),
  localPath: (path) => resolve(path),
};
