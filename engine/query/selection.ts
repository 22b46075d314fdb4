import type { Selection, SelectionStep, Test } from "../forecast/facts/question";
import type { Statistics } from "../formats/source";
import { INT64, isWideDecimal, NANOSECONDS, type Shape } from "../values/shape";
import { matches, parseText, type Share } from "./parsing";
import { within, withinStored } from "./ranges";
import { fieldOf, foldBytes, mapList, type SqlValue, sqlType, ticks } from "./shape-sql";
import { allOf, anyOf } from "./sql";

/** The values at a place, and the condition that picks some of them. */
export interface Selected extends SqlValue {
  /** Inside a list or map: each row's items. `sql` and `condition` then refer to one of them, as `ITEM`. */
  items?: string;
  condition: string;
}

export const ITEM = "item0";

const MANTISSA_BITS = { 32: 24n, 64: 53n };

const NOTHING: Selected = { sql: "NULL", shape: { kind: "null" }, condition: "false" };

function enter({ items, sql }: Selected, list: (sql: string) => string, item: SqlValue): Selected {
  const all = items === undefined ? list(sql) : `flatten(${mapList(items, 0, () => list(sql))})`;
  return { ...item, items: all, condition: "true" };
}

function move(from: Selected, step: SelectionStep, share: Share): Selected {
  const { sql, shape, items } = from;
  const to = (value: SqlValue): Selected => ({ ...value, items, condition: `${sql} IS NOT NULL` });
  if (step.to === "field") {
    const field = shape.kind === "struct" ? shape.fields[step.index] : undefined;
    return field ? to(fieldOf(sql, field)) : NOTHING;
  }
  if (step.to === "element" && shape.kind === "list")
    return enter(from, (list) => list, { sql: ITEM, shape: shape.element });
  if ((step.to === "key" || step.to === "value") && shape.kind === "map") {
    const item = { sql: `struct_extract(${ITEM}, '${step.to}')`, shape: shape[step.to] };
    return enter(from, (map) => (shape.native ? `map_entries(${map})` : map), item);
  }
  if (step.to === "length") {
    const counter = shape.kind === "list" || (shape.kind === "map" && !shape.native) ? `len(${sql})` : undefined;
    const length = counter ?? (shape.kind === "map" ? `cardinality(${sql})::BIGINT` : sizeOf(from, "bytes"));
    return length === undefined ? NOTHING : to({ sql: length, shape: INT64 });
  }
  if (step.to === "parsed" && isText(shape)) {
    const value = parseText(sql, step.as, items === undefined ? share : undefined);
    return { ...value, items, condition: `${value.sql} IS NOT NULL` };
  }
  return NOTHING;
}

function isText({ kind }: Shape): boolean {
  return kind === "text" || kind === "json";
}

export function sizeOf({ sql, shape }: SqlValue, unit: "bytes" | "characters"): string | undefined {
  if (isText(shape)) return `${unit === "bytes" ? "strlen" : "length"}(${sql})`;
  if (shape.kind === "uuid") return `CASE WHEN ${sql} IS NOT NULL THEN 16::BIGINT END`;
  return shape.kind === "binary" ? `octet_length(${sql})` : undefined;
}

function roundedBy(value: SqlValue, bits: 32 | 64, bounds: Statistics["bounds"]): string {
  const { sql, shape } = value;
  if (shape.kind === "float")
    return shape.bits > bits ? `(TRY_CAST(${sql} AS FLOAT)::DOUBLE IS DISTINCT FROM ${sql})` : "false";
  const whole = shape.kind === "int" || (shape.kind === "decimal" && shape.scale === 0 && !isWideDecimal(shape));
  if (!whole) return "false";
  const safe = 2n ** MANTISSA_BITS[bits];
  const small = withinStored(value, [[-safe, safe]], bounds);
  if (small === "true") return "false";
  const [exact, type] = shape.kind === "int" ? [sql, sqlType(shape)] : [`${sql}::HUGEINT`, "HUGEINT"];
  const back = `TRY_CAST(${exact}::DOUBLE${bits === 32 ? "::FLOAT::DOUBLE" : ""} AS ${type})`;
  return `CASE WHEN ${small} THEN false ELSE ${back} IS DISTINCT FROM ${exact} END`;
}

function finerThan({ sql, shape }: SqlValue, places: number): string {
  if (shape.kind === "float") {
    const rounded = `printf('%.${places}f', ${sql}::DOUBLE)::${sqlType(shape)}`;
    return places === 0
      ? `(${sql} != trunc(${sql}))`
      : `CASE WHEN ${sql} = trunc(${sql}) THEN false ELSE ${rounded} != ${sql} END`;
  }
  if (shape.kind !== "decimal" || shape.scale <= places) return "false";
  if (!isWideDecimal(shape)) return `(${sql} != trunc(${sql}, ${places}))`;
  // A multiple of a power of ten is one of the same powers of two and five, which fit in 128 bits for longer.
  const digits = BigInt(Math.min(shape.scale - places, 51));
  return anyOf([2n, 5n].map((prime) => `${foldBytes(sql, "HUGEINT", ` % ${prime ** digits}`)} != 0`));
}

