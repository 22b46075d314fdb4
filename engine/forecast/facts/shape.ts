import { type ArrowType, valueType } from "../../schema/arrow-type";
import type { FrameSchema } from "../../schema/frame-schema";
import type { PandasType, PythonType } from "../../schema/pandas-type";
import type { SparkType } from "../../schema/spark-type";
import type { Step } from "./question";

/** As much of a stored type as questions depend on, whichever system it comes from. */
export type Shape =
  | { kind: "float" | "integer" | "text" | "binary" | "scalar" }
  | { kind: "list"; element: Shape }
  | { kind: "map"; key: Shape; value: Shape }
  | { kind: "struct"; fields: { name: string; shape: Shape }[] }
  | { kind: "mixed"; classes: Map<string, Shape> };

const SCALAR: Shape = { kind: "scalar" };

const LEAVES = new Map<string, Shape>([
  ...["float", "double"].map((kind) => [kind, { kind: "float" }] as const),
  ...["tinyint", "smallint", "int", "bigint", "integer"].map((kind) => [kind, { kind: "integer" }] as const),
  ...["string", "str", "char", "varchar"].map((kind) => [kind, { kind: "text" }] as const),
  ...["binary", "fixedBinary", "bytes"].map((kind) => [kind, { kind: "binary" }] as const),
]);

function leaf(kind: string): Shape {
  return LEAVES.get(kind) ?? SCALAR;
}

function ofArrow(stored: ArrowType): Shape {
  const type = valueType(stored);
  if (type.kind === "list" || type.kind === "fixedList") return { kind: "list", element: ofArrow(type.element.type) };
  if (type.kind === "map") return { kind: "map", key: ofArrow(type.key.type), value: ofArrow(type.value.type) };
  if (type.kind !== "struct") return leaf(type.kind);
  return { kind: "struct", fields: type.fields.map(({ name, type }) => ({ name, shape: ofArrow(type) })) };
}

function ofSpark(type: SparkType): Shape {
  if (type.kind === "array") return { kind: "list", element: ofSpark(type.element) };
  if (type.kind === "map") return { kind: "map", key: ofSpark(type.key), value: ofSpark(type.value) };
  if (type.kind !== "struct") return leaf(type.kind);
  return { kind: "struct", fields: type.fields.map(({ name, type }) => ({ name, shape: ofSpark(type) })) };
}

function ofClass(type: PythonType): Shape {
  switch (type.kind) {
    case "list":
    case "tuple":
      return { kind: "list", element: ofClasses(type.items) };
    case "ndarray":
      return { kind: "list", element: ofPandas(type.items) };
    case "pairs":
      return { kind: "map", key: ofClasses(type.keys), value: ofClasses(type.values) };
    case "dict":
      return { kind: "struct", fields: type.fields.map(({ name, holds }) => ({ name, shape: ofClasses(holds) })) };
    default:
      return leaf(type.kind);
  }
}

function ofClasses(holds: PythonType[]): Shape {
  if (holds.length > 1) return { kind: "mixed", classes: new Map(holds.map((type) => [type.kind, ofClass(type)])) };
  return holds[0] ? ofClass(holds[0]) : SCALAR;
}

function ofPandas(type: PandasType): Shape {
  if (type.kind === "object") return ofClasses(type.holds ?? []);
  if (type.kind === "category") return ofPandas(type.categories);
  return type.kind === "arrow" ? ofArrow(type.type) : leaf(type.kind);
}

export function shapeOf(schema: FrameSchema, column: number): Shape {
  if (schema.origin === "csv") return leaf("string");
  if (schema.origin === "spark") return ofSpark(schema.columns[column]?.type ?? { kind: "unknown" });
  if (schema.origin === "pandas") return ofPandas(schema.columns[column]?.type ?? { kind: "unknown" });
  return ofArrow(schema.columns[column]?.type ?? { kind: "null" });
}

export function shapeAfter(shape: Shape, step: Step): Shape {
  switch (step.to) {
    case "field":
      return (shape.kind === "struct" && shape.fields[step.index]?.shape) || SCALAR;
    case "element":
      return shape.kind === "list" ? shape.element : SCALAR;
    case "key":
    case "value":
      return shape.kind === "map" ? shape[step.to] : SCALAR;
    case "length":
      return leaf("integer");
    case "parsed":
      return leaf(step.as);
    case "instances":
      return shape.kind === "mixed" ? (shape.classes.get(step.of) ?? SCALAR) : shape;
  }
}
