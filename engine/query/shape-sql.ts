import { formatDecimal } from "../values/binary-numbers";
import { integerBounds } from "../values/numbers";
import { type Clock, isWideDecimal, NANOSECONDS, type Shape, type ShapeField } from "../values/shape";
import { quoteName, quoteText } from "./sql";

/** An SQL expression and what it holds. */
export interface SqlValue {
  sql: string;
  shape: Shape;
}

type MapShape = Extract<Shape, { kind: "map" }>;

const INTEGER_TYPES = { 8: "TINYINT", 16: "SMALLINT", 32: "INTEGER", 64: "BIGINT" };
const PLAIN_TYPES = {
  null: "INTEGER",
  bool: "BOOLEAN",
  binary: "BLOB",
  uuid: "UUID",
  text: "VARCHAR",
  json: "VARCHAR",
};
const INT64_MAX = 2n ** 63n - 1n;
const WIDE_DIGITS = 64;

export function sqlType(shape: Shape): string {
  switch (shape.kind) {
    case "int":
      return (shape.signed ? "" : "U") + INTEGER_TYPES[shape.bits];
    case "float":
      return shape.bits === 64 ? "DOUBLE" : "FLOAT";
    case "decimal":
      return isWideDecimal(shape) ? "BLOB" : `DECIMAL(${shape.precision},${shape.scale})`;
    case "clock":
      return shape.storedAs;
    case "list":
      return `${sqlType(shape.element)}[]`;
    case "map": {
      const [key, value] = [sqlType(shape.key), sqlType(shape.value)];
      return shape.native ? `MAP(${key}, ${value})` : `STRUCT("key" ${key}, "value" ${value})[]`;
    }
    case "struct": {
      const fields = shape.fields.map((field) => `${quoteName(field.stored)} ${sqlType(field.shape)}`);
      return `STRUCT(${fields.join(", ") || "f0 INTEGER"})`;
    }
    default:
      return PLAIN_TYPES[shape.kind];
  }
}

export function fieldOf(sql: string, field: ShapeField): SqlValue {
  return { sql: `struct_extract(${sql}, ${quoteText(field.stored)})`, shape: field.shape };
}

/** Applies an expression to each item of a list. Lambdas inside one another need different depths. */
export function mapList(list: string, depth: number, body: (item: string) => string): string {
  const item = `item${depth}`;
  const result = body(item);
  return result === item ? list : `list_transform(${list}, lambda ${item}: ${result})`;
}

/** A map as a list of structs, with its keys and values converted. */
export function mapEntries(sql: string, shape: MapShape, depth: number, key: Convert, value: Convert): string {
  return mapList(shape.native ? `map_entries(${sql})` : sql, depth, (entry) => {
    const keys = key({ sql: `struct_extract(${entry}, 'key')`, shape: shape.key });
    return `struct_pack("key" := ${keys}, "value" := ${value({ sql: `struct_extract(${entry}, 'value')`, shape: shape.value })})`;
  });
}

type Convert = (value: SqlValue) => string;

export function packStruct(original: string, fields: readonly (readonly [name: string, sql: string])[]): string {
  if (fields.length === 0) return original;
  const members = fields.map(([name, sql]) => `${quoteName(name)} := ${sql}`);
  return `CASE WHEN ${original} IS NOT NULL THEN struct_pack(${members.join(", ")}) END`;
}

/** The count of the clock's units, as an integer. */
export function ticks(sql: string, { storedAs }: Clock): string {
  if (storedAs === "DATE") return `(${sql} - DATE '1970-01-01')`;
  if (storedAs === "TIMESTAMP" || storedAs === "TIMESTAMPTZ") return `epoch_us(${sql})`;
  if (storedAs === "TIMESTAMP_NS") return `epoch_ns(${sql})`;
  return storedAs === "DECIMAL(38,0)" ? `${sql}::HUGEINT` : sql;
}

/** Whether DuckDB's text for a float reads back as that float. It misprints a few large ones, such as 2^81. */
export function printsRight(sql: string): string {
  return `CASE WHEN abs(${sql}) < 1e15 THEN true ELSE TRY_CAST(${sql}::VARCHAR AS DOUBLE) = ${sql} END`;
}

/** Something that sorts as the value does. `literal` gives constants to compare with it. */
export function orderKey({ sql, shape }: SqlValue): string {
  if (!isWideDecimal(shape)) return sql;
  const padded = (sign: string, fill: string): string => `'${sign}' || lpad(hex(${sql}), ${WIDE_DIGITS}, '${fill}')`;
  return `CASE WHEN hex(${sql}) >= '8' THEN ${padded("0", "F")} ELSE ${padded("1", "0")} END`;
}

/** The least and greatest integer that a shape can hold: a decimal unscaled, a clock in its units. */
export function integerDomain(shape: Shape): [bigint, bigint] | undefined {
  const digits = (count: number): [bigint, bigint] => [1n - 10n ** BigInt(count), 10n ** BigInt(count) - 1n];
  if (shape.kind === "int") return integerBounds(shape.bits, shape.signed);
  if (shape.kind === "decimal") return digits(shape.precision);
  if (shape.kind !== "clock") return undefined;
  if (shape.storedAs === "DECIMAL(38,0)") return digits(38);
  if (shape.storedAs === "BIGINT") return integerBounds(64);
  if (shape.storedAs === "INTEGER") return integerBounds(32);
  // DuckDB keeps the two ends of its own clocks for infinities.
  const end = shape.storedAs === "DATE" ? 2n ** 31n - 1n : INT64_MAX;
  return [-end, end];
}

