import { isDeepStrictEqual } from "node:util";
import {
  clock,
  DOUBLE,
  INT64,
  isWideDecimal,
  LONG_INTEGER,
  MAX_SQL_DIGITS,
  type Shape,
  type ShapeField,
  storedName,
  TEXT,
  UNTYPED_TEXT,
} from "./shape";

/** The shape in which a file's values are queried, which differs only for INT96. */
export function queried(shape: Shape): Shape {
  switch (shape.kind) {
    case "clock":
      if (shape.storedAs === "INT96 as BLOB") return { ...shape, storedAs: "DECIMAL(38,0)" };
      return shape.storedAs === "INT96 as TIMESTAMP" ? { ...shape, storedAs: "TIMESTAMPTZ" } : shape;
    case "list":
      return { ...shape, element: queried(shape.element) };
    case "map": {
      const same = { ...shape, key: queried(shape.key), value: queried(shape.value) };
      return isDeepStrictEqual(same, shape) ? shape : { ...same, native: false };
    }
    case "struct":
      return { ...shape, fields: shape.fields.map((field) => ({ ...field, shape: queried(field.shape) })) };
    default:
      return shape;
  }
}

/** Fields match by name. But files may shred a variant as different types, which must not be merged into text. */
export function isSameField(a: ShapeField, b: ShapeField): boolean {
  if (a.name !== b.name) return false;
  if (a.name !== "typed_value") return true;
  const mergesExactly = ["int", "list", "struct"].includes(a.shape.kind);
  return mergesExactly ? a.shape.kind === b.shape.kind : isDeepStrictEqual(queried(a.shape), queried(b.shape));
}

function unifyFields(first: readonly ShapeField[], second: readonly ShapeField[]): ShapeField[] {
  const find = (fields: readonly ShapeField[], wanted: ShapeField): ShapeField | undefined =>
    fields.find((field) => isSameField(field, wanted));
  return [...first, ...second.filter((field) => !find(first, field))].map((field, index) => ({
    name: field.name,
    stored: storedName(index),
    shape: unify(field.shape, find(second, field)?.shape ?? field.shape),
  }));
}

/** A shape that holds the values of both without loss, for a column whose type differs between files. */
export function unify(a: Shape, b: Shape): Shape {
  if (b.kind === "null" || isDeepStrictEqual(a, b)) return a;
  if (a.kind === "null") return b;
  if (a.kind === "int" && b.kind === "int") {
    return [a, b].some(({ bits, signed }) => bits === 64 && !signed) ? LONG_INTEGER : INT64;
  }
  if (a.kind === "float" && b.kind === "float") return DOUBLE;
  if (a.kind === "decimal" && b.kind === "decimal") {
    const scale = Math.max(a.scale, b.scale);
    const precision = Math.max(a.precision - a.scale, b.precision - b.scale) + scale;
    if (precision <= MAX_SQL_DIGITS) return { kind: "decimal", precision, scale };
    if (a.scale === b.scale && isWideDecimal(a) && isWideDecimal(b)) return { ...a, precision };
  }
  if (a.kind === "clock" && b.kind === "clock" && a.shows === b.shows && (a.zone === null) === (b.zone === null)) {
    return a.storedAs === b.storedAs && a.unit === b.unit ? a : clock(a.shows, "ns", "DECIMAL(38,0)", a.zone);
  }
  if (a.kind === "list" && b.kind === "list") return { kind: "list", element: unify(a.element, b.element) };
  if (a.kind === "map" && b.kind === "map") {
    return { kind: "map", key: unify(a.key, b.key), value: unify(a.value, b.value), native: false };
  }
  if (a.kind === "struct" && b.kind === "struct") return { kind: "struct", fields: unifyFields(a.fields, b.fields) };
  return [a, b].every(({ kind }) => kind === "text") ? TEXT : UNTYPED_TEXT;
}
