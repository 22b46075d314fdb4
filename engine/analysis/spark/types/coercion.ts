import {
  formatSparkType,
  isSparkInteger,
  type SparkField,
  type SparkType,
  sparkArray,
  sparkMap,
} from "../../../schema/spark-type";
import type { Environment } from "../environment";
import {
  BIGINT,
  type Decimal,
  DOUBLE,
  decimal,
  isDatetime,
  isFloating,
  isInterval,
  isNested,
  isNumeric,
  isUnknownOrOpaque,
  MAX_DIGITS,
  STRING,
  UNTYPED,
} from "./basic";

const NUMERIC_ORDER = ["tinyint", "smallint", "int", "bigint", "float", "double"];
const DATETIME_ORDER = ["date", "timestamp_ntz", "timestamp"];
const UNIT_ORDER = ["year", "month", "day", "hour", "minute", "second"];
const INTEGER_DIGITS = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };

/** The decimal that holds every value of an integer or decimal type. */
export function asDecimal(type: SparkType): Decimal | undefined {
  if (type.kind === "decimal") return type;
  return isSparkInteger(type) ? decimal(INTEGER_DIGITS[type.kind], 0) : undefined;
}

function later(order: readonly string[], a: SparkType, b: SparkType): SparkType {
  return order.indexOf(a.kind) >= order.indexOf(b.kind) ? a : b;
}

function widerNumber(a: SparkType, b: SparkType, environment: Environment): SparkType {
  if (a.kind !== "decimal" && b.kind !== "decimal") {
    const wider = later(NUMERIC_ORDER, a, b);
    return environment.ansi && wider.kind === "float" && a.kind !== b.kind ? DOUBLE : wider;
  }
  const [left, right] = [asDecimal(a), asDecimal(b)];
  if (!left || !right) return DOUBLE;
  const scale = Math.max(left.scale, right.scale);
  const precision = Math.max(left.precision - left.scale, right.precision - right.scale) + scale;
  // From 4.0, digits after the point give way to those before it.
  const excess = environment.since("4.0") ? Math.max(0, precision - MAX_DIGITS) : 0;
  return decimal(precision, Math.max(0, scale - excess));
}

function withString(other: SparkType, environment: Environment): SparkType | undefined {
  if (isNested(other) || other.kind === "variant") return undefined;
  if (!environment.ansi) return other.kind === "boolean" || other.kind === "binary" ? undefined : STRING;
  if (isSparkInteger(other)) return BIGINT;
  if (isFloating(other) || other.kind === "decimal") return DOUBLE;
  return isInterval(other) ? undefined : other;
}

function widerFields(a: SparkField[], b: SparkField[], environment: Environment): SparkType | undefined {
  if (a.length !== b.length) return undefined;
  const fields: SparkField[] = [];
  for (const [index, field] of a.entries()) {
    const other = b[index];
    const type = other && environment.same(field.name, other.name) && widerType(field.type, other.type, environment);
    if (!type) return undefined;
    fields.push({ name: field.name, type, nullable: field.nullable || other.nullable });
  }
  return { kind: "struct", fields };
}

/** The type that Spark gives to a place which holds values of both, or undefined where it has none and raises. */
export function widerType(a: SparkType, b: SparkType, environment: Environment): SparkType | undefined {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (isUnknownOrOpaque(a) || isUnknownOrOpaque(b)) return formatSparkType(a) === formatSparkType(b) ? a : UNTYPED;
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b, environment);
  if (isDatetime(a) && isDatetime(b)) return later(DATETIME_ORDER, a, b);
  if (a.kind !== b.kind) {
    return a.kind === "string" || b.kind === "string"
      ? withString(a.kind === "string" ? b : a, environment)
      : undefined;
  }
  if (a.kind === "array" && b.kind === "array") {
    const element = widerType(a.element, b.element, environment);
    return element && sparkArray(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [widerType(a.key, b.key, environment), widerType(a.value, b.value, environment)];
    return key && value && sparkMap(key, value);
  }
  if (a.kind === "struct" && b.kind === "struct") return widerFields(a.fields, b.fields, environment);
  if ("from" in a && "from" in b) {
    const from = UNIT_ORDER.indexOf(a.from) <= UNIT_ORDER.indexOf(b.from) ? a.from : b.from;
    const to = UNIT_ORDER.indexOf(a.to) >= UNIT_ORDER.indexOf(b.to) ? a.to : b.to;
    return { kind: a.kind, from, to } as SparkType;
  }
  return formatSparkType(a) === formatSparkType(b) ? a : UNTYPED;
}

/** The type of `coalesce`, `when` and `array` over these. */
export function commonType(types: readonly SparkType[], environment: Environment): SparkType {
  // Without ANSI, strings go first: a date and a number have no common type until one of them has been widened to a string.
  const isString = (type: SparkType): number => Number(type.kind === "string");
  const ordered = environment.ansi ? types : types.toSorted((a, b) => isString(b) - isString(a));
  return ordered.reduce((a, b) => widerType(a, b, environment) ?? UNTYPED, { kind: "void" });
}

/** What is known of a type that may be either. */
export function eitherType(a: SparkType, b: SparkType): SparkType {
  if (a === b) return a;
  return formatSparkType(a) === formatSparkType(b) ? a : UNTYPED;
}
