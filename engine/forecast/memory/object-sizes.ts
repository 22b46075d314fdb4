import type { PythonType } from "../../schema/pandas-type";
import type { MissingMarker } from "../facts/question";
import type { Profile } from "../profile";

/** How the objects of a column are built, as far as their size depends on it. */
export type ObjectLayout =
  | { kind: "bool" | "int" | "float" | "str" | "bytes" | "bytearray" | "decimal" | "date" | "time" | "datetime" }
  | { kind: "timedelta" | "instance" | "tuple" }
  /** A list may have spare capacity, depending on how it was filled. */
  | { kind: "exactList" | "appendedList" | "unpickledList" }
  /** `ndarray` is a view of a shared buffer, which pandas does not count; `rebuiltArray` owns its items. */
  | { kind: "ndarray" | "rebuiltArray"; itemBytes: number }
  /** Arrays of equal arrays, which NumPy rebuilds in two dimensions. */
  | { kind: "matrix" }
  | { kind: "dict" | "row"; fields: number }
  | { kind: "map"; textKeys: boolean };

export function pythonMinor(profile: Profile): number {
  return Number(profile.python.split(".")[1]);
}

// Each figure is `sys.getsizeof` in 64-bit CPython, which is what `memory_usage(deep=True)` adds up.
export const MARKER_BYTES: Record<MissingMarker, number> = { None: 16, NaN: 24, NA: 56, NaT: 96 };
const FIXED_BYTES = { float: 24, date: 32, time: 40, datetime: 48, timedelta: 40, instance: 56 };
export const ARRAY_HEADER = 112;
export const FURTHER_DIMENSION = 16;
const LIST_HEADER = 56;
const TUPLE_HEADER = 40;

/** A string's header and terminator, for ASCII and for each wider form. */
export function stringOverheads(minor: number): [ascii: number, latin1: number, twoByte: number, fourByte: number] {
  return minor >= 12 ? [41, 57, 58, 60] : [49, 73, 74, 76];
}

export function dictBytes(entries: number, textKeys: boolean, minor: number): number {
  if (entries === 0) return 64;
  let slots = 8;
  while (Math.floor((slots * 2) / 3) < entries) slots *= 2;
  const index = slots * (slots <= 128 ? 1 : slots <= 32_768 ? 2 : 4);
  return (minor >= 11 ? 96 : 104) + index + Math.floor((slots * 2) / 3) * (textKeys && minor >= 11 ? 16 : 24);
}

/** The room that CPython gives a list that grows from one length to another. */
function grownCapacity(from: number, to: number): number {
  const generous = (to + (to >> 3) + 6) & ~3;
  return to - from > generous - to ? (to + 3) & ~3 : generous;
}

function appendedCapacity(length: number): number {
  let capacity = 0;
  while (capacity < length) capacity = grownCapacity(capacity, capacity + 1);
  return capacity;
}

/** The size of one object that is the same for every value, or undefined if it depends on the value. */
export function fixedObjectBytes(layout: ObjectLayout, minor: number): number | undefined {
  if (layout.kind === "decimal") return minor >= 13 ? 120 : 104;
  if (layout.kind === "dict") return dictBytes(layout.fields, true, minor);
  if (layout.kind === "row") return TUPLE_HEADER + 8 + 8 * layout.fields;
  if (layout.kind === "ndarray") return ARRAY_HEADER;
  return FIXED_BYTES[layout.kind as keyof typeof FIXED_BYTES];
}

/** The size of a container with this many items, without the items' own objects. */
export function containerBytes(layout: ObjectLayout, length: number, minor: number): number {
  switch (layout.kind) {
    case "map":
      return dictBytes(length, layout.textKeys, minor);
    case "rebuiltArray":
      return ARRAY_HEADER + layout.itemBytes * length;
    case "tuple":
      return TUPLE_HEADER + 8 * length;
    case "appendedList":
      return LIST_HEADER + 8 * appendedCapacity(length);
    case "unpickledList":
      return LIST_HEADER + 8 * (length === 0 ? 0 : grownCapacity(0, length));
    default:
      return LIST_HEADER + 8 * length;
  }
}

/** The layout of the objects that a frame holds before it is converted. */
export function layoutOf(type: PythonType): ObjectLayout {
  switch (type.kind) {
    case "list":
      return { kind: "appendedList" };
    case "pairs":
      return { kind: "exactList" };
    case "ndarray":
      return { kind: "ndarray", itemBytes: 8 };
    case "dict":
      return { kind: "dict", fields: type.fields.length };
    case "other":
      return { kind: "instance" };
    default:
      return { kind: type.kind };
  }
}
