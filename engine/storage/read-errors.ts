import { tmpdir } from "node:os";
import { InputError, messageOf } from "../errors";

/** Something wrong with a file's content, thrown by code that lacks its path. `explain` puts "Cannot read PATH:" before the message. */
export class Unreadable extends Error {}

/** The source is no longer what was opened, so the frame must be opened again. */
export class SourceChangedError extends InputError {
  constructor(path: string, deleted: boolean) {
    super(`Cannot read ${path}: it was ${deleted ? "deleted" : "changed"} after it was opened.`);
  }
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "you have no permission to read it",
  EPERM: "you have no permission to read it",
  ELOOP: "it is a link that leads back to itself",
  ENAMETOOLONG: "its name is too long",
  EBUSY: "another program has locked it",
};

export function cannotRead(path: string, cause: string): InputError {
  return new InputError(`Cannot read ${path}: ${cause}.`);
}

/** A filter that cannot be used, thrown by code that lacks the path. "Cannot filter PATH:" is put before the message. */
export class BadFilter extends Error {}

export function cannotFilter(path: string, cause: string): InputError {
  return new InputError(`Cannot filter ${path}: ${cause}.`);
}

const TEMPORARY_CAUSES: Record<string, string> = {
  EACCES: "cannot be written: you have no permission",
  EPERM: "cannot be written: you have no permission",
  EROFS: "cannot be written: its disk is read-only",
  ENOENT: "cannot be written: it does not exist",
  ENOTDIR: "cannot be written: it is not a folder",
};

export function noTemporarySpace(path: string, detail: string): InputError {
  const cause = TEMPORARY_CAUSES[detail] ?? `is full or cannot be written (${detail})`;
  const variable = process.platform === "win32" ? "TEMP" : "TMPDIR";
  return cannotRead(path, `the temporary folder ${tmpdir()} ${cause}. Set ${variable} to another folder`);
}

/** A failure to write a temporary file, which says nothing of the source. */
export class ScratchError extends Error {}

/** Any failure to read a file, as one sentence that names it. An unexpected error in a parser means that the file is damaged. */
export function explain(path: string, error: unknown): Error {
  if (error instanceof InputError || (error instanceof Error && error.name === "AbortError")) return error;
  if (error instanceof ScratchError) return noTemporarySpace(path, error.message);
  if (error instanceof Unreadable) return cannotRead(path, error.message);
  const cause = SYSTEM_CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
  return cannotRead(path, cause ?? `it is damaged (${messageOf(error).split("\n")[0]?.replace(/\.$/, "")})`);
}
