import type { Work } from "../frame";
import type { Row } from "./database";
import { ROW } from "./relation";
import { fieldOf, mapList, packStruct, type Value } from "./shape-sql";
import type { Scan, Table } from "./table";

/** DuckDB's client drops a byte-order mark from the start of a text, so it is given one to drop. */
function withMarksGuarded({ sql, shape }: Value, depth = 0): string {
  if (shape.kind === "text") return `CASE WHEN prefix(${sql}, chr(65279)) THEN chr(65279) || ${sql} ELSE ${sql} END`;
  if (shape.kind === "list")
    return mapList(sql, depth, (item) => withMarksGuarded({ sql: item, shape: shape.element }, depth + 1));
  if (shape.kind !== "struct") return sql;
  const fields = shape.fields.map((field) => [field.stored, withMarksGuarded(fieldOf(sql, field), depth)] as const);
  return shape.fields.some((field, at) => fields[at]?.[1] !== fieldOf(sql, field).sql) ? packStruct(sql, fields) : sql;
}

/** The row's place in the source, then the columns. */
export function outputs(table: Table, columns: readonly number[]): string {
  return [ROW, ...columns.map((column) => withMarksGuarded(table.value(column)))].join(", ");
}

/** Rows by their places in the source. DuckDB skips the row groups before them. */
export async function readRange(
  table: Table,
  columns: readonly number[],
  range: Scan["range"],
  work: Work,
): Promise<Row[]> {
  const rows = await table.scan(
    { columns, range, priority: "rows" },
    work,
    (relation) => `SELECT ${outputs(table, columns)} FROM ${relation}`,
  );
  return rows.sort((a, b) => Number(a[0]) - Number(b[0]));
}

/** Scattered rows, in the order given. It reads all that lies between them. */
export async function readRows(
  table: Table,
  columns: readonly number[],
  places: readonly number[],
  work: Work,
): Promise<Row[]> {
  if (places.length === 0) return [];
  const range = [places.reduce((a, b) => Math.min(a, b)), places.reduce((a, b) => Math.max(a, b)) + 1] as const;
  const rows = await table.scan(
    { columns, range, priority: "rows" },
    work,
    (relation) => `SELECT ${outputs(table, columns)} FROM ${relation} WHERE ${ROW} IN (${places.join(", ")})`,
  );
  const byPlace = new Map(rows.map((row) => [Number(row[0]), row]));
  return places.map((place) => byPlace.get(place) ?? []);
}
