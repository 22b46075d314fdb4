import { randomBytes } from "node:crypto";
import { closeSync, mkdirSync, openSync, readdirSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../errors";
import { ScratchError } from "./read-errors";

const FOLDER_NAME = /^framelens-frame-(\d+)-[0-9a-f]{12}$/;

const live = new Set<Scratch>();
let started = false;
let chosenParent: string | undefined;

/** Not through `TMPDIR`, which the user's scripts would inherit: what they write there must outlive the engine. */
export function keepScratchIn(folder: string): void {
  chosenParent = folder;
}

export interface TemporaryFolder {
  path: string;
  /** The name of an entry that holds the user's own files. While that is there, the folder must stay. */
  unlessContains?: string;
}

let watcher: ((folder: TemporaryFolder) => void) | undefined;

/** For a thread that removes the folders when this one is too busy to. */
export function watchTemporaryFolders(listener: (folder: TemporaryFolder) => void): void {
  watcher = listener;
}

export function announceTemporaryFolder(folder: TemporaryFolder): void {
  watcher?.(folder);
}

export function removeQuietly(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // Another user's folder, or one that Windows still holds open: the next start tries again.
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

function causeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? messageOf(error);
}

/** Removes what a killed engine left behind. */
function sweep(): void {
  for (const name of readdirSync(tmpdir())) {
    const pid = FOLDER_NAME.exec(name)?.[1];
    if (pid !== undefined && !isRunning(Number(pid))) removeQuietly(join(tmpdir(), name));
  }
}

/** One frame's temporary folder, which only this user can read. */
export class Scratch {
  readonly folder: string;
  /** Why the folder could not be made. */
  readonly failure: string | undefined;
  private files = 0;

  constructor(parent = chosenParent ?? tmpdir()) {
    this.folder = join(parent, `framelens-frame-${process.pid}-${randomBytes(6).toString("hex")}`);
    live.add(this);
    announceTemporaryFolder({ path: this.folder });
    try {
      mkdirSync(this.folder, { mode: 0o700 });
    } catch (error) {
      // Most Parquet files need no temporary space, so the first write reports this.
      this.failure = causeOf(error);
      return;
    }
    if (started) return;
    started = true;
    process.once("exit", () => {
      for (const scratch of live) scratch.remove();
    });
    try {
      sweep();
    } catch {
      // A temporary folder may allow writing but not listing.
    }
  }

  newPath(): string {
    return join(this.folder, `${this.files++}.parquet`);
  }

  /** Writes a new file, and leaves none behind on failure. */
  async write(fill: (append: (bytes: Uint8Array) => void) => void | Promise<void>): Promise<string> {
    const path = this.newPath();
    const guarded = <T>(act: () => T): T => {
      try {
        return act();
      } catch (error) {
        throw new ScratchError(this.failure ?? causeOf(error));
      }
    };
    const descriptor = guarded(() => openSync(path, "wx"));
    try {
      try {
        await fill((bytes) => {
          for (let done = 0; done < bytes.length; ) done += guarded(() => writeSync(descriptor, bytes, done));
        });
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      removeQuietly(path);
      throw error;
    }
    return path;
  }

  discard(path: string): void {
    removeQuietly(path);
  }

  remove(): void {
    live.delete(this);
    removeQuietly(this.folder);
  }
}
