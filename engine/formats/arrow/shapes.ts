import type { ArrowType } from "../../schema/arrow-type";
import { clock, MAX_SQL_DIGITS, type Shape, storedName, TEXT } from "../../values/shape";

/** The shape in which values of an Arrow type are handed to DuckDB. */
export function shapeOf(type: ArrowType): Shape {
  switch (type.kind) {
    case "null":
    case "bool":
    case "int":
    case "float":
      return type;
    case "decimal": {
      // DuckDB has no scale below 0 or above the precision, so those are held as the wide ones are.
      const usual = type.scale >= 0 && type.scale <= type.precision;
      return {
        kind: "decimal",
        precision: usual ? type.precision : Math.max(type.precision, MAX_SQL_DIGITS + 1),
        scale: type.scale,
      };
    }
    case "string":
    case "interval":
      return TEXT;
    case "binary":
    case "fixedBinary":
      return { kind: "binary" };
    case "date":
      return type.bits === 32 ? clock("date", "day", "INTEGER") : clock("date", "ms", "BIGINT");
    case "time":
      return clock("time", type.unit, type.unit === "s" || type.unit === "ms" ? "INTEGER" : "BIGINT");
    case "duration":
      return clock("duration", type.unit, "BIGINT");
    case "timestamp":
      return clock("timestamp", type.unit, "BIGINT", type.zone);
    case "list":
    case "fixedList":
      return { kind: "list", element: shapeOf(type.element.type) };
    case "map":
      return { kind: "map", key: shapeOf(type.key.type), value: shapeOf(type.value.type), native: false };
    case "struct":
    case "union": {
      const fields = type.fields.map(({ name, type: inner }, index) => ({
        name,
        stored: storedName(index),
        shape: shapeOf(inner),
      }));
      return type.kind === "union" ? { kind: "struct", fields, union: true } : { kind: "struct", fields };
    }
    case "dictionary":
      return shapeOf(type.values);
    case "extension": {
      const { name, storage } = type;
      return name === "arrow.uuid" && storage.kind === "fixedBinary" && storage.bytes === 16
        ? { kind: "uuid" }
        : shapeOf(storage);
    }
  }
}
