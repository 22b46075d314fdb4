import { isDeepStrictEqual } from "node:util";
import { type Clock, NANOSECONDS, type Shape, type ShapeField } from "../values/shape";
import { isSameField } from "../values/unify";
import {
  fieldOf,
  mapEntries,
  mapList,
  natural,
  packStruct,
  printsRight,
  type SqlValue,
  sqlType,
  ticks,
} from "./shape-sql";

const JULIAN_DAY_OF_1970 = 2_440_588n;
const JULIAN_DAY_ZERO_MICROS = -JULIAN_DAY_OF_1970 * 86_400_000_000n;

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
  if (from.storedAs === to.storedAs && from.unit === to.unit) return sql;
  let count = ticks(sql, from);
  if (from.storedAs === "INT96 as BLOB") count = int96Nanoseconds(sql);
  if (from.storedAs === "INT96 as TIMESTAMP") count = sparkMicroseconds(sql);
  if (to.storedAs === "TIMESTAMPTZ") return `make_timestamptz(${count})`;
  return `((${count})::HUGEINT * ${NANOSECONDS[from.unit]})::DECIMAL(38,0)`;
}

/** Close to the grid's text, but made by DuckDB. */
export function asText(value: SqlValue): string {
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
export function convert(value: SqlValue, to: Shape, depth = 0): string {
  const { sql, shape: from } = value;
  if (from === to || isDeepStrictEqual(from, to)) return sql;
  if (from.kind === "null") return `NULL::${sqlType(to)}`;
  if (to.kind === "text") return asText(value);
  const into = (shape: Shape) => (inner: SqlValue) => convert(inner, shape, depth + 1);
  if (from.kind === "clock" && to.kind === "clock") return convertClock(sql, from, to);
  if (from.kind === "list" && to.kind === "list") {
    return mapList(sql, depth, (item) => into(to.element)({ sql: item, shape: from.element }));
  }
  if (from.kind === "map" && to.kind === "map") return mapEntries(sql, from, depth, into(to.key), into(to.value));
  if (from.kind === "struct" && to.kind === "struct") {
    const fields = to.fields.map((wanted, index) => {
      const { stored, shape } = wanted;
      const matches = (each: ShapeField | undefined): boolean => each !== undefined && isSameField(each, wanted);
      const field = matches(from.fields[index]) ? from.fields[index] : from.fields.find(matches);
      return [stored, field ? into(shape)(fieldOf(sql, field)) : `NULL::${sqlType(shape)}`] as const;
    });
    return packStruct(sql, fields);
  }
  return `${sql}::${sqlType(to)}`;
}
