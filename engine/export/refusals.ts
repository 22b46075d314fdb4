import { InputError } from "../errors";
import { counted } from "../values/words";
import type { Alteration } from "./request";

const NAMED_LOSSES = 20;

export function cannotWrite(path: string, cause: string): InputError {
  return new InputError(`Cannot write ${path}: ${cause}.`);
}

/** The output is there already, and nobody has asked to replace it. */
export class OutputExistsError extends InputError {
  constructor(
    readonly path: string,
    /** Where it is a folder, the number of files that would go with it. */
    readonly files: number | null = null,
  ) {
    const folder = files === null ? "" : `, as a folder of ${counted(files, "file")} that would be deleted`;
    super(`Cannot write ${path}: it exists already${files === 0 ? ", as an empty folder" : folder}.`);
  }
}

/** Values would change, and nobody has allowed it. */
export class LossError extends InputError {
  constructor(
    path: string,
    readonly losses: Alteration[],
  ) {
    const named = losses.slice(0, NAMED_LOSSES).map((loss) => loss.message);
    const more = losses.length > NAMED_LOSSES ? ` There are ${losses.length - NAMED_LOSSES} more.` : "";
    super(`Cannot write ${path} without loss. ${named.join(" ")}${more}`);
  }
}
