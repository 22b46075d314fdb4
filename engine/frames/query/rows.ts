import type { Work } from "../frame";
import type { Row } from "./database";
import { ROW } from "./relation";
import { columnName } from "./sql";
import type { Scan, Table } from "./table";

/** The row's place in the source, then the columns. */
export function outputs(table: Table, columns: readonly number[]): string {
  const output = (column: number): string => {
    const name = columnName(column);
    // DuckDB's client drops a byte-order mark from the start of a text, so it is given one to drop.
    const guarded = `CASE WHEN prefix(${name}, chr(65279)) THEN chr(65279) || ${name} ELSE ${name} END`;
    return table.value(column).shape.kind === "text" ? guarded : name;
  };
  return [ROW, ...columns.map(output)].join(", ");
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
