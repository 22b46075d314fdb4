import { InputError } from "../errors";
import type { SortKey } from "../frames/frame";

/** Gathers a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function findColumn(name: string, names: readonly string[]): number | undefined {
  if (names.includes(name)) return names.indexOf(name);
  const alike = names.filter((other) => other.trim().toLowerCase() === name.trim().toLowerCase());
  return alike.length === 1 ? names.indexOf(alike[0] ?? "") : undefined;
}

/** A column's own name may hold a colon or a comma, so the whole text is tried first. */
export function sortKeys(text: string, names: readonly string[], source: string): SortKey[] {
  const [, name = text, direction = ""] = names.includes(text) ? [] : (/^(.*):(asc|desc)$/is.exec(text) ?? []);
  const column = findColumn(name, names);
  if (column !== undefined) return [{ column, descending: direction.toLowerCase() === "desc" }];
  if (text.includes(",")) return text.split(",").flatMap((part) => sortKeys(part.trim(), names, source));
  throw new InputError(`Cannot sort ${source}: it has no column "${name}".`);
}

export function partitionKeys(text: string, names: readonly string[], source: string): number[] {
  const column = findColumn(text, names);
  if (column !== undefined) return [column];
  if (text.includes(",")) return text.split(",").flatMap((part) => partitionKeys(part.trim(), names, source));
  throw new InputError(`Cannot partition ${source}: it has no column "${text}".`);
}
