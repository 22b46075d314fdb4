import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { open } from "node:fs/promises";
import { homedir, hostname } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, messageOf } from "../errors";
import { announceTemporaryFolder, isRunning, removeQuietly } from "../storage/scratch";
import { TaskQueue } from "../tasks";
import { cannotWrite, OutputExistsError } from "./errors";
import { contentsOf, tableAround } from "./old-output";

export interface Destination {
  path: string;
  overwrite?: boolean;
  /** The files and folders that are being read, which are never written to. */
  sources: readonly string[];
  signal?: AbortSignal;
  /** Called with the number of files that are deleted when an earlier export's folder is replaced. */
  onReplaceFolder?(files: number): void;
}

/** Part of the staging folder's name, because a process id means nothing to another machine on the same disk. */
const MACHINE = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const STAGE_NAME = new RegExp(`^\\.framelens-${MACHINE}-(\\d+)-[0-9a-f]{8}$`);
const REPLACED = "replaced";
/** These link to the file that a stream is redirected to. A rename would detach that file from the stream. */
const DEVICE_LINK = /^\/(dev\/(std(in|out|err)$|fd\/)|proc\/)/;
const NO_FILE = "it is a pipe or a device, not a file";
const FLUSHES = new TaskQueue(3);

const CAUSES: [pattern: RegExp, cause: string][] = [
  [/ENOSPC|No space left|not enough space/i, "the disk is full"],
  [/EDQUOT|quota exceeded/i, "your disk quota is used up"],
  [/EFBIG|File too large/i, "it would exceed the maximum file size"],
  [/EACCES|EPERM|Permission denied/i, "you have no permission to write there"],
  [/EROFS|Read-only file system/i, "the disk is read-only"],
  [/ENAMETOOLONG|name too long/i, "a name in it is too long"],
  [/ENOENT|ENOTDIR/, "its folder does not exist"],
  [/ELOOP/, "it is a symbolic link that points to itself"],
  [/EBUSY/, "another program has locked it"],
];

const stages = new Set<string>();
process.once("exit", () => {
  for (const stage of stages) clear(stage);
});

/** Removes a staging folder. First restores the old output if it was moved aside but never replaced. */
function clear(stage: string): void {
  const replaced = join(stage, REPLACED);
  for (const name of fs.existsSync(replaced) ? fs.readdirSync(replaced) : []) {
    const [old, home] = [join(replaced, name), join(dirname(stage), name)];
    if (!fs.existsSync(home)) fs.renameSync(old, home);
    // A program that had the folder open may have put a file in it since it was checked.
    else if (fs.lstatSync(old).isDirectory() && "foreign" in contentsOf(old))
      fs.renameSync(old, `${home}.kept-${randomBytes(4).toString("hex")}`);
  }
  removeQuietly(stage);
}

function sweep(folder: string): void {
  try {
    for (const name of fs.readdirSync(folder)) {
      const pid = STAGE_NAME.exec(name)?.[1];
      if (pid !== undefined && !isRunning(Number(pid))) clear(join(folder, name));
    }
  } catch {
    // Files left by another user must not block this export.
  }
}

/** Compares file identity, not names: links and letter case give one file many names. */
function liesWithin(inner: string, outer: string): boolean {
  const identity = (path: string): string | undefined => {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && (stats.ino === 0n ? path : `${stats.dev} ${stats.ino}`);
  };
  const wanted = identity(outer);
  for (let path = inner; wanted !== undefined; path = dirname(path)) {
    if (identity(path) === wanted) return true;
    if (path === dirname(path)) break;
  }
  return false;
}

function realPath(path: string): string {
  return fs.existsSync(path) ? fs.realpathSync(path) : resolve(path);
}

function explainWrite(path: string, error: unknown): unknown {
  if (error instanceof InputError || !(error instanceof Error) || error.name === "AbortError") return error;
  const { code } = error as NodeJS.ErrnoException;
  const cause = CAUSES.find(([pattern]) => pattern.test(code ?? error.message))?.[1];
  return cause || code ? cannotWrite(path, cause ?? messageOf(error)) : error;
}

/** Counts the files that replacing a folder would delete. Throws if it contains anything but an earlier export. */
function filesToReplace(folder: string, path: string): number {
  const contents = contentsOf(folder);
  if ("files" in contents) return contents.files;
  const cause = `it is a folder that contains ${contents.foreign}, which is not from an export, so it is never replaced`;
  throw cannotWrite(path, `${cause}. ${writeInside(path)}`);
}

function writeInside(path: string): string {
  return `Give a path inside it, such as ${join(path, "export.parquet")}`;
}

