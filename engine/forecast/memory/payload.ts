import { childTypes, type SparkType, UNKNOWN } from "../../schema/spark-type";
import type { Values } from "../facts/values";
import { exactly, howMany, orNothing, type Size, scaled, sumOf, totalOf } from "./size";

/** What a column holds, nested values included, in the terms that the cost of moving it depends on. */
export interface Payload {
  /** Its size as Arrow arrays, without validity bits. */
  arrow: Size;
  /** Text and binary bytes alone. */
  text: Size;
  /** How many values, containers included, become Python objects of their own without Arrow. */
  objects: Size;
  /** Of those, the ones that lie inside a list, map or struct. */
  nestedObjects: Size;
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
  const nestedObjects = totalOf(inner.map((part) => part.objects));
  return {
    arrow: sumOf(scaled(slots, ARROW_WIDTHS[type.kind] ?? 8), text, ...inner.map((part) => part.arrow)),
    text: sumOf(text, ...inner.map((part) => part.text)),
    objects: sumOf(slots, nestedObjects),
    nestedObjects,
  };
}
