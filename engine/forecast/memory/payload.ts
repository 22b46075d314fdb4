import { childTypes, type SparkType, UNKNOWN } from "../../schema/spark-type";
import type { Values } from "../facts/values";
import { exactly, howMany, orNothing, type Size, scaled, sumOf, totalOf } from "./size";

/** The counts and sizes that decide the cost of converting a column, including its nested values. */
export interface Payload {
  /** Its size as Arrow arrays, without validity bits. */
  arrow: Size;
  /** Text and binary bytes alone. */
  text: Size;
  slots: Size;
  /** The values inside a list, map or struct, containers included. Without Arrow each becomes a Python object. */
  nestedObjects: Size;
  /** The nested values that become Python objects even with Arrow: all except numbers in a list. */
  boxed: Size;
  /** The text and binary bytes that lie inside a list, map or struct. */
  nestedText: Size;
  lists: Size;
  /** Spark's converters copy every struct, map and binary value. */
  structs: Size;
  mapEntries: Size;
  binaries: Size;
}

const ARROW_WIDTHS: Partial<Record<SparkType["kind"], number>> = {
  void: 0,
  boolean: 1 / 8,
  tinyint: 1,
  smallint: 2,
  int: 4,
  float: 4,
  date: 4,
  yearmonth: 4,
  decimal: 16,
  struct: 0,
  // Offsets.
  string: 4,
  binary: 4,
  array: 4,
  map: 4,
};

const UNBOXED_ITEMS: SparkType["kind"][] = ["boolean", "tinyint", "smallint", "int", "bigint", "float", "double"];

/** `slots` is the number of places for a value, null or not. */
export function payloadOf(values: Values, type: SparkType, slots: Size): Payload {
  const hasBytes =
    (values.stored === "text" || values.stored === "binary") && ["string", "binary", "unknown"].includes(type.kind);
  const text = hasBytes ? values.present().total("bytes") : exactly(0);
  const types = childTypes(type);
  const inner = values.children().map((child, index) => {
    const childSlots = values.stored === "list" || values.stored === "map" ? orNothing(howMany(child.all())) : slots;
    return payloadOf(child, types[index] ?? UNKNOWN, childSlots);
  });
  const inside = (amount: keyof Payload): Size => totalOf(inner.map((part) => part[amount]));
  const ownIf = (stored: Values["stored"], amount: Size): Size => (values.stored === stored ? amount : exactly(0));
  const unboxed = type.kind === "array" && UNBOXED_ITEMS.includes(type.element.kind);
  return {
    arrow: sumOf(scaled(slots, ARROW_WIDTHS[type.kind] ?? 8), text, inside("arrow")),
    text: sumOf(text, inside("text")),
    slots,
    nestedObjects: sumOf(inside("slots"), inside("nestedObjects")),
    boxed: unboxed ? exactly(0) : sumOf(inside("slots"), inside("boxed")),
    nestedText: inside("text"),
    lists: sumOf(ownIf("list", slots), inside("lists")),
    structs: sumOf(ownIf("struct", slots), ownIf("map", slots), inside("structs")),
    mapEntries: sumOf(ownIf("map", inner[0]?.slots), inside("mapEntries")),
    binaries: sumOf(type.kind === "binary" ? slots : exactly(0), inside("binaries")),
  };
}
