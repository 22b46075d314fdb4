/** A row of the view, and a place among the shown columns. */
export interface GridPosition {
  row: number;
  x: number;
}

export const HEADER_ROW = -1;

/** A rectangle between two corners. The cursor is at `focus`. */
export interface CellSelection {
  anchor: GridPosition;
  focus: GridPosition;
}

export interface Extent {
  rows: number;
  columns: number;
  /** The rows of one page. */
  page: number;
}

export interface Key {
  key: string;
  shift: boolean;
  /** Ctrl, or Command on a Mac. */
  control: boolean;
}

export function selectionAt(position: GridPosition): CellSelection {
  return { anchor: position, focus: position };
}

export function boundsOf({ anchor, focus }: CellSelection): {
  top: number;
  bottom: number;
  left: number;
  right: number;
} {
  return {
    top: Math.min(anchor.row, focus.row),
    bottom: Math.max(anchor.row, focus.row),
    left: Math.min(anchor.x, focus.x),
    right: Math.max(anchor.x, focus.x),
  };
}

/** Every cell and every name. The cursor goes to the first header, so that the grid stays where it is. */
export function selectAll({ rows, columns }: Extent): CellSelection {
  return { anchor: { row: rows - 1, x: columns - 1 }, focus: { row: HEADER_ROW, x: 0 } };
}

const FAR = Number.POSITIVE_INFINITY;

const MOVES: Record<string, (from: GridPosition, control: boolean, page: number) => Partial<GridPosition>> = {
  ArrowUp: ({ row }, control) => ({ row: control ? Math.min(row, 0) : row - 1 }),
  ArrowDown: ({ row }, control) => ({ row: control ? FAR : row + 1 }),
  ArrowLeft: ({ x }, control) => ({ x: control ? 0 : x - 1 }),
  ArrowRight: ({ x }, control) => ({ x: control ? FAR : x + 1 }),
  Home: (_from, control) => (control ? { row: 0, x: 0 } : { x: 0 }),
  End: (_from, control) => (control ? { row: FAR, x: FAR } : { x: FAR }),
  PageUp: ({ row }, _control, page) => ({ row: Math.max(row - page, Math.min(row, 0)) }),
  PageDown: ({ row }, _control, page) => ({ row: row + page }),
};

export function within({ row, x }: GridPosition, { rows, columns }: Extent): GridPosition {
  return { row: Math.max(HEADER_ROW, Math.min(row, rows - 1)), x: Math.max(0, Math.min(x, columns - 1)) };
}

/** The selection after a key, or undefined if the key does not move the cursor. */
export function moveSelection(
  selection: CellSelection,
  { key, shift, control }: Key,
  extent: Extent,
): CellSelection | undefined {
  // With Ctrl these two switch between VS Code's tabs.
  if (!Object.hasOwn(MOVES, key) || (control && key.startsWith("Page"))) return undefined;
  const focus = within({ ...selection.focus, ...MOVES[key]?.(selection.focus, control, extent.page) }, extent);
  return { anchor: shift ? selection.anchor : focus, focus };
}
