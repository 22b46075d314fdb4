import { InputError } from "../../errors";
import type { LiveErrorCode } from "../messages";
import type { ProbeFailure } from "./requests";

/** A request to Python failed. The editor uses the error's code to offer a next step. */
export class LiveError extends InputError {
  constructor(
    message: string,
    readonly fault?: LiveErrorCode,
    /** Python's full error text, or the end of its output. */
    readonly details?: string,
  ) {
    super(message);
  }
}

export function failed(doing: string, { failure, code, details }: ProbeFailure): LiveError {
  return new LiveError(`Cannot ${doing}: ${failure}${/[.?!]$/.test(failure) ? "" : "."}`, code ?? undefined, details);
}
