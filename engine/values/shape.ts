import type { TimeUnit } from "../schema/arrow-type";

/** What a value means and how DuckDB holds it. Cell text and all generated SQL follow from this. */
export type Shape =
  | { kind: "null" | "bool" | "binary" | "uuid" }
  /**
   * `untyped` text, from a CSV file or a folder's name, sorts and filters as the type that all its values fit.
   * `printed` text stands for a value of a type that has no shape here, such as an interval or a Python object.
   */
  | { kind: "text"; untyped?: true; printed?: true }
  /** Text that is JSON already, inside a nested value. */
  | { kind: "json" }
  | { kind: "int"; bits: 8 | 16 | 32 | 64; signed: boolean }
  | { kind: "float"; bits: 16 | 32 | 64 }
  /** Past `MAX_SQL_DIGITS` it is a BLOB: the unscaled number, big-endian. */
  | { kind: "decimal"; precision: number; scale: number }
  | Clock
  | { kind: "list"; element: Shape }
  /** DuckDB's own MAP where `native`, else a list of structs of `key` and `value`. */
  | { kind: "map"; key: Shape; value: Shape; native: boolean }
  /** A union is a struct in which at most one field is set. */
  | { kind: "struct"; fields: ShapeField[]; union?: true | "of Python classes" };

export interface ShapeField {
  name: string;
  /** The name that DuckDB knows it by. */
  stored: string;
  shape: Shape;
}

export interface Clock {
  kind: "clock";
  shows: "date" | "time" | "timestamp" | "duration";
  /** What the stored integer counts. */
  unit: TimeUnit | "day";
  zone: string | null;
  storedAs: ClockStorage;
}

/** The two INT96 forms exist only in files: a scan converts them. */
export type ClockStorage =
  | "DATE"
  | "TIMESTAMP"
  | "TIMESTAMPTZ"
  | "TIMESTAMP_NS"
  | "INTEGER"
  | "BIGINT"
  | "DECIMAL(38,0)"
  | "INT96 as BLOB"
  | "INT96 as TIMESTAMP";

export const MAX_SQL_DIGITS = 38;

export const TEXT: Shape = { kind: "text" };
export const PRINTED: Shape = { kind: "text", printed: true };
export const UNTYPED_TEXT: Shape = { kind: "text", untyped: true };
export const INT64: Shape = { kind: "int", bits: 64, signed: true };
export const DOUBLE: Shape = { kind: "float", bits: 64 };
export const LONG_INTEGER: Shape = { kind: "decimal", precision: MAX_SQL_DIGITS, scale: 0 };

export const NANOSECONDS: Record<Clock["unit"], bigint> = {
  day: 86_400_000_000_000n,
  s: 1_000_000_000n,
  ms: 1_000_000n,
  us: 1000n,
  ns: 1n,
};

export function clock(
  shows: Clock["shows"],
  unit: Clock["unit"],
  storedAs: ClockStorage,
  zone: string | null = null,
): Clock {
  return { kind: "clock", shows, unit, zone, storedAs };
}

/** The name of a column or field in a file that we write, where users' names never go. */
export function storedName(index: number): string {
  return `f${index}`;
}

export function isWideDecimal(shape: Shape): boolean {
  return shape.kind === "decimal" && shape.precision > MAX_SQL_DIGITS;
}

/** How a column's cells are aligned, compared and opened. */
export type ColumnKind = "number" | "text" | "boolean" | "time" | "binary" | "nested";

const GRID_KINDS: Record<Shape["kind"], ColumnKind> = {
  null: "text",
  bool: "boolean",
  binary: "binary",
  uuid: "text",
  text: "text",
  json: "text",
  int: "number",
  float: "number",
  decimal: "number",
  clock: "time",
  list: "nested",
  map: "nested",
  struct: "nested",
};

export function gridKind(shape: Shape): ColumnKind {
  return GRID_KINDS[shape.kind];
}