const CLOCK_MAKERS: Partial<Record<Clock["storedAs"], (count: bigint) => string>> = {
  DATE: (count) => `(DATE '1970-01-01' + (${count})::INTEGER)`,
  TIMESTAMP: (count) => `make_timestamp((${count})::BIGINT)`,
  TIMESTAMPTZ: (count) => `make_timestamptz((${count})::BIGINT)`,
  TIMESTAMP_NS: (count) => `make_timestamp_ns((${count})::BIGINT)`,
};

/** A member of the shape's `integerDomain`, in the very type of its `orderKey`, so that no row needs a cast. */
export function literal(count: bigint, shape: Shape): string {
  if (isWideDecimal(shape)) {
    const digits = BigInt.asUintN(WIDE_DIGITS * 4, count).toString(16);
    return `'${count < 0n ? 0 : 1}${digits.toUpperCase().padStart(WIDE_DIGITS, "0")}'`;
  }
  const make = shape.kind === "clock" ? CLOCK_MAKERS[shape.storedAs] : undefined;
  if (make === undefined)
    return `'${shape.kind === "decimal" ? formatDecimal(count, shape.scale) : count}'::${sqlType(shape)}`;
  if (!integerDomain(shape)?.includes(count)) return make(count);
  return `'${count < 0n ? "-" : ""}infinity'::${sqlType(shape)}`;
}

/** The unscaled value of a wide decimal, folded byte by byte into a number of the given type. */
export function foldBytes(sql: string, type: string, reduce = ""): string {
  const bytes = `list_transform(regexp_extract_all(hex(${sql}), '..'), lambda pair: ('0x' || pair)::INTEGER::${type})`;
  const sign = `(CASE WHEN hex(${sql}) >= '8' THEN -1 ELSE 0 END)::${type}`;
  return `list_reduce(${bytes}, lambda total, byte: (total * 256 + byte)${reduce}, ${sign})`;
}

function naturalClock(sql: string, shape: Clock): string {
  if (CLOCK_MAKERS[shape.storedAs]) return sql;
  if (shape.unit === "day") return `(DATE '1970-01-01' + ${sql})`;
  const count = ticks(sql, shape);
  if (shape.shows === "timestamp" && shape.unit === "ns" && shape.storedAs === "BIGINT") {
    // The two ends of the range, such as pandas' `Timestamp.max`, are DuckDB's infinities, which it will not make.
    const end = INT64_MAX - 1n;
    return `make_timestamp_ns(CASE WHEN ${sql} > ${end} THEN ${end} WHEN ${sql} < -${end} THEN -${end} ELSE ${sql} END)`;
  }
  const micros = `(${shape.unit === "ns" ? `${count} // 1000` : `${count}::BIGINT * ${NANOSECONDS[shape.unit] / 1000n}`})::BIGINT`;
  return {
    date: `make_timestamp(${micros})::DATE`,
    time: `make_timestamp(${micros})::TIME`,
    timestamp: `make_timestamp${shape.zone === null ? "" : "tz"}(${micros})`,
    duration: `to_microseconds(${micros})`,
  }[shape.shows];
}

/** Names that SQL can tell apart: it ignores letter case, and has no empty name. */
function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((original) => {
    const base = original.replaceAll("\0", "") || "_";
    let name = base;
    for (let copy = 1; taken.has(name.toLowerCase()); copy++) name = `${base}_${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** The value in the SQL type, and with the field names, that someone who writes a condition expects. */
export function natural({ sql, shape }: SqlValue, depth = 0): string {
  const inner = (value: SqlValue): string => natural(value, depth + 1);
  switch (shape.kind) {
    case "clock":
      return naturalClock(sql, shape);
    case "decimal":
      return isWideDecimal(shape) ? `(${foldBytes(sql, "DOUBLE")} / 1e${shape.scale})` : sql;
    case "list":
      return mapList(sql, depth, (item) => inner({ sql: item, shape: shape.element }));
    case "map":
      return `map_from_entries(${mapEntries(sql, shape, depth, inner, inner)})`;
    case "struct": {
      const names = distinctNames(shape.fields.map((field) => field.name));
      return packStruct(
        sql,
        shape.fields.map((field, index) => [names[index] ?? "", inner(fieldOf(sql, field))]),
      );
    }
    default:
      return sql;
  }
}

/** A number or clock as a double, in nanoseconds for a clock; undefined for other shapes. */
export function magnitude(value: SqlValue): string | undefined {
  const { sql, shape } = value;
  if (shape.kind === "clock") return `(${ticks(sql, shape)}::DOUBLE * ${NANOSECONDS[shape.unit]})`;
  return ["int", "float", "decimal"].includes(shape.kind) ? `${natural(value)}::DOUBLE` : undefined;
}
