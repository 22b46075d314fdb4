import { render } from "preact";
import type { FrameState } from "../model/frame-state";
import { lookOf, oneLine } from "./cell-text";
import { ColumnHeader, roleOf, typeMapping } from "./column-header";
import { boundsOf, type GridPosition, HEADER_ROW } from "./selection";
import type { TableElement } from "./table-element";
import { gridFonts, textWidth } from "./text-width";

const CELL_PADDING = 19;
/** The room that a header's marks and menu button take beside its name. */
const HEADER_MARKS = 52;
const SORT_MARK = 24;
const CURSOR_ID = "grid-cursor";

/** Where a cell is in the view. The row numbers are at x = -1. */
const positions = new WeakMap<Element, GridPosition>();

export function positionOf(element: Element | null): GridPosition | undefined {
  const cell = element?.closest("td, th");
  return cell ? positions.get(cell) : undefined;
}

function setAttributes(element: Element, attributes: Record<string, string | number | boolean | undefined>): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

function setText(cell: Element, text: string): void {
  if (cell.textContent !== text) cell.textContent = text;
}

/** Fills the cells that regular-table has laid out. They are recycled, so every attribute is set every time. */
export class Painter {
  private fonts = gridFonts();

  constructor(
    private readonly table: TableElement,
    private readonly frame: FrameState,
  ) {}

  numbersWidth(): number {
    const rows = Math.max(this.frame.totalRows.value ?? 0, this.frame.rows.value.count.value.rows, 1000);
    return Math.ceil(textWidth(String(rows - 1), this.fonts.cell)) + CELL_PADDING;
  }

  /** Gives the places of the columns that were drawn. */
  paint(): number[] {
    this.fonts = gridFonts();
    const { table, frame } = this;
    const pinned = frame.grid.layout.pinned.value.length;
    const header = table.querySelector("thead tr");
    const places = [...(header?.children ?? [])].map((cell, index) => {
      const meta = table.getMeta(cell as HTMLElement);
      return meta?.type === "column_header" ? pinned + meta.x : index - 1;
    });
    table.querySelector("table")?.setAttribute("role", "presentation");
    for (const group of table.querySelectorAll("thead, tbody")) group.setAttribute("role", "rowgroup");
    const { offset } = frame.grid.scroll.value;
    for (const [index, line] of [...table.querySelectorAll("tr")].entries()) {
      const row = line === header ? HEADER_ROW : offset + index - 1;
      setAttributes(line, { role: "row", "aria-rowindex": row + 2 });
      for (const [place, cell] of [...line.cells].entries()) this.paintCell(cell, { row, x: places[place] ?? -1 });
    }
    const { rows, final } = frame.rows.value.count.value;
    setAttributes(table, {
      "aria-rowcount": final ? rows + 1 : -1,
      "aria-colcount": frame.grid.layout.order.value.length + 1,
      "aria-busy": frame.rows.value.waiting.value !== undefined,
      "aria-activedescendant": table.querySelector("[data-cursor]")?.id,
    });
    return places.filter((x) => x >= 0);
  }

  private paintCell(cell: HTMLTableCellElement, position: GridPosition): void {
    const { layout, selection } = this.frame.grid;
    const { row, x } = position;
    const column = layout.order.value[x];
    const { top, bottom, left, right } = boundsOf(selection.value);
    const isCursor = selection.value.focus.row === row && selection.value.focus.x === x;
    const inRows = row >= top && row <= bottom;
    positions.set(cell, position);
    cell.style.setProperty("--width", `${column === undefined ? this.numbersWidth() : layout.widthOf(column)}px`);
    setAttributes(cell, {
      // A screen reader speaks when the id that the grid points to changes, so it names the position.
      id: isCursor ? `${CURSOR_ID}-${row}-${x}` : undefined,
      "aria-colindex": x + 2,
      "aria-selected": column === undefined ? undefined : inRows && x >= left && x <= right,
      "data-cursor": isCursor ? "" : undefined,
      "data-edge": x === layout.pinned.value.length - 1 ? "" : undefined,
    });
    if (row === HEADER_ROW) this.paintHeader(cell, column);
    else if (column !== undefined) this.paintValue(cell, row, column);
    else {
      setText(cell, String(this.frame.rows.value.rowNumber(row) ?? ""));
      const extra = this.frame.rows.value.extraCells(row);
      setAttributes(cell, {
        role: "rowheader",
        title: extra && `Extra fields: ${oneLine(extra)}`,
        "data-current": inRows ? "" : undefined,
        "data-ragged": extra && "",
      });
    }
  }

  private paintHeader(cell: HTMLTableCellElement, column: number | undefined): void {
    const { frame, fonts } = this;
    const key = frame.grid.view.value.sort.find((each) => each.column === column);
    setAttributes(cell, {
      role: "columnheader",
      "data-role": column === undefined ? undefined : roleOf(frame, column),
      "aria-label": column === undefined ? "Row number" : undefined,
      "aria-sort": key && (key.descending ? "descending" : "ascending"),
    });
    const holder = cell.firstElementChild;
    if (holder === null || column === undefined) return;
    render(<ColumnHeader frame={frame} column={column} />, holder);
    const name = textWidth(oneLine(frame.grid.nameOf(column)), fonts.name) + HEADER_MARKS + (key ? SORT_MARK : 0);
    const types = textWidth(typeMapping(frame, column), fonts.detail) + CELL_PADDING;
    frame.grid.layout.need(column, Math.max(name, Math.min(types, 240)));
  }

  private paintValue(cell: HTMLTableCellElement, row: number, column: number): void {
    const { grid, rows } = this.frame;
    const kind = grid.columns[column]?.kind ?? "text";
    const { text, look } = lookOf(rows.value.shown(row, column), kind);
    const change = rows.value.change(row, column);
    const becomes = change && `${oneLine(change.before)} → ${oneLine(change.after)}`;
    const width = textWidth(text, this.fonts.cell) + CELL_PADDING;
    grid.layout.need(column, width);
    setText(cell, text);
    setAttributes(cell, {
      role: "gridcell",
      title: becomes ?? (width > grid.layout.widthOf(column) ? text : undefined),
      "aria-label": { null: `${text} value`, empty: "empty text", loading: "loading" }[look as string],
      "data-kind": kind,
      "data-role": roleOf(this.frame, column),
      "data-look": look,
      "data-changed": change?.code,
    });
  }
}
