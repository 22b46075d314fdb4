import { ARROW_STRING, type ArrowField, type ArrowType } from "../schema/arrow-type";
import { MAX_SQL_DIGITS, type Shape } from "./shape";

export const UUID_TYPE: ArrowType = {
  kind: "extension",
  name: "arrow.uuid",
  storage: { kind: "fixedBinary", bytes: 16 },
  metadata: "",
};

export function decimalType(precision: number, scale: number): ArrowType {
  return { kind: "decimal", bits: precision > MAX_SQL_DIGITS ? 256 : 128, precision, scale };
}

/** The Arrow type of values that no file declares: typed text, or a column whose type differs between files. */
export function typeOfShape(shape: Shape): ArrowType {
  const field = (name: string, inner: Shape): ArrowField => ({ name, type: typeOfShape(inner), nullable: true });
  switch (shape.kind) {
    case "null":
    case "bool":
      return { kind: shape.kind };
    case "int":
    case "float":
      return shape;
    case "decimal":
      return decimalType(shape.precision, shape.scale);
    case "text":
    case "json":
      return ARROW_STRING;
    case "binary":
      return { kind: "binary", layout: "plain" };
    case "uuid":
      return UUID_TYPE;
    case "clock": {
      const { shows, unit, zone } = shape;
      if (shows === "date" || unit === "day") return { kind: "date", bits: 32 };
      return shows === "timestamp" ? { kind: shows, unit, zone } : { kind: shows, unit };
    }
    case "list":
      return { kind: "list", layout: "plain", element: field("item", shape.element) };
    case "map":
      return { kind: "map", key: { ...field("key", shape.key), nullable: false }, value: field("value", shape.value) };
    case "struct":
      return { kind: "struct", fields: shape.fields.map(({ name, shape: inner }) => field(name, inner)) };
  }
}
