import { InputError } from "../errors";
import { counted } from "../values/words";
import type { ExportChange } from "./request";

const NAMED_LOSSES = 20;

export function cannotWrite(path: string, cause: string): InputError {
  return new InputError(`Cannot write ${path}: ${cause}.`);
}

/** The output exists, and the user did not ask to overwrite it. */
export class OutputExistsError extends InputError {
  constructor(
    readonly path: string,
    /** For a folder, the number of files that would be deleted. */
    readonly files: number | null = null,
  ) {
    const folder = files === null ? "" : `, as a folder of ${counted(files, "file")} that would be deleted`;
    super(`Cannot write ${path}: it exists already${files === 0 ? ", as an empty folder" : folder}.`);
  }
}

/** Values would change, and the user did not allow that. */
export class LossError extends InputError {
  constructor(
    path: string,
    readonly losses: ExportChange[],
  ) {
    const named = losses.slice(0, NAMED_LOSSES).map((loss) => loss.message);
    const more = losses.length > NAMED_LOSSES ? ` There are ${losses.length - NAMED_LOSSES} more.` : "";
    super(`Cannot write ${path} without loss. ${named.join(" ")}${more}`);
  }
}
