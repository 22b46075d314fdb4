import { readFileSync, type Stats, statSync } from "node:fs";
import type { PythonSource } from "../../../analysis/core/site";
import { parseNotebook } from "../../../analysis/notebook";
import { InputError, messageOf } from "../../../errors";

/** A module that is larger than this is generated data, and is not followed. */
const MAX_IMPORTED_BYTES = 2 ** 21;
const DECLARED_LATIN = /^(?:.*\n)?[ \t]*#.*?coding[:=][ \t]*(?:latin-?1|iso-8859-1|cp1252|windows-1252)\b/i;

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Reads a Python file or a notebook. Throws an `InputError` that names the file and the cause. */
export function readSource(path: string, shownAs = path): PythonSource {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const causes: Record<string, string> = {
      ENOENT: "there is no such file",
      EISDIR: "it is a folder",
      EACCES: "permission is denied",
    };
    throw new InputError(
      `Cannot read ${shownAs}: ${causes[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error)}.`,
    );
  }
  if (bytes.includes(0)) throw new InputError(`Cannot read ${shownAs}: it is not Python source, or not in UTF-8.`);
  const text = bytes
    .toString(DECLARED_LATIN.test(bytes.toString("latin1", 0, 200)) ? "latin1" : "utf8")
    .replace(/^\uFEFF/, "");
  if (!path.toLowerCase().endsWith(".ipynb")) return { path, text };
  const notebook = parseNotebook(path, text.trim() === "" ? '{"cells": []}' : text);
  if (notebook === undefined) throw new InputError(`Cannot read ${shownAs}: it is not a Jupyter notebook.`);
  return notebook;
}

/** Modules on disk, each kept, with its syntax tree, until it changes. */
export class ModuleSources {
  private readonly known = new Map<string, { version: string; source: PythonSource | undefined }>();

  /** With `frozen`, each path is looked at only once. */
  constructor(private readonly frozen: boolean) {}

  get(path: string): PythonSource | undefined {
    const old = this.known.get(path);
    if (old && this.frozen) return old.source;
    const stats = statOf(path);
    const version = `${stats?.mtimeMs} ${stats?.size}`;
    if (old?.version === version) return old.source;
    let source: PythonSource | undefined;
    try {
      source = stats?.isFile() && stats.size <= MAX_IMPORTED_BYTES ? readSource(path) : undefined;
    } catch {
      // What cannot be read is unknown code, like any package that is not in the workspace.
    }
    this.known.set(path, { version, source });
    return source;
  }
}
