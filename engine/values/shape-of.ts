import type { ArrowType } from "../schema/arrow-type";
import type { FrameSchema } from "../schema/frame-schema";
import type { PandasType, PythonType } from "../schema/pandas-type";
import { isSparkInteger, SPARK_INTEGER_BITS, type SparkType } from "../schema/spark-type";
import { clock, DOUBLE, INT64, LONG_INTEGER, MAX_SQL_DIGITS, PRINTED, type Shape, storedName, TEXT } from "./shape";

/** The shape of the values of each library's types. */

function structOf<Field extends { name: string }>(
  fields: readonly Field[],
  shapeOf: (field: Field) => Shape,
): Shape & { kind: "struct" } {
  return {
    kind: "struct",
    fields: fields.map((field, index) => ({ name: field.name, stored: storedName(index), shape: shapeOf(field) })),
  };
}

function mapOf(key: Shape, value: Shape): Shape {
  return { kind: "map", key, value, native: false };
}

export function shapeOfArrow(type: ArrowType): Shape {
  switch (type.kind) {
    case "null":
    case "bool":
    case "int":
    case "float":
      return type;
    case "decimal": {
      // DuckDB has no scale below 0 or above the precision, so those are stored as the wide ones are.
      const usual = type.scale >= 0 && type.scale <= type.precision;
      return {
        kind: "decimal",
        precision: usual ? type.precision : Math.max(type.precision, MAX_SQL_DIGITS + 1),
        scale: type.scale,
      };
    }
    case "string":
      return TEXT;
    case "interval":
      return PRINTED;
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
      return { kind: "list", element: shapeOfArrow(type.element.type) };
    case "map":
      return mapOf(shapeOfArrow(type.key.type), shapeOfArrow(type.value.type));
    case "struct":
    case "union": {
      const struct = structOf(type.fields, (field) => shapeOfArrow(field.type));
      return type.kind === "union" ? { ...struct, union: true } : struct;
    }
    case "dictionary":
      return shapeOfArrow(type.values);
    case "extension": {
      const { name, storage } = type;
      return name === "arrow.uuid" && storage.kind === "fixedBinary" && storage.bytes === 16
        ? { kind: "uuid" }
        : shapeOfArrow(storage);
    }
  }
}

const SPARK_SHAPES: Partial<Record<SparkType["kind"], Shape>> = {
  void: { kind: "null" },
  boolean: { kind: "bool" },
  binary: { kind: "binary" },
  float: { kind: "float", bits: 32 },
  double: DOUBLE,
  string: TEXT,
  char: TEXT,
  varchar: TEXT,
  date: clock("date", "day", "INTEGER"),
  timestamp: clock("timestamp", "us", "BIGINT", "UTC"),
  timestamp_ntz: clock("timestamp", "us", "BIGINT"),
  time: clock("time", "us", "BIGINT"),
  daytime: clock("duration", "us", "BIGINT"),
};

export function shapeOfSpark(type: SparkType): Shape {
  if (isSparkInteger(type)) return { kind: "int", bits: SPARK_INTEGER_BITS[type.kind], signed: true };
  if (type.kind === "array") return { kind: "list", element: shapeOfSpark(type.element) };
  if (type.kind === "map") return mapOf(shapeOfSpark(type.key), shapeOfSpark(type.value));
  if (type.kind === "struct") return structOf(type.fields, (field) => shapeOfSpark(field.type));
  return type.kind === "decimal" ? type : (SPARK_SHAPES[type.kind] ?? PRINTED);
}

const CLASS_SHAPES: Partial<Record<PythonType["kind"], Shape>> = {
  bool: { kind: "bool" },
  int: INT64,
  float: DOUBLE,
  decimal: LONG_INTEGER,
  str: TEXT,
  bytes: { kind: "binary" },
  date: clock("date", "day", "INTEGER"),
  time: clock("time", "us", "BIGINT"),
  timedelta: clock("duration", "us", "BIGINT"),
};

function shapeOfClass(type: PythonType): Shape {
  switch (type.kind) {
    case "list":
    case "tuple":
      return { kind: "list", element: shapeOfClasses(type.items) };
    case "ndarray":
      return { kind: "list", element: shapeOfPandas(type.items) };
    case "pairs":
      return mapOf(shapeOfClasses(type.keys), shapeOfClasses(type.values));
    case "dict":
      return structOf(type.fields, ({ holds }) => shapeOfClasses(holds));
    case "datetime":
      return clock("timestamp", "ns", "BIGINT", type.zone);
    default:
      return CLASS_SHAPES[type.kind] ?? PRINTED;
  }
}

function shapeOfClasses(holds: readonly PythonType[]): Shape {
  if (holds.length <= 1) return holds[0] ? shapeOfClass(holds[0]) : PRINTED;
  const classes = [...new Map(holds.map((type) => [type.kind, { name: type.kind, type }])).values()];
  return { ...structOf(classes, ({ type }) => shapeOfClass(type)), union: "of Python classes" };
}

export function shapeOfPandas(type: PandasType): Shape {
  switch (type.kind) {
    case "bool":
    case "int":
    case "float":
      return type;
    case "str":
      return TEXT;
    case "datetime":
      return clock("timestamp", type.unit, "BIGINT", type.zone);
    case "timedelta":
      return clock("duration", type.unit, "BIGINT");
    case "category":
      return shapeOfPandas(type.categories);
    case "arrow":
      return shapeOfArrow(type.type);
    default:
      return type.kind === "object" ? shapeOfClasses(type.holds ?? []) : PRINTED;
  }
}

/** A column with no type of its own, as in a CSV file, holds text. */
export function shapeOfColumn(schema: FrameSchema, place: number): Shape {
  if (schema.origin === "spark") return shapeOfSpark(schema.columns[place]?.type ?? { kind: "unknown" });
  if (schema.origin === "pandas") return shapeOfPandas(schema.columns[place]?.type ?? { kind: "unknown" });
  const column = schema.columns[place];
  return column && "type" in column ? shapeOfArrow(column.type) : TEXT;
}
