import { InputError } from "../errors";
import type { Alteration } from "./request";

const NAMED_LOSSES = 20;

export function cannotWrite(path: string, cause: string): InputError {
  return new InputError(`Cannot write ${path}: ${cause}.`);
}

/** The output is there already, and nobody has asked to replace it. */
export class OutputExistsError extends InputError {
  constructor(readonly path: string) {
    super(`Cannot write ${path}: it exists already.`);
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