/** The test for a value that is not null. It is `true` or `false` itself where the type or the bounds settle it. */
export function testValue(value: SqlValue, test: Test, bounds?: Statistics["bounds"]): string {
  const { sql, shape } = value;
  switch (test.is) {
    case "any":
      return "true";
    case "null":
    case "missingAs":
      return "false";
    case "nan":
      return shape.kind === "float" ? `isnan(${sql})` : "false";
    case "within":
      return within(value, test.ranges, bounds);
    case "roundedBy":
      return roundedBy(value, test.bits, bounds);
    case "finerThan":
      return finerThan(value, test.places);
    case "subMicrosecond":
      return shape.kind === "clock" && shape.unit === "ns" ? `(${ticks(sql, shape)} % 1000 != 0)` : "false";
    case "timeOfDay": {
      const isTimestamp = shape.kind === "clock" && shape.shows === "timestamp";
      return isTimestamp ? `(${ticks(sql, shape)} % ${NANOSECONDS.day / NANOSECONDS[shape.unit]} != 0)` : "false";
    }
    case "widerThan": {
      if (!isText(shape)) return "false";
      const wider = `regexp_matches(${sql}, '[^\\x00-\\x{${test.codePoint.toString(16)}}]')`;
      const pastAscii = `(strlen(${sql}) != length(${sql}))`;
      return test.codePoint === 0x7f ? pastAscii : `CASE WHEN ${pastAscii} THEN ${wider} ELSE false END`;
    }
    case "ragged":
      if (shape.kind !== "list" || shape.element.kind !== "list") return "false";
      return `(list_unique(list_transform(${sql}, lambda inner_list: coalesce(len(inner_list), -1))) > 1)`;
    case "matching":
      return isText(shape) ? matches(sql, test.pattern) : "false";
    case "not": {
      const inner = testValue(value, test.test, bounds);
      return inner === "true" ? "false" : inner === "false" ? "true" : `(NOT ${inner})`;
    }
    case "all":
    case "some":
      return (test.is === "all" ? allOf : anyOf)(test.tests.map((part) => testValue(value, part, bounds)));
  }
}

export function holdsForNull(test: Test): boolean {
  if (test.is === "not") return !holdsForNull(test.test);
  if (test.is === "all") return test.tests.every(holdsForNull);
  return test.is === "some" ? test.tests.some(holdsForNull) : test.is === "any" || test.is === "null";
}

/** The values at a place within a column, before any test. */
export function reach(column: SqlValue, steps: readonly SelectionStep[], share: Share = (sql) => sql): Selected {
  return steps.reduce<Selected>((from, step) => move(from, step, share), { ...column, condition: "true" });
}

/** A condition that comes out NULL picks nothing. */
export function select(
  column: SqlValue,
  { steps, where }: Selection,
  statistics: Statistics | undefined,
  share?: Share,
): Selected {
  const values = reach(column, steps, share);
  const passes = values.shape.kind === "null" ? "false" : testValue(values, where, statistics?.bounds);
  // The commonest test of all needs no guard against nulls, which would double its cost.
  if (where.is === "nan") return { ...values, condition: allOf([values.condition, passes]) };
  const test = holdsForNull(where)
    ? anyOf([`${values.sql} IS NULL`, passes])
    : allOf([`${values.sql} IS NOT NULL`, passes]);
  return { ...values, condition: allOf([values.condition, test]) };
}

/** Each row's list of an expression of the selected values. */
export function listOf(selected: Selected & { items: string }, sql: string): string {
  const { items, condition } = selected;
  return mapList(condition === "true" ? items : `list_filter(${items}, lambda ${ITEM}: ${condition})`, 0, () => sql);
}

/** The selected values, one to a row. The rest are null, since to filter them DuckDB would compute shared expressions again. */
export function eachValue(selected: Selected): string {
  const { items, sql, condition } = selected;
  return items === undefined
    ? `CASE WHEN ${condition} THEN ${sql} END`
    : `unnest(${listOf({ ...selected, items }, sql)})`;
}

/** Whether a row holds at least one selected value. */
export function holdsAny(selected: Selected): string {
  const { items } = selected;
  return items === undefined ? selected.condition : `coalesce(len(${listOf({ ...selected, items }, ITEM)}) > 0, false)`;
}
