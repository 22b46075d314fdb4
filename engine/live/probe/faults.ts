import { InputError } from "../../errors";
import type { LiveFault } from "../messages";
import type { ProbeFailure } from "./requests";

/** Python could not do what it was asked. The editor offers a next step by `fault`. */
export class LiveError extends InputError {
  constructor(
    message: string,
    readonly fault?: LiveFault,
    /** Python's own words in full, or the end of what it printed. */
    readonly details?: string,
  ) {
    super(message);
  }
}

export function failed(doing: string, { failure, fault, details }: ProbeFailure): LiveError {
  return new LiveError(`Cannot ${doing}: ${failure}${/[.?!]$/.test(failure) ? "" : "."}`, fault ?? undefined, details);
}
