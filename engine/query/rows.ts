import type { DuckDBListValue, DuckDBStructValue, DuckDBValue } from "@duckdb/node-api";
import type { TaskContext } from "../task-context";
import type { Cell } from "../values/cell";
import { cutCell } from "../values/cell";
import { type Shape, TEXT } from "../values/shape";
import { formatValue } from "./cell-text";
import type { Row } from "./database";
import { ROW } from "./relation";
import { fieldOf, mapList, packStruct, type SqlValue } from "./shape-sql";
import { columnName } from "./sql";
import type { Scan, Table } from "./table";

const FEWEST_PACKED = 100;

/** DuckDB's client drops a byte-order mark from the start of a text, so it is given one to drop. */
function withMarksGuarded({ sql, shape }: SqlValue, depth = 0): string {
  if (shape.kind === "text") return `'\ufeff' || ${sql}`;
  if (shape.kind === "list")
    return mapList(sql, depth, (item) => withMarksGuarded({ sql: item, shape: shape.element }, depth + 1));
  if (shape.kind !== "struct") return sql;
  const fields = shape.fields.map((field) => [field.stored, withMarksGuarded(fieldOf(sql, field), depth)] as const);
  return shape.fields.some((field, at) => fields[at]?.[1] !== fieldOf(sql, field).sql) ? packStruct(sql, fields) : sql;
}

/** Which columns to read, and how much of a long text or binary value will be shown. */
export interface Wanted {
  columns: readonly number[];
  maxCellLength?: number;
  asStored?: boolean;
}

/** SQL for the start of a value and the length of its whole text, so that a huge one never leaves DuckDB. */
function startAndLength({ sql, shape }: SqlValue, most: number): string {
  const [start, length] =
    shape.kind === "text"
      ? [withMarksGuarded({ sql: `left(${sql}, ${most + 1})`, shape }), `length(${sql})`]
      : [`${sql}[:${most}]`, `2 + 2 * octet_length(${sql})`];
  return `struct_pack(start := ${start}, length := ${length})`;
}

function isCutEarly({ kind }: Shape, maxCellLength: number | undefined): maxCellLength is number {
  return (kind === "text" || kind === "binary") && Number.isSafeInteger(maxCellLength);
}

function output(value: SqlValue, { maxCellLength }: Wanted): string {
  return isCutEarly(value.shape, maxCellLength) ? startAndLength(value, maxCellLength) : withMarksGuarded(value);
}

/** The row's place in the source, then the columns, as `cellOf` takes them. */
export function outputs(table: Table, wanted: Wanted): string {
  return [
    ROW,
    ...wanted.columns.map((column) => output(wanted.asStored ? table.value(column) : table.shown(column), wanted)),
  ].join(", ");
}

export function cellOf(value: DuckDBValue, shape: Shape, maxCellLength: number | undefined): Cell {
  if (!isCutEarly(shape, maxCellLength)) return cutCell(formatValue(value, shape), maxCellLength);
  const { start = null, length } = (value as DuckDBStructValue).entries;
  const cell = cutCell(formatValue(start, shape), maxCellLength);
  return cell === null || typeof cell === "string"
    ? cell
    : { start: cell.start, length: Math.max(cell.length, Number(length)) };
}

/** As `outputs`, but with many text columns in one list, which DuckDB plans once. `unpack` gives a row its usual form. */
function packedOutputs(table: Table, wanted: Wanted): { sql: string; unpack: (row: Row) => Row } {
  const isText = wanted.columns.map((column) => table.value(column).shape.kind === "text");
  const texts = wanted.columns.filter((_, at) => isText[at]);
  if (texts.length < FEWEST_PACKED) return { sql: outputs(table, wanted), unpack: (row) => row };
  const others = { ...wanted, columns: wanted.columns.filter((_, at) => !isText[at]) };
  const list = mapList(`[${texts.map(columnName).join(", ")}]`, 0, (sql) => output({ sql, shape: TEXT }, wanted));
  const unpack = ([packed, place = null, ...rest]: Row): Row => {
    const [items, plain] = [(packed as DuckDBListValue).items.values(), rest.values()];
    return [place, ...isText.map((text) => (text ? items : plain).next().value ?? null)];
  };
  return { sql: `${list}, ${outputs(table, others)}`, unpack };
}

/** Rows by their places in the source. DuckDB skips the row groups before them. */
export async function readRange(table: Table, wanted: Wanted, range: Scan["range"], work: TaskContext): Promise<Row[]> {
  const { sql, unpack } = packedOutputs(table, wanted);
  const rows = await table.scan(
    { columns: wanted.columns, range, priority: "rows" },
    work,
    (relation) => `SELECT ${sql} FROM ${relation}`,
  );
  return rows.map(unpack).sort((a, b) => Number(a[0]) - Number(b[0]));
}

/** Scattered rows, in the order given. It reads all that lies between them. */
export async function readRows(
  table: Table,
  wanted: Wanted,
  places: readonly number[],
  work: TaskContext,
): Promise<Row[]> {
  if (places.length === 0) return [];
  const range = [places.reduce((a, b) => Math.min(a, b)), places.reduce((a, b) => Math.max(a, b)) + 1] as const;
  const rows = await table.scan(
    { columns: wanted.columns, range, priority: "rows" },
    work,
    (relation) => `SELECT ${outputs(table, wanted)} FROM ${relation} WHERE ${ROW} IN (${places.join(", ")})`,
  );
  const byPlace = new Map(rows.map((row) => [Number(row[0]), row]));
  return places.map((place) => byPlace.get(place) ?? []);
}
