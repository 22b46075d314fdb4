export type SparkIntegerKind = "tinyint" | "smallint" | "int" | "bigint";

export type SparkPlainKind =
  | SparkIntegerKind
  | "void"
  | "boolean"
  | "float"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "timestamp_ntz"
  | "variant"
  /** The calendar interval, which mixes months, days and microseconds. */
  | "interval";

export type DayTimeUnit = "day" | "hour" | "minute" | "second";
export type YearMonthUnit = "year" | "month";

export type SparkType =
  | { kind: SparkPlainKind }
  | { kind: "decimal"; precision: number; scale: number }
  | { kind: "char" | "varchar"; length: number }
  | { kind: "time"; precision: number }
  | { kind: "daytime"; from: DayTimeUnit; to: DayTimeUnit }
  | { kind: "yearmonth"; from: YearMonthUnit; to: YearMonthUnit }
  | { kind: "array"; element: SparkType; containsNull: boolean }
  | { kind: "map"; key: SparkType; value: SparkType; valueContainsNull: boolean }
  | { kind: "struct"; fields: SparkField[] }
  /** A type that we can name but not look into, such as `vector` or `geometry(4326)`. `mllib` marks the older vectors. */
  | { kind: "opaque"; name: string; mllib?: true }
  | { kind: "unknown" };

export interface SparkField {
  name: string;
  type: SparkType;
  nullable: boolean;
}

/** Also used as a pandas type. */
export const UNKNOWN = { kind: "unknown" } as const;

export const SPARK_INTEGER_BITS: Record<SparkIntegerKind, 8 | 16 | 32 | 64> = {
  tinyint: 8,
  smallint: 16,
  int: 32,
  bigint: 64,
};

const INTEGER_KINDS = { 8: "tinyint", 16: "smallint", 32: "int", 64: "bigint" } as const;

export const DAY_TO_SECOND: SparkType = { kind: "daytime", from: "day", to: "second" };

export function isSparkInteger(type: SparkType): type is { kind: SparkIntegerKind } {
  return Object.hasOwn(SPARK_INTEGER_BITS, type.kind);
}

export function sparkInteger(bits: 8 | 16 | 32 | 64): SparkType {
  return { kind: INTEGER_KINDS[bits] };
}

export function sparkArray(element: SparkType): SparkType {
  return { kind: "array", element, containsNull: true };
}

export function sparkMap(key: SparkType, value: SparkType): SparkType {
  return { kind: "map", key, value, valueContainsNull: true };
}

export function sparkField(name: string, type: SparkType): SparkField {
  return { name, type, nullable: true };
}

/** The types directly inside a type, each under its name in a path such as `items.element.id`. */
export function sparkParts(type: SparkType): [name: string, type: SparkType][] {
  if (type.kind === "array") return [["element", type.element]];
  if (type.kind === "map")
    return [
      ["key", type.key],
      ["value", type.value],
    ];
  return type.kind === "struct" ? type.fields.map((field) => [field.name, field.type]) : [];
}

export function childTypes(type: SparkType): SparkType[] {
  return sparkParts(type).map(([, child]) => child);
}

/** Whether the type, or any type nested in it, passes the test. */
export function containsType(type: SparkType, test: (type: SparkType) => boolean): boolean {
  return test(type) || childTypes(type).some((child) => containsType(child, test));
}

/** Formats a type as `DataFrame.dtypes` does, with `?` for each unknown part. */
export function formatSparkType(type: SparkType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "char":
    case "varchar":
      return `${type.kind}(${type.length})`;
    case "time":
      return `time(${type.precision})`;
    case "daytime":
    case "yearmonth":
      return type.from === type.to ? `interval ${type.from}` : `interval ${type.from} to ${type.to}`;
    case "array":
      return `array<${formatSparkType(type.element)}>`;
    case "map":
      return `map<${formatSparkType(type.key)},${formatSparkType(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${field.name}:${formatSparkType(field.type)}`).join(",")}>`;
    case "opaque":
      return type.name;
    case "unknown":
      return "?";
    default:
      return type.kind;
  }
}

/** The type as text, or null if any part of it is unknown. */
export function knownSparkType(type: SparkType): string | null {
  return containsType(type, (part) => part.kind === "unknown") ? null : formatSparkType(type);
}
