import { cannotRead } from "../storage/read-errors";
import { SourceFile } from "../storage/source-file";
import type { Storage } from "../storage/storage";

/** A streaming query lists here the files that it has committed. Spark reads no others. */
const LOG_FOLDER = "_spark_metadata";
const BATCH = /^(\d+)(\.compact)?$/;

/** A compact file repeats every batch before it. */
function currentBatches(names: readonly string[]): string[] {
  const batches = names
    .filter((name) => BATCH.test(name))
    .sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10));
  return batches.slice(
    Math.max(
      batches.findLastIndex((name) => name.endsWith(".compact")),
      0,
    ),
  );
}

async function pathsIn(storage: Storage, path: string): Promise<string[]> {
  const file = await SourceFile.open(storage, path);
  const [version, ...lines] = (await file.start(file.size)).toString().trim().split(/\r?\n/);
  if (version !== "v1") throw cannotRead(path, "it is not version 1 of the log of a streaming query");
  try {
    const entries: { path: string; action: string }[] = lines.map((line) => JSON.parse(line));
    return entries.filter(({ action }) => action === "add").map((entry) => decodeURIComponent(entry.path));
  } catch {
    throw cannotRead(path, "this log of a streaming query is damaged");
  }
}

/**
 * Tells whether a streaming query has committed a file, given its path within the folder. Undefined for a folder with no
 * log. The log has absolute URIs, so only their ends are compared: the folder may have been copied since.
 */
export async function committedFiles(
  storage: Storage,
  folder: string,
): Promise<((name: string) => boolean) | undefined> {
  const log = storage.join(folder, LOG_FOLDER);
  if ((await storage.stat(log))?.kind !== "folder") return undefined;
  const byFileName = new Map<string, string[]>();
  const fileName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
  for (const batch of currentBatches((await storage.list(log)).map(({ name }) => name))) {
    for (const path of await pathsIn(storage, storage.join(log, batch)))
      byFileName.set(fileName(path), [...(byFileName.get(fileName(path)) ?? []), path]);
  }
  return (name) => byFileName.get(fileName(name))?.some((path) => path.endsWith(`/${name}`)) ?? false;
}
