import { MutableCell } from "./cell";
import type { Site } from "./site";
import type { Dict, Items, Sequence, Text, Value } from "./value";

/** Builds, reads and joins values. */

/** How many samples an incomplete collection keeps. */
const MAX_SAMPLES = 8;
const MAX_JOIN_DEPTH = 6;
const MAX_HASH_DEPTH = 2;

export const UNKNOWN: Value = { kind: "unknown" };
export const NONE: Value = { kind: "none" };
export const BYTES: Value = { kind: "scalar", type: { kind: "bytes" }, text: undefined };
/** Stands in an outline for text that is not known. */
export const GAP = "\uFFFC";
export const NO_ITEMS: Items<never> = { items: [], complete: false };

export function bool(value?: boolean): Value {
  return { kind: "bool", value };
}

export function int(value?: number | bigint): Value {
  return { kind: "int", value: value === undefined ? undefined : BigInt(value) };
}

export function float(value?: number): Value {
  return { kind: "float", value };
}

export function str(value?: string, site?: Site): Text {
  return { kind: "str", value, site, outline: undefined };
}

/** Text that was put together from parts, some of which may be gaps. */
export function outlined(text: string): Text {
  return text.includes(GAP) ? { ...str(), outline: text } : str(text);
}

export function outlineOf({ value, outline }: Text): string {
  return value ?? outline ?? GAP;
}

export function sequence(kind: Sequence["kind"], items: Items<Value>): Sequence {
  return { kind, cell: new MutableCell(items, joinItems) };
}

export function list(items: readonly Value[], complete = true): Sequence {
  return sequence("list", { items, complete });
}

/** The items that are known, and where there may be more, a sample that stands for those. */
export function listedOf<Item>(known: readonly Item[], complete: boolean, other: Item): Items<Item> {
  return { items: complete ? known : [...known, other], complete };
}

export function tuple(items: readonly Value[], complete = true): Sequence {
  return sequence("tuple", { items, complete });
}

export function dict(items: readonly (readonly [Value, Value])[], complete = true): Dict {
  return { kind: "dict", cell: new MutableCell({ items, complete }, joinEntries) };
}

export function isSequence(value: Value | undefined): value is Sequence {
  return value?.kind === "list" || value?.kind === "tuple" || value?.kind === "set";
}

/** Whether an argument was left out or given as None. */
export function isAbsent(value: Value | undefined): boolean {
  return value === undefined || value.kind === "none";
}

export function textOf(value: Value | undefined): string | undefined {
  return value?.kind === "str" ? value.value : undefined;
}

export function boolOf(value: Value | undefined): boolean | undefined {
  return value?.kind === "bool" ? value.value : undefined;
}

/** A known int or float. */
export function numberOf(value: Value | undefined): number | undefined {
  if (value?.kind === "float") return value.value;
  return value?.kind === "int" && value.value !== undefined ? Number(value.value) : undefined;
}

/** The items of a list, tuple or set, where all are listed. Any of them may be unknown. */
export function itemsOf(value: Value | undefined): readonly Value[] | undefined {
  return isSequence(value) && value.cell.content.complete ? value.cell.content.items : undefined;
}

export function entriesOf(value: Value | undefined): readonly (readonly [Value, Value])[] | undefined {
  return value?.kind === "dict" && value.cell.content.complete ? value.cell.content.items : undefined;
}

/** One known string or a sequence of them, as a list. */
export function textsOf(value: Value | undefined): string[] | undefined {
  const texts = (value?.kind === "str" ? [value] : itemsOf(value))?.map(textOf);
  return texts?.every((text) => text !== undefined) ? texts : undefined;
}

/** What is left of some items once their number and order are forgotten. */
export function samples<Item>(items: readonly Item[], length?: number): Items<Item> {
  const distinct = [...new Set(items)];
  const kept =
    distinct.length > MAX_SAMPLES ? [...distinct.slice(0, MAX_SAMPLES - 1), ...distinct.slice(-1)] : distinct;
  return { items: kept, complete: false, length };
}

export function lengthOf(content: Items<unknown>): number | undefined {
  return content.complete ? content.items.length : content.length;
}

/** A text that two values share only where they are equal, or undefined for one that is not wholly known. */
export function hashOf(value: Value, depth = 0): string | undefined {
  switch (value.kind) {
    case "none":
      return "None";
    case "bool":
      return value.value === undefined ? undefined : `#${Number(value.value)}`;
    case "int":
    case "float":
      return value.value === undefined || Number.isNaN(value.value) ? undefined : `#${value.value}`;
    case "str":
      return value.value === undefined ? undefined : `'${value.value}`;
    case "tuple": {
      const parts = depth < MAX_HASH_DEPTH ? itemsOf(value)?.map((item) => hashOf(item, depth + 1)) : undefined;
      return parts?.every((part) => part !== undefined) ? JSON.stringify(parts) : undefined;
    }
    default:
      return undefined;
  }
}

function joinItems(a: Items<Value>, b: Items<Value>, depth = 0): Items<Value> {
  if (a.complete && b.complete && a.items.length === b.items.length) {
    return { items: a.items.map((item, index) => join(item, b.items[index] ?? UNKNOWN, depth + 1)), complete: true };
  }
  return samples([...a.items, ...b.items], lengthOf(a) === lengthOf(b) ? lengthOf(a) : undefined);
}

function joinEntries(a: Dict["cell"]["content"], b: Dict["cell"]["content"], depth = 0): Dict["cell"]["content"] {
  const sameKeys =
    a.complete &&
    b.complete &&
    a.items.length === b.items.length &&
    a.items.every(([key], index) => hashOf(key) === hashOf(b.items[index]?.[0] ?? UNKNOWN));
  if (!sameKeys) return samples([...a.items, ...b.items]);
  return {
    items: a.items.map(([key, value], index) => [key, join(value, b.items[index]?.[1] ?? UNKNOWN, depth + 1)]),
    complete: true,
  };
}

/** What is known of a value that may be either. */
export function join(a: Value, b: Value, depth = 0): Value {
  if (a === b) return a;
  if (a.kind !== b.kind || depth > MAX_JOIN_DEPTH) return UNKNOWN;
  if (a.kind === "model") return a.join?.(b as typeof a) ?? UNKNOWN;
  if (isSequence(a)) return sequence(a.kind, joinItems(a.cell.content, (b as Sequence).cell.content, depth));
  if (a.kind === "dict") {
    const { items, complete } = joinEntries(a.cell.content, (b as Dict).cell.content, depth);
    return dict(items, complete);
  }
  if (a.kind === "scalar") {
    const other = b as typeof a;
    if (JSON.stringify(a.type) !== JSON.stringify(other.type)) return UNKNOWN;
    return a.text === other.text ? a : { ...a, text: undefined };
  }
  if (a.kind === "str") return outlineOf(a) === outlineOf(b as Text) ? a : str();
  if (!("value" in a)) return a;
  return Object.is(a.value, (b as typeof a).value) ? a : { kind: a.kind, value: undefined };
}

export function joinAll(values: readonly Value[]): Value {
  return values.length === 0 ? UNKNOWN : values.reduce((a, b) => join(a, b));
}
