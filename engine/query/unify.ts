import { isDeepStrictEqual } from "node:util";
import {
  type Clock,
  clock,
  DOUBLE,
  INT64,
  isWideDecimal,
  LONG_INTEGER,
  MAX_SQL_DIGITS,
  NANOSECONDS,
  type Shape,
  type ShapeField,
  storedName,
  TEXT,
  UNTYPED_TEXT,
} from "../values/shape";
import {
  fieldOf,
  mapEntries,
  mapList,
  natural,
  packStruct,
  printsRight,
  sqlType,
  ticks,
  type Value,
} from "./shape-sql";

const JULIAN_DAY_OF_1970 = 2_440_588n;
const JULIAN_DAY_ZERO_MICROS = -JULIAN_DAY_OF_1970 * 86_400_000_000n;

/** The shape in which a file's values are queried, which differs only for INT96. */
export function queried(shape: Shape): Shape {
  switch (shape.kind) {
    case "clock":
      if (shape.held === "INT96 as BLOB") return { ...shape, held: "DECIMAL(38,0)" };
      return shape.held === "INT96 as TIMESTAMP" ? { ...shape, held: "TIMESTAMPTZ" } : shape;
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

function unifyFields(first: readonly ShapeField[], second: readonly ShapeField[]): ShapeField[] {
  const find = (fields: readonly ShapeField[], name: string): ShapeField | undefined =>
    fields.find((field) => field.name === name);
  return [...first, ...second.filter((field) => !find(first, field.name))].map(({ name, shape }, index) => ({
    name,
    stored: storedName(index),
    shape: unify(shape, find(second, name)?.shape ?? shape),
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
    return a.held === b.held && a.unit === b.unit ? a : clock(a.shows, "ns", "DECIMAL(38,0)", a.zone);
  }
  if (a.kind === "list" && b.kind === "list") return { kind: "list", element: unify(a.element, b.element) };
  if (a.kind === "map" && b.kind === "map") {
    return { kind: "map", key: unify(a.key, b.key), value: unify(a.value, b.value), native: false };
  }
  if (a.kind === "struct" && b.kind === "struct") return { kind: "struct", fields: unifyFields(a.fields, b.fields) };
  return [a, b].every(({ kind }) => kind === "text") ? TEXT : UNTYPED_TEXT;
}

/** Twelve little-endian bytes: nanoseconds of the day, then the Julian day. */
function int96Nanoseconds(sql: string): string {
  const unsigned = (start: number, end: number): string => {
    const pairs = Array.from(
      { length: end - start },
      (_, index) => `hex(${sql})[${2 * (end - index) - 1}:${2 * (end - index)}]`,
    );
    return `('0x' || ${pairs.join(" || ")})::UBIGINT::HUGEINT`;
  };
  const signed = (start: number, end: number): string => {
    const half = 2n ** BigInt((end - start) * 8 - 1);
    return `(xor(${unsigned(start, end)}, ${half}) - ${half})`;
  };
  return `((${signed(8, 12)} - ${JULIAN_DAY_OF_1970}) * ${NANOSECONDS.day} + ${signed(0, 8)})`;
}

/**
 * Spark lets the Julian day overflow for years past 287,000, and undoes that as it reads. DuckDB takes the negative
 * day for unsigned, which lands a fixed distance away, before any real Julian day.
 */
function sparkMicroseconds(sql: string): string {
  const distance = BigInt.asUintN(64, -(2n ** 32n) * 86_400_000_000n);
  const micros = `epoch_us(${sql})`;
  const repaired = `TRY_CAST(${micros}::HUGEINT + ${distance} AS BIGINT)`;
  return `CASE WHEN ${micros} < ${JULIAN_DAY_ZERO_MICROS} THEN coalesce(${repaired}, ${micros}) ELSE ${micros} END`;
}

function convertClock(sql: string, from: Clock, to: Clock): string {
  if (from.held === to.held && from.unit === to.unit) return sql;
  let count = ticks(sql, from);
  if (from.held === "INT96 as BLOB") count = int96Nanoseconds(sql);
  if (from.held === "INT96 as TIMESTAMP") count = sparkMicroseconds(sql);
  if (to.held === "TIMESTAMPTZ") return `make_timestamptz(${count})`;
  return `((${count})::HUGEINT * ${NANOSECONDS[from.unit]})::DECIMAL(38,0)`;
}

/** Close to the grid's text, but made by DuckDB. */
export function asText(value: Value): string {
  const { sql, shape } = value;
  if (shape.kind === "binary") return `'0x' || lower(hex(${sql}))`;
  if (["list", "map", "struct"].includes(shape.kind)) return `to_json(${natural(value)})::VARCHAR`;
  const text = `${natural(value)}::VARCHAR`;
  if (shape.kind === "float") {
    const digits =
      shape.bits < 64 ? text : `CASE WHEN ${printsRight(sql)} THEN ${text} ELSE printf('%.17g', ${sql}) END`;
    return `replace(replace(${digits}, 'nan', 'NaN'), 'inf', 'Infinity')`;
  }
  if (shape.kind !== "clock" || shape.shows !== "timestamp") return text;
  return `regexp_replace(replace(${text}, ' ', 'T'), '\\+00$', '') || '${shape.zone === null ? "" : "Z"}'`;
}

/** Brings a file's value to the shape that `queried` and `unify` gave its column. */
export function convert(value: Value, to: Shape, depth = 0): string {
  const { sql, shape: from } = value;
  if (from === to || isDeepStrictEqual(from, to)) return sql;
  if (from.kind === "null") return `NULL::${sqlType(to)}`;
  if (to.kind === "text") return asText(value);
  const into = (shape: Shape) => (inner: Value) => convert(inner, shape, depth + 1);
  if (from.kind === "clock" && to.kind === "clock") return convertClock(sql, from, to);
  if (from.kind === "list" && to.kind === "list") {
    return mapList(sql, depth, (item) => into(to.element)({ sql: item, shape: from.element }));
  }
  if (from.kind === "map" && to.kind === "map") return mapEntries(sql, from, depth, into(to.key), into(to.value));
  if (from.kind === "struct" && to.kind === "struct") {
    const fields = to.fields.map(({ name, stored, shape }, index) => {
      const field = from.fields[index]?.name === name ? from.fields[index] : from.fields.find((f) => f.name === name);
      return [stored, field ? into(shape)(fieldOf(sql, field)) : `NULL::${sqlType(shape)}`] as const;
    });
    return packStruct(sql, fields);
  }
  return `${sql}::${sqlType(to)}`;
}
