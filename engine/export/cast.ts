import type { Callbacks } from "../query/callbacks";
import { formatValue } from "../query/cell-text";
import { fieldOf, mapEntries, mapList, packStruct, type SqlValue, sqlType } from "../query/shape-sql";
import { allTicks, floorDivision, textOf } from "../query/text";
import { type ArrowType, valueType } from "../schema/arrow-type";
import { parseFraction } from "../values/binary-numbers";
import { type Clock, isWideDecimal, NANOSECONDS, type Shape, storedName, TEXT } from "../values/shape";
import { shapeOfArrow } from "../values/shape-of";

type Decimal = Shape & { kind: "decimal" };

export interface CastOptions {
  callbacks: Callbacks;
  /** Whether a map with a duplicate key keeps only the last entry. */
  distinctKeys?: boolean;
  /** Whether maps become DuckDB's MAP type, which needs distinct keys. Otherwise they are lists of entries. */
  nativeMaps?: boolean;
  /** Whether strings are cast to bytes. */
  textAsBytes?: boolean;
  /** Whether times keep their stored unit. Text output can format any unit. */
  keepTimeUnits?: boolean;
}

const WIDE_BITS = 256;

function castClock(sql: string, from: Clock, to: Clock): string {
  const [have, want] = [NANOSECONDS[from.unit], NANOSECONDS[to.unit]];
  const count = allTicks(sql, from);
  return `TRY_CAST(${have > want ? `${count}::HUGEINT * ${have / want}` : floorDivision(count, want / have)} AS ${to.storedAs})`;
}

function castDecimal({ sql, shape }: SqlValue, to: Decimal, callbacks: Callbacks): string {
  if (!isWideDecimal(to)) return `${isWideDecimal(shape) ? textOf({ sql, shape }, callbacks) : sql}::${sqlType(to)}`;
  if (isWideDecimal(shape) && (shape as Decimal).scale === to.scale) return sql;
  const hex = callbacks.call(sql, JSON.stringify([shape, to]), (value) => {
    const [numerator = 0n, denominator = 1n] = parseFraction(formatValue(value, shape) ?? "") ?? [];
    const unscaled = (numerator * 10n ** BigInt(to.scale)) / denominator;
    return BigInt.asUintN(WIDE_BITS, unscaled)
      .toString(16)
      .padStart(WIDE_BITS / 4, "0");
  });
  return `unhex(${hex})`;
}

function castScalar(
  value: SqlValue,
  to: Shape,
  { callbacks, textAsBytes, keepTimeUnits }: CastOptions,
  depth: number,
): SqlValue {
  const { sql, shape: from } = value;
  if (to.kind === "text") {
    const text = textOf(value, callbacks, depth);
    if (textAsBytes) return { sql: `encode(${text})`, shape: { kind: "binary" } };
    return { sql: text, shape: from.kind === "json" ? from : TEXT };
  }
  if (from.kind === "clock" && to.kind === "clock")
    return keepTimeUnits ? value : { sql: castClock(sql, from, to), shape: to };
  // Spark stores intervals as plain integers.
  if (to.kind === "clock") return { sql, shape: to };
  if (to.kind === "decimal") return { sql: castDecimal(value, to, callbacks), shape: to };
  return { sql: sqlType(from) === sqlType(to) && to.kind !== "null" ? sql : `${sql}::${sqlType(to)}`, shape: to };
}

function lastOfEachKey(entries: string, depth: number): string {
  const [all, entry, place] = [`entries${depth}`, `entry${depth}`, `place${depth}`];
  const later = `list_transform(${all}[${place} + 1:], lambda later${depth}: struct_extract(later${depth}, 'key'))`;
  const kept = `list_filter(${all}, lambda ${entry}, ${place}: NOT list_contains(${later}, struct_extract(${entry}, 'key')))`;
  const keys = `list_transform(${all}, lambda ${entry}: struct_extract(${entry}, 'key'))`;
  return `list_transform([${entries}], lambda ${all}: CASE WHEN len(${all}) = list_unique(${keys}) THEN ${all} ELSE ${kept} END)[1]`;
}

/** Casts a value to a type's physical form: times become plain integers, and struct fields are matched by position. */
export function castTo(value: SqlValue, type: ArrowType, options: CastOptions, depth = 0): SqlValue {
  const { sql, shape: from } = value;
  const to = valueType(type);
  if (from.kind === "list" && (to.kind === "list" || to.kind === "fixedList")) {
    let element = from.element;
    const list = mapList(sql, depth, (item) => {
      const cast = castTo({ sql: item, shape: from.element }, to.element.type, options, depth + 1);
      element = cast.shape;
      return cast.sql;
    });
    return { sql: list, shape: { kind: "list", element } };
  }
  if (from.kind === "map" && to.kind === "map") {
    const shape = { ...from, native: options.nativeMaps === true };
    const part = (name: "key" | "value") => (each: SqlValue) => {
      const cast = castTo(each, to[name].type, options, depth + 1);
      shape[name] = cast.shape;
      return cast.sql;
    };
    const entries = mapEntries(sql, from, depth, part("key"), part("value"));
    const distinct = options.distinctKeys ? lastOfEachKey(entries, depth) : entries;
    return { sql: options.nativeMaps ? `map_from_entries(${distinct})` : distinct, shape };
  }
  if (from.kind === "struct" && (to.kind === "struct" || to.kind === "union")) {
    const fields = from.fields.map((field, index) => ({
      ...castTo(fieldOf(sql, field), to.fields[index]?.type ?? to, options, depth),
      name: to.fields[index]?.name ?? field.name,
      stored: storedName(index),
    }));
    const packed = packStruct(
      sql,
      fields.map((field) => [field.stored, field.sql]),
    );
    return { sql: packed, shape: { kind: "struct", fields, ...(to.kind === "union" && { union: true }) } };
  }
  return castScalar(value, shapeOfArrow(type), options, depth);
}
