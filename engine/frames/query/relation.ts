import type { Shape } from "../cells/shape";
import type { Layout, Part } from "../source";
import { sqlType } from "./shape-sql";
import { columnName, quoteName, quoteText, readParquet } from "./sql";
import { convert } from "./unify";

/** The name of each row's place in the source, in every query. */
export const ROW = "row_index";

/**
 * A constant list is copied for each file, at the square of their number, so past this many files their facts are
 * joined instead. DuckDB reports no progress for such a join.
 */
const MOST_LISTED_FILES = 500;

export type RowRange = readonly [start: number, end: number];

/** A part whose file is ready to be read. */
export interface Located extends Part {
  located: string;
}

export interface Output {
  column: number;
  shape: Shape;
}

/** Balanced, because DuckDB limits how deep a statement may nest. */
function unionOf(selects: readonly string[]): string {
  if (selects.length === 1) return selects.join("");
  const half = selects.length >> 1;
  return `(${unionOf(selects.slice(0, half))}) UNION ALL (${unionOf(selects.slice(half))})`;
}

function keyOf(part: Part, column: number): string {
  const place = part.layout[column];
  const key = place && "key" in place ? part.keys?.[place.key] : undefined;
  return `${typeof key === "string" ? quoteText(key) : "NULL"}::VARCHAR`;
}

/** The parts share one layout. */
function selectFrom(parts: readonly Located[], outputs: readonly Output[]): string {
  const facts: string[][] = [];
  const perFile = (spell: (part: Part) => string): string => {
    const values = parts.map(spell);
    if (values.every((value) => value === values[0])) return `${values[0]}`;
    if (parts.length <= MOST_LISTED_FILES) return `[${values.join(", ")}][t.file_index::BIGINT + 1]`;
    return `files.col${facts.push(values)}`;
  };
  const expression = ({ column, shape }: Output): string => {
    const place = parts[0]?.layout[column];
    if (place === undefined) return `NULL::${sqlType(shape)}`;
    if ("key" in place) return perFile((part) => keyOf(part, column));
    return convert({ sql: `t.${quoteName(place.stored)}`, shape: place.shape }, shape);
  };
  const row = `t.file_row_number + ${perFile((part) => `${part.first}::BIGINT`)} AS ${ROW}`;
  const named = outputs.map((output) => `, ${expression(output)} AS ${columnName(output.column)}`);
  const files = parts.map((_, index) => `(${index}::UBIGINT, ${facts.map((values) => values[index]).join(", ")})`);
  const join = facts.length === 0 ? "" : ` JOIN (VALUES ${files.join(", ")}) files ON files.col0 = t.file_index`;
  return `SELECT ${row}${named.join("")} FROM ${readParquet(parts.map((part) => part.located))} t${join}`;
}

/** The parts' rows within a range, as `row_index` and `c0`, `c1` and so on. */
export function relationOf(parts: readonly Located[], outputs: readonly Output[], [start, end]: RowRange): string {
  const selects: string[] = [];
  const whole = new Map<Layout, Located[]>();
  for (const part of parts) {
    if (part.first < start || part.first + part.rows > end) {
      const [first, last] = [Math.max(0, start - part.first), Math.min(end - part.first, part.rows) - 1];
      selects.push(`${selectFrom([part], outputs)} WHERE file_row_number BETWEEN ${first} AND ${last}`);
    } else if (whole.get(part.layout)?.push(part) === undefined) whole.set(part.layout, [part]);
  }
  for (const group of whole.values()) selects.push(selectFrom(group, outputs));
  if (selects.length > 0) return `(${unionOf(selects)})`;
  const nothing = outputs.map(({ column, shape }) => `, NULL::${sqlType(shape)} AS ${columnName(column)}`);
  return `(SELECT 0::BIGINT AS ${ROW}${nothing.join("")} WHERE false)`;
}

/** Picks one row of every so many, at a place that varies, so that a pattern in the data cannot fall in step. */
export function oneInEach(stride: number): string {
  return stride <= 1 ? "true" : `${ROW} % ${stride} = (hash(${ROW} // ${stride}) % ${stride})::BIGINT`;
}

export function isKey(part: Part | undefined, column: number): boolean {
  return "key" in (part?.layout[column] ?? {});
}

/** One row for each part, with its first row's place and its folder keys. No file is opened for it. */
export function keysOf(parts: readonly Part[], columns: readonly number[]): string {
  const rows = parts.map(
    (part) => `(${[`${part.first}::BIGINT`, ...columns.map((column) => keyOf(part, column))].join(", ")})`,
  );
  return `(FROM (VALUES ${rows.join(", ")}) t(${[ROW, ...columns.map(columnName)].join(", ")}))`;
}
