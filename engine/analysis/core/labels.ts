import type { Value } from "./value";

/** A pandas column label as text. */
export function labelOf(value: Value | undefined): string | undefined {
  return value?.kind === "str" || value?.kind === "int" ? value.value?.toString() : undefined;
}
