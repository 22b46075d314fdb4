import { InputError } from "../../../errors";
import { parseDdl, parseSparkType } from "../../../schema/ddl";
import { childTypes, containsType, isSparkInteger, type SparkType } from "../../../schema/spark-type";

export const UNTYPED: SparkType = { kind: "unknown" };
export const VOID: SparkType = { kind: "void" };
export const BOOLEAN: SparkType = { kind: "boolean" };
export const TINYINT: SparkType = { kind: "tinyint" };
export const SMALLINT: SparkType = { kind: "smallint" };
export const INT: SparkType = { kind: "int" };
export const BIGINT: SparkType = { kind: "bigint" };
export const FLOAT: SparkType = { kind: "float" };
export const DOUBLE: SparkType = { kind: "double" };
export const STRING: SparkType = { kind: "string" };
export const BINARY: SparkType = { kind: "binary" };
export const DATE: SparkType = { kind: "date" };
export const TIMESTAMP: SparkType = { kind: "timestamp" };
export const TIMESTAMP_NTZ: SparkType = { kind: "timestamp_ntz" };
export const VARIANT: SparkType = { kind: "variant" };
export const CALENDAR_INTERVAL: SparkType = { kind: "interval" };
export const YEAR_TO_MONTH: SparkType = { kind: "yearmonth", from: "year", to: "month" };

export type Decimal = Extract<SparkType, { kind: "decimal" }>;

export const MAX_DIGITS = 38;

export function decimal(precision: number, scale: number): Decimal {
  return { kind: "decimal", precision: Math.min(precision, MAX_DIGITS), scale: Math.min(scale, MAX_DIGITS) };
}

export function isFloating(type: SparkType): boolean {
  return type.kind === "float" || type.kind === "double";
}

export function isNumeric(type: SparkType): boolean {
  return isSparkInteger(type) || isFloating(type) || type.kind === "decimal";
}

export function isDatetime(type: SparkType): boolean {
  return type.kind === "date" || type.kind === "timestamp" || type.kind === "timestamp_ntz";
}

export function isInterval(type: SparkType): boolean {
  return type.kind === "daytime" || type.kind === "yearmonth" || type.kind === "interval";
}

export function isNested(type: SparkType): boolean {
  return type.kind === "array" || type.kind === "map" || type.kind === "struct";
}

/** Whether nothing can be said of how the type behaves. */
export function isUnknownOrOpaque(type: SparkType): boolean {
  return type.kind === "unknown" || type.kind === "opaque";
}

export function isKnown(type: SparkType): boolean {
  return !containsType(type, isUnknownOrOpaque);
}

export function elementOf(type: SparkType): SparkType {
  return type.kind === "array" ? type.element : UNTYPED;
}

export function keyOf(type: SparkType): SparkType {
  return type.kind === "map" ? type.key : UNTYPED;
}

export function valueOfMap(type: SparkType): SparkType {
  return type.kind === "map" ? type.value : UNTYPED;
}

/** The type with each part that is not nested replaced. */
export function mapLeaves(type: SparkType, change: (leaf: SparkType) => SparkType): SparkType {
  if (type.kind === "array") return { ...type, element: mapLeaves(type.element, change) };
  if (type.kind === "map") return { ...type, key: mapLeaves(type.key, change), value: mapLeaves(type.value, change) };
  if (type.kind !== "struct") return change(type);
  return { ...type, fields: type.fields.map((field) => ({ ...field, type: mapLeaves(field.type, change) })) };
}

/** A frame holds `char` and `varchar` as plain strings. */
export function withoutLengths(type: SparkType): SparkType {
  return mapLeaves(type, (leaf) => (leaf.kind === "char" || leaf.kind === "varchar" ? STRING : leaf));
}

const MAX_REMEMBERED = 1000;
const typesByDdl = new Map<string, SparkType>();

function readDdl(text: string): SparkType {
  const asFields = (ddl: string): SparkType => ({ kind: "struct", fields: parseDdl(ddl) });
  // A failed parse is slow, so the likelier form is tried first. Only an interval parses both ways.
  const likelyFields = /^\s*(`|(?!interval\b)\w+[\s:]+\w)/i.test(text);
  for (const read of likelyFields ? [asFields, parseSparkType] : [parseSparkType, asFields]) {
    try {
      return read(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return UNTYPED;
}

/** Reads text as PySpark does where a type is wanted: one type, or else a list of fields. */
export function typeFromDdl(text: string): SparkType {
  if (typesByDdl.size > MAX_REMEMBERED) typesByDdl.clear();
  const type = typesByDdl.get(text) ?? readDdl(text);
  typesByDdl.set(text, type);
  return type;
}

/** A loop can double a type in each iteration, until it is too large to walk. */
const MAX_TYPE_PARTS = 20_000;
const sizes = new WeakMap<SparkType, number>();

function sizeOf(type: SparkType): number {
  if (!isNested(type)) return 1;
  const size = sizes.get(type) ?? childTypes(type).reduce((sum, child) => sum + sizeOf(child), 1);
  sizes.set(type, size);
  return size;
}

/** The type, unless it has grown too large to follow. */
export function bounded(type: SparkType): SparkType {
  return sizeOf(type) > MAX_TYPE_PARTS ? UNTYPED : type;
}
