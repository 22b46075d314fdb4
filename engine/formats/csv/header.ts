import type { CsvColumn } from "../../schema/frame-schema";
import { inferType, isMissingWord } from "../../values/text-types";

export type Cells = readonly (string | null)[];

/** `unclear` is a header by default: nothing in the file tells names from values. */
export type HeaderVerdict = "names" | "values" | "numbered" | "doubtful" | "unclear";

const JUDGED_COLUMNS = 200;
const JUDGED_ROWS = 50;

/** Whether the text reads as a number, a date or a truth value, with either decimal mark. */
function isTyped(cell: string): boolean {
  return (
    inferType([
      cell.replace(/^([\d.+-]+),(\d+)$/, (_, whole: string, part) => `${whole.replaceAll(".", "")}.${part}`),
    ]) !== undefined
  );
}

function isPresent(cell: string | null | undefined): cell is string {
  return cell !== null && cell !== undefined && !isMissingWord(cell.trim());
}

/** The names that pandas gives to unnamed columns, or a run of years, or of dates beside a label. */
function countsUp(cells: readonly string[], rows: readonly Cells[], columns: readonly number[]): boolean {
  if (cells.length < 2) return false;
  const typeOf = (row: Cells): string | undefined => inferType(columns.map((column) => row[column] ?? null));
  const areYears = (row: Cells): boolean => columns.every((column) => /^(19|20)\d\d$/.test(row[column] ?? ""));
  const asRow: (string | null)[] = [];
  for (const [index, column] of columns.entries()) asRow[column] = cells[index] ?? null;
  if (cells.every((cell, index) => cell === String(index)))
    return !rows.every((row, index) => row[columns[0] ?? 0] === String(index + 1));
  if (areYears(asRow)) return !rows.some(areYears);
  return /date/i.test(typeOf(asRow) ?? "") && !rows.some((row) => /date/i.test(typeOf(row) ?? ""));
}

/** Whether a first-row cell looks like data: it occurs again in its column, or is a number or NA above numbers. */
function resemblesValues(first: Cells, below: readonly Cells[]): boolean {
  // A copy of the whole line says only that files were joined.
  const line = first.join();
  const rows = below.filter((row) => first.length === 1 || row.join().replace(/^\ufeff/, "") !== line);
  const isFigure = (cell: string): boolean => /\d/.test(cell) && !/\p{L}/u.test(cell);
  return first.slice(0, JUDGED_COLUMNS).some((cell, column) => {
    const values = rows.map((row) => row[column]).filter(isPresent);
    if (!cell?.trim() || values.length === 0) return false;
    return values.includes(cell) || ((isFigure(cell) || !isPresent(cell)) && values.every(isFigure));
  });
}

/** Compares the first row with those below it: a name above numbers or dates gives a header away. */
export function judgeHeader(first: Cells, below: readonly Cells[]): HeaderVerdict {
  const rows = below.slice(0, JUDGED_ROWS);
  const typedColumns: number[] = [];
  for (const [column, cell] of first.slice(0, JUDGED_COLUMNS).entries()) {
    if (!isPresent(cell)) continue;
    const values = rows.map((row) => row[column]).filter(isPresent);
    const typedBelow = values.filter(isTyped).length > 0.8 * values.length;
    if (typedBelow && !isTyped(cell)) return "names";
    if (isTyped(cell) && (typedBelow || rows.length === 0)) typedColumns.push(column);
  }
  if (typedColumns.length === 0) return resemblesValues(first, below) ? "doubtful" : "unclear";
  return countsUp(
    typedColumns.map((column) => first[column] ?? ""),
    rows,
    typedColumns,
  )
    ? "numbered"
    : "values";
}

/** Unnamed columns are named as in Spark, and repeated names as in pandas. */
export function nameColumns(header: Cells | undefined, width: number): CsvColumn[] {
  const stored = new Set(header);
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return Array.from({ length: width }, (_, column) => {
    const cell = header === undefined || column >= header.length ? null : (header[column] ?? "");
    const base = cell?.trim() ? cell : `_c${column}`;
    let name = base;
    while (taken.has(name) || (name !== cell && stored.has(name))) {
      copies.set(base, (copies.get(base) ?? 0) + 1);
      name = `${base}.${copies.get(base)}`;
    }
    taken.add(name);
    return { name, header: cell, decimalComma: false };
  });
}
