import type { SheetChoices } from "../../schema/frame-schema";
import { type HeaderVerdict, judgeHeader } from "../csv/header";
import { type SheetCell, textOfCell } from "./cells";
import type { SheetRow } from "./sheet-rows";

/** Finds where a sheet's table starts, from its first rows. */

export const SAMPLE_ROWS = 60;
const MOST_TITLE_ROWS = 20;

export interface Layout {
  /** The rows above the header or the first row, empty ones included. */
  skipLines: number;
  header: boolean;
  /** Undefined where the user chose. */
  verdict: HeaderVerdict | undefined;
}

export function filledCells({ cells }: SheetRow): SheetCell[] {
  return Object.values(cells) as SheetCell[];
}

export function firstColumn({ cells }: SheetRow): number {
  return cells.findIndex((cell) => cell !== undefined);
}

function isAllText(row: SheetRow | undefined): boolean {
  return row !== undefined && filledCells(row).every(({ kind }) => kind === "str");
}

/** How many of the rows are a title. Those are narrower than the table, or stand apart above a row of names. */
function titleRows(rows: readonly SheetRow[]): number {
  const widths = rows.map((row) => filledCells(row).length);
  const widest = Math.max(...widths);
  const limit = Math.min(MOST_TITLE_ROWS, rows.length - 1);
  let start = 0;
  for (let at = 1; at <= limit; at++) {
    const [above, row] = [rows[at - 1], rows[at]] as [SheetRow, SheetRow];
    const width = widths[at] ?? 0;
    const isNarrower = widths.slice(0, at).every((each) => each < width);
    const standsApart = row.index > above.index + 1 && (at === 1 ? widths[0] === 1 || isNarrower : isNarrower);
    // Notes may be scattered over several cells, right down to the names.
    const endsNotes = isNarrower && width === widest && (widths[0] ?? 0) <= widest / 2 && !isAllText(rows[at + 1]);
    if ((standsApart || (endsNotes && at > 1)) && isAllText(row) && (width > 1 || widest === 1)) start = at;
  }
  const isTitle = (at: number): boolean => {
    const [row, width] = [rows[at] as SheetRow, widths[at] ?? 0];
    if (width > widest / 2) return false;
    const next = rows.find((_, later) => later > at && (widths[later] ?? 0) > widest / 2);
    if (next === undefined) return false;
    // pandas writes no name above an index, so a header of one cell may start in the second column.
    if (width === 1) return widest > 2 || (firstColumn(row) <= firstColumn(next) && isAllText(next));
    return isAllText(next) && row.cells.length < next.cells.length;
  };
  let end = start;
  while (end < limit && isTitle(end)) end++;
  return end === MOST_TITLE_ROWS ? start : end;
}

function textsOf({ cells }: SheetRow): (string | null)[] {
  return Array.from(cells, (cell) => (cell ? textOfCell(cell) : null));
}

/** `rows` are the first that have values, below any that the user skips. */
export function findLayout(rows: readonly SheetRow[], chosen: SheetChoices): Layout {
  const start = chosen.skipLines === undefined ? titleRows(rows) : 0;
  const [first, ...below] = rows.slice(start) as [SheetRow, ...SheetRow[]];
  const skipLines = chosen.skipLines ?? first.index;
  if (chosen.header !== undefined) return { skipLines, header: chosen.header, verdict: undefined };
  const verdict = judgeHeader(textsOf(first), below.map(textsOf));
  // Text above numbers is a name even where it looks like a number.
  const isNamed = isAllText(first) && !below.every(isAllText) && below.every((row) => !isAllText(row));
  return { skipLines, header: isNamed || verdict !== "values", verdict: isNamed ? "names" : verdict };
}
