import { type ArrowType, formatArrowType, valueType } from "../schema/arrow-type";
import type { FrameSchema } from "../schema/frame-schema";
import { formatPandasType } from "../schema/pandas-type";
import { isSparkInteger, knownSparkType, type SparkType, sparkParts, UNKNOWN } from "../schema/spark-type";
import type { Conversion, ConvertedColumn } from "./conversion";
import { declaredType } from "./formats/registry";
import type { TypeRow } from "./report";

/** The nested parts of a type by name, whichever system it belongs to. */
type Parts<Type> = [name: string, type: Type][];

function arrowParts(stored: ArrowType): Parts<ArrowType> {
  const type = valueType(stored);
  if (type.kind === "list" || type.kind === "fixedList") return [["element", type.element.type]];
  if (type.kind === "map")
    return [
      ["key", type.key.type],
      ["value", type.value.type],
    ];
  return type.kind === "struct" || type.kind === "union" ? type.fields.map((field) => [field.name, field.type]) : [];
}

const ARROW_OF_SPARK: Partial<Record<SparkType["kind"], string>> = {
  void: "null",
  boolean: "bool",
  tinyint: "int8",
  smallint: "int16",
  int: "int32",
  bigint: "int64",
  float: "float",
  double: "double",
  string: "string",
  binary: "binary",
  date: "date32[day]",
  time: "time64[ns]",
  timestamp: "timestamp[us, tz=UTC]",
  timestamp_ntz: "timestamp[us]",
  daytime: "duration[us]",
};

/** The Arrow type in which Spark carries one of its own. */
function carriedAs(type: SparkType): string | null {
  if (type.kind === "decimal") return `decimal128(${type.precision}, ${type.scale})`;
  const parts = sparkParts(type).map(([name, part]) => ({ name, arrow: carriedAs(part) }));
  if (parts.some((part) => part.arrow === null)) return null;
  if (type.kind === "map") return `map<${parts.map((part) => part.arrow).join(", ")}>`;
  if (type.kind !== "array" && type.kind !== "struct") return ARROW_OF_SPARK[type.kind] ?? null;
  return `${type.kind === "array" ? "list" : "struct"}<${parts.map(({ name, arrow }) => `${name}: ${arrow}`).join(", ")}>`;
}

const PYTHON_OF_SPARK: Partial<Record<SparkType["kind"], string>> = {
  void: "None",
  boolean: "bool",
  float: "float",
  double: "float",
  string: "str",
  binary: "bytes",
  decimal: "Decimal",
  date: "date",
  time: "time",
  timestamp: "Timestamp",
  timestamp_ntz: "Timestamp",
  daytime: "timedelta",
  map: "dict",
};

export interface Nested {
  path: Conversion["path"];
  /** The labels of the nested integers that become floats. */
  floats: ReadonlySet<string>;
}

/** A nested value has no dtype, so its row names its Python class. */
function pythonClass(type: SparkType, label: string, { path, floats }: Nested): string | null {
  if (floats.has(label)) return "float";
  if (isSparkInteger(type)) return "int";
  if (type.kind === "array") return path === "arrow" ? "ndarray" : "list";
  if (type.kind === "struct") return path === "arrow" ? "dict" : "Row";
  return PYTHON_OF_SPARK[type.kind] ?? null;
}

function nestedRows(spark: SparkType, arrow: ArrowType | undefined, label: string, nested: Nested): TypeRow[] {
  const stored = new Map(arrow ? arrowParts(arrow) : []);
  const own = sparkParts(spark);
  const parts: Parts<SparkType> = own.length > 0 ? own : [...stored.keys()].map((name) => [name, UNKNOWN]);
  return parts.map(([name, type]) => {
    const storedType = stored.get(name);
    return {
      name,
      arrow: storedType ? formatArrowType(storedType) : carriedAs(type),
      spark: knownSparkType(type),
      pandas: pythonClass(type, `${label}.${name}`, nested),
      fields: nestedRows(type, storedType, `${label}.${name}`, nested),
    };
  });
}

/**
 * A column's three types. The Arrow type is the stored type if there is one, otherwise the type used for the transfer.
 */
export function typeRowOf(
  { name, spark, pandas, values }: ConvertedColumn,
  schema: FrameSchema,
  nested: Nested,
): TypeRow {
  const stored = declaredType(schema, values.source);
  return {
    name,
    spark: knownSparkType(spark),
    pandas: formatPandasType(pandas),
    arrow: stored ? formatArrowType(stored) : carriedAs(spark),
    fields: nestedRows(spark, stored, values.column, nested),
  };
}