/** Returns the destination's real path, or throws if it must not be written. Changes nothing on disk. */
export function checkDestination({ path, overwrite, sources }: Destination): string {
  try {
    if (path === "") throw new InputError("The output path is empty.");
    if (DEVICE_LINK.test(resolve(path))) throw cannotWrite(path, NO_FILE);
    const target = realPath(join(fs.realpathSync(dirname(resolve(path))), basename(resolve(path))));
    const existing = fs.lstatSync(target, { throwIfNoEntry: false });
    for (const source of sources.map(realPath)) {
      const [inside, around] = [liesWithin(target, source), liesWithin(source, target)];
      if (inside && around) throw cannotWrite(path, "it is the source, which is never overwritten");
      if (inside) throw cannotWrite(path, "it is inside the source, which is never written to");
      if (around) throw cannotWrite(path, "it contains the source, which is never overwritten");
    }
    if (existing === undefined) return target;
    if (!(existing.isFile() || existing.isDirectory() || existing.isSymbolicLink())) throw cannotWrite(path, NO_FILE);
    const table = tableAround(target);
    if (table) throw cannotWrite(path, `it belongs to ${table}, which is never replaced. Give another path`);
    const precious = [process.cwd(), homedir()].some((folder) => liesWithin(realPath(folder), target));
    if (existing.isDirectory() && (precious || fs.existsSync(join(target, ".git"))))
      throw cannotWrite(path, `it is a home, working or project folder, which is never replaced. ${writeInside(path)}`);
    const files = existing.isDirectory() ? filesToReplace(target, path) : null;
    if (!overwrite) throw new OutputExistsError(path, files);
    return target;
  } catch (error) {
    throw explainWrite(path, error);
  }
}

/** Flushes to disk. Otherwise a power cut could leave the new name on an incomplete file. */
async function flush(path: string, signal: AbortSignal | undefined): Promise<void> {
  if (fs.statSync(path).isDirectory()) {
    await Promise.all(fs.readdirSync(path).map((name) => flush(join(path, name), signal)));
    return;
  }
  await FLUSHES.run(signal, async () => {
    const file = await open(path, "r+");
    await file.sync().finally(() => file.close());
  });
}

/** A hard link, unlike a rename, fails if another program has just created a file with that name. */
function linkNew(staged: string, target: string, path: string): void {
  try {
    fs.linkSync(staged, target);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") throw new OutputExistsError(path);
    // Not every file system has links.
    if (fs.existsSync(target)) throw new OutputExistsError(path);
    fs.renameSync(staged, target);
  }
}

function publish(staged: string, destination: Destination): void {
  const target = checkDestination(destination);
  const old = fs.lstatSync(target, { throwIfNoEntry: false });
  const isFile = fs.statSync(staged).isFile();
  if (old && (isFile ? old.isFile() : old.isDirectory())) fs.chmodSync(staged, old.mode);
  if (old && (old.isDirectory() || !isFile)) {
    // A rename cannot replace a folder, so move the old output aside first.
    const aside = join(dirname(staged), REPLACED, basename(target));
    fs.mkdirSync(dirname(aside));
    fs.renameSync(target, aside);
    // A file may have been added since the check. If this throws, the folder is restored.
    if (fs.lstatSync(aside).isDirectory()) {
      const files = filesToReplace(aside, destination.path);
      destination.onReplaceFolder?.(files);
    }
  }
  if (isFile && !old) linkNew(staged, target, destination.path);
  else fs.renameSync(staged, target);
}

/**
 * Calls `fill` to write a file or folder at a hidden path next to the destination, then moves it there in one step.
 * After a failure, cancel or crash, the destination is unchanged. `fill` may put temporary files next to its path.
 */
export async function writeAtomically<T>(destination: Destination, fill: (staged: string) => Promise<T>): Promise<T> {
  const folder = dirname(checkDestination(destination));
  sweep(folder);
  const stage = join(folder, `.framelens-${MACHINE}-${process.pid}-${randomBytes(4).toString("hex")}`);
  try {
    checkDestination(destination);
    fs.mkdirSync(stage, { mode: 0o700 });
    stages.add(stage);
    announceTemporaryFolder({ path: stage, unlessContains: REPLACED });
    const staged = join(stage, "unfinished");
    const result = await fill(staged);
    await flush(staged, destination.signal);
    destination.signal?.throwIfAborted();
    publish(staged, destination);
    return result;
  } catch (error) {
    throw explainWrite(destination.path, error);
  } finally {
    if (stages.delete(stage)) clear(stage);
  }
}
