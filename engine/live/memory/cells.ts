import type { MissingMarker } from "../../forecast/facts/question";
import type { TaskContext } from "../../task-context";
import type { Cell } from "../../values/cell";
import { cutCell } from "../../values/cell";
import { REPLY_CHARACTERS } from "../probe/requests";
import type { PythonFrame } from "../python-frame";

export interface ColumnCells {
  cells: Cell[];
  markers: (MissingMarker | null)[] | null;
}

const MOST_CELLS = 200_000;

function joined(first: ColumnCells, second: ColumnCells | undefined): ColumnCells {
  const parts = second ? [first, second] : [first];
  const markers = parts.flatMap((part) => part.markers ?? part.cells.map(() => null));
  return { cells: parts.flatMap((part) => part.cells), markers };
}

/** Fetches cells that Python formats, split over several requests to keep each one small. */
export async function formattedCells(
  frame: PythonFrame,
  rows: number[],
  columns: number[],
  longest: number | undefined,
  work: TaskContext,
): Promise<ColumnCells[]> {
  if (columns.length === 0) return [];
  const limits = { longest: Math.min(longest ?? REPLY_CHARACTERS, REPLY_CHARACTERS), budget: REPLY_CHARACTERS };
  const some = columns.slice(0, Math.floor(MOST_CELLS / Math.max(rows.length, 1)));
  const found =
    some.length > 0 ? await frame.ask("cells", { rows, columns: some, ...limits }, { signal: work.signal }) : [];
  if (found.length > 0) {
    // Python counts a character above U+FFFF as one, and JavaScript as two.
    const cut = (cell: Cell): Cell => (typeof cell === "string" ? cutCell(cell, longest) : cell);
    const rest = await formattedCells(frame, rows, columns.slice(found.length), longest, work);
    return [...found.map(({ cells, markers }) => ({ cells: cells.map(cut), markers })), ...rest];
  }
  const half = rows.length >> 1;
  const upper = await formattedCells(frame, rows.slice(0, half), columns, longest, work);
  const lower = await formattedCells(frame, rows.slice(half), columns, longest, work);
  return upper.map((part, place) => joined(part, lower[place]));
}
