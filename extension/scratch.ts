import { mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

const PREFIX = "framelens-editor-";

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

export function removeScratch(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
}

/** Removes the folders of editors that were killed together with their engines. */
async function sweep(): Promise<void> {
  for (const name of await readdir(tmpdir())) {
    const owner = new RegExp(`^${PREFIX}(\\d+)-\\w{6}$`).exec(name)?.[1];
    if (owner !== undefined && !isRunning(Number(owner))) await removeScratch(join(tmpdir(), name));
  }
}

/** A folder for all that one engine process puts on disk, so that nothing is left however it ends. */
export function createScratch(): Promise<string> {
  sweep().catch(() => {});
  return mkdtemp(join(tmpdir(), `${PREFIX}${process.pid}-`));
}
