import type { Call } from "../core/context";
import type { Value } from "../core/value";

export function createFromPandas(_call: Call): Value | undefined {
  return undefined;
}
