import type { Part, PartLayout } from "../formats/source";
import type { Shape } from "../values/shape";
import { convert } from "./convert";
import { sqlType } from "./shape-sql";
import { columnName, quoteName, quoteText, readParquet } from "./sql";

/** The name of each row's place in the source, in every query. */
export const ROW = "row_index";

/** DuckDB copies a constant list for each file, which takes quadratic time, so at most this many files share a scan. */
export const MOST_LISTED_FILES = 500;
/** Where the layout changes more often than this, a sort is quicker than a scan for each change. */
const MOST_ORDERED_SCANS = 500;
/**
 * To keep rows in order, DuckDB's writer sets memory aside for each row group that it reads, and walks all that are
 * waiting each time. For more row groups than this, of fewer rows than this, a sort is far quicker.
 */
const MANY_GROUPS = 64;
const TINY_GROUP_ROWS = 1000;
/** Unless they lie among so many other rows that the sort would be the greater cost. */
const SORTED_ROWS_PER_GROUP = 10_000;

export type RowRange = readonly [start: number, end: number];

/** A part whose file is ready to be read. */
export interface Located extends Part {
  located: string;
  /** Whether its file may lack columns of its layout, which other parts of that layout have. */
  byName?: boolean;
}

export interface OutputColumn {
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
function selectFrom(parts: readonly Located[], outputs: readonly OutputColumn[]): string {
  const perFile = (sqlOf: (part: Part) => string): string => {
    const values = parts.map(sqlOf);
    if (values.every((value) => value === values[0])) return `${values[0]}`;
    return `[${values.join(", ")}][t.file_index::BIGINT + 1]`;
  };
  const expression = ({ column, shape }: OutputColumn): string => {
    const place = parts[0]?.layout[column];
    if (place === undefined) return `NULL::${sqlType(shape)}`;
    if ("key" in place) return perFile((part) => keyOf(part, column));
    return convert({ sql: `t.${quoteName(place.stored)}`, shape: place.shape }, shape);
  };
  const row = `t.file_row_number + ${perFile((part) => `${part.first}::BIGINT`)} AS ${ROW}`;
  const named = outputs.map((output) => `, ${expression(output)} AS ${columnName(output.column)}`);
  return `SELECT ${row}${named.join("")} FROM ${readParquet(
    parts.map((part) => part.located),
    parts[0]?.byName,
  )} t`;
}

export function isWhole(part: Part, [start, end]: RowRange): boolean {
  return part.first >= start && part.first + part.rows <= end;
}

/** The parts that one scan can read: those of one layout, and neighbours too where the order matters. */
function scansOf(parts: readonly Located[], range: RowRange, ordered: boolean): Located[][] {
  const scans: Located[][] = [];
  const growing = new Map<PartLayout, Located[]>();
  for (const part of parts) {
    const scan = isWhole(part, range) ? growing.get(part.layout) : undefined;
    if (scan && scan.length < MOST_LISTED_FILES && (!ordered || scan === scans.at(-1))) scan.push(part);
    else {
      const next = [part];
      scans.push(next);
      if (isWhole(part, range)) growing.set(part.layout, next);
    }
  }
  return scans;
}

function hasTinyGroups(parts: readonly Part[], [start, end]: RowRange): boolean {
  let [tiny, all] = [0, 0];
  for (const { first, rows, groups = 1 } of parts) {
    const wanted = Math.min(end, first + rows) - Math.max(start, first);
    all += wanted;
    if (rows / groups < TINY_GROUP_ROWS) tiny += (groups * wanted) / rows;
  }
  return tiny > MANY_GROUPS && all / tiny < SORTED_ROWS_PER_GROUP;
}

/** The parts' rows within a range, as `row_index` and `c0`, `c1` and so on. */
export function relationOf(
  parts: readonly Located[],
  outputs: readonly OutputColumn[],
  range: RowRange,
  ordered = false,
): string {
  const scans = scansOf(parts, range, ordered);
  if (
    ordered &&
    (scans.length > MOST_ORDERED_SCANS || parts.some((part) => part.byName) || hasTinyGroups(parts, range))
  )
    return `(FROM ${relationOf(parts, outputs, range)} ORDER BY ${ROW})`;
  const selects = scans.map((scan) => {
    const [part] = scan as [Located];
    if (isWhole(part, range)) return selectFrom(scan, outputs);
    const [first, last] = [Math.max(0, range[0] - part.first), Math.min(range[1] - part.first, part.rows) - 1];
    return `${selectFrom(scan, outputs)} WHERE file_row_number BETWEEN ${first} AND ${last}`;
  });
  if (selects.length > 0) return `(${unionOf(selects)})`;
  const nothing = outputs.map(({ column, shape }) => `, NULL::${sqlType(shape)} AS ${columnName(column)}`);
  return `(SELECT 0::BIGINT AS ${ROW}${nothing.join("")} WHERE false)`;
}

/** Picks one row of every so many, at a place that varies, so that a repeating pattern in the data cannot bias it. */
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
