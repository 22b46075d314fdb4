import { InputError, messageOf } from "../errors";
import { cannotFilter, cannotRead, explain, noTemporarySpace } from "../storage/read-errors";
import type { Scratch } from "../storage/scratch";
import type { Located } from "./relation";

const FILTER_FAULT = /^(Binder|Conversion|Catalog|Parser|Out of Range|Not implemented|Invalid type) Error: /;
const DISK_FAULT =
  /No space left|not enough space|quota exceeded|File too large|Could not write|failed to offload|Failed to create dir/i;

export interface QueryFailure {
  error: unknown;
  path: string;
  scratch: Pick<Scratch, "folder" | "failure">;
  filtered: boolean;
  parts: readonly Located[];
  /** Reads the same columns of one part, with no filter. */
  readAlone(part: Located): Promise<unknown>;
}

/** The first sentence of one of DuckDB's messages, without its class or our names for the columns. */
function causeOf(error: unknown): string {
  const line = messageOf(error).split("\n")[0] ?? "";
  return line
    .replace(/^[\w ]*Error: /, "")
    .replace(/(\. You might need| - an explicit cast| when casting from source column).*/, "")
    .replace(/[.!]$/, "")
    .slice(0, 300);
}

/** DuckDB seldom says which file it tripped on, or whether the filter is to blame, so each file is read alone. */
export async function diagnose({ error, path, scratch, filtered, parts, readAlone }: QueryFailure): Promise<Error> {
  const message = messageOf(error);
  if (DISK_FAULT.test(message) || message.includes(`Cannot open file "${scratch.folder}`)) {
    return noTemporarySpace(path, scratch.failure ?? message.split("\n")[0]?.split(": ").at(-1) ?? "");
  }
  if (/Out of Memory/.test(message)) return cannotRead(path, "it needs more memory than this machine has");
  if (filtered && FILTER_FAULT.test(message)) return cannotFilter(path, causeOf(error));
  for (const part of parts) {
    try {
      await part.file?.start(1);
      await readAlone(part);
    } catch (cause) {
      const origin = part.file?.path ?? path;
      const detail = causeOf(cause).replaceAll(part.located, origin);
      return explain(origin, cause instanceof InputError ? cause : new Error(detail));
    }
  }
  return filtered ? cannotFilter(path, causeOf(error)) : cannotRead(path, `DuckDB failed on it (${causeOf(error)})`);
}
