import { DOUBLE, INT64, PRINTED, type Shape } from "../../values/shape";
import type { SelectionStep } from "./question";

/** The part of a type that questions depend on. `mixed` is an object column that holds several Python classes. */
export type StoredKind = "float" | "integer" | "text" | "binary" | "list" | "map" | "struct" | "mixed" | "scalar";

export function storedKind(shape: Shape): StoredKind {
  switch (shape.kind) {
    case "int":
      return "integer";
    case "uuid":
      return "binary";
    case "text":
      return shape.printed ? "scalar" : "text";
    case "struct":
      return shape.union === undefined ? "struct" : shape.union === true ? "scalar" : "mixed";
    case "float":
    case "binary":
    case "list":
    case "map":
      return shape.kind;
    default:
      return "scalar";
  }
}

/** The shape of the values that a step of a selection leads to. */
export function shapeAfter(shape: Shape, step: SelectionStep): Shape {
  const fields = shape.kind === "struct" ? shape.fields : [];
  switch (step.to) {
    case "field":
      return (storedKind(shape) === "struct" && fields[step.index]?.shape) || PRINTED;
    case "element":
      return shape.kind === "list" ? shape.element : PRINTED;
    case "key":
    case "value":
      return shape.kind === "map" ? shape[step.to] : PRINTED;
    case "length":
      return INT64;
    case "parsed":
      return step.as === "integer" ? INT64 : step.as === "double" ? DOUBLE : PRINTED;
    case "instances":
      return storedKind(shape) === "mixed" ? (fields.find(({ name }) => name === step.of)?.shape ?? PRINTED) : shape;
  }
}
