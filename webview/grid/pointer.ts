import type { FrameState } from "../model/frame-state";
import { followDrag } from "../parts/drag";
import { extentOf } from "./commands";
import { HEADER_HEIGHT, ROW_HEIGHT } from "./grid-view";
import { positionOf } from "./painter";
import { boundsOf, type GridPosition, HEADER_ROW, selectAll, selectionAt, within } from "./selection";

const AUTO_SCROLL_MILLISECONDS = 50;

export function wheelRows(event: WheelEvent, page: number): number {
  if (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL) return event.deltaY / ROW_HEIGHT;
  return event.deltaMode === WheelEvent.DOM_DELTA_PAGE ? event.deltaY * page : event.deltaY;
}

/** Selects from the anchor to wherever the pointer goes, and scrolls while it is held past an edge. */
function dragSelection(down: PointerEvent, table: HTMLElement, frame: FrameState, wholeRows: boolean): void {
  const { grid } = frame;
  let last = down;
  const extend = (): void => {
    const box = table.getBoundingClientRect();
    const left = Math.max(box.left + 1, Math.min(last.clientX, box.left + table.clientWidth - 1));
    const { anchor, focus } = grid.selection.value;
    const x = wholeRows ? 0 : (positionOf(document.elementFromPoint(left, box.top + 1))?.x ?? focus.x);
    const line = Math.floor((last.clientY - box.top - HEADER_HEIGHT) / ROW_HEIGHT);
    const row = grid.scroll.value.offset + Math.max(0, Math.min(line, grid.scroll.value.fitting));
    const next = within({ row, x }, extentOf(frame));
    if (next.row !== focus.row || next.x !== focus.x) grid.selection.value = { anchor, focus: next };
  };
  const autoScroll = setInterval(() => {
    const { top, bottom, left, right } = table.getBoundingClientRect();
    const past = (value: number, low: number, high: number): number =>
      Math.min(0, value - low) + Math.max(0, value - high);
    const [down, aside] = [past(last.clientY, top + HEADER_HEIGHT, bottom), past(last.clientX, left, right)];
    if (down === 0 && aside === 0) return;
    grid.scrollBy({ type: "by", rows: down / 10 });
    table.scrollLeft += aside;
    extend();
  }, AUTO_SCROLL_MILLISECONDS);
  const move = (event: PointerEvent): void => {
    last = event;
    extend();
  };
  followDrag(down, move, () => clearInterval(autoScroll));
}

export function listenToPointer(table: HTMLElement, frame: FrameState): void {
  const { grid } = frame;
  const at = (event: MouseEvent): GridPosition | undefined =>
    positionOf(document.elementFromPoint(event.clientX, event.clientY));

  table.addEventListener(
    "wheel",
    (event) => {
      if (event.shiftKey || event.ctrlKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
      event.preventDefault();
      grid.scrollBy({ type: "by", rows: wheelRows(event, grid.scroll.value.fitting) });
    },
    { passive: false },
  );

  table.addEventListener("pointerdown", (event) => {
    const position = positionOf(event.target as Element);
    if (position === undefined || event.button !== 0) return;
    const extent = extentOf(frame);
    const wholeRows = position.x < 0;
    table.focus({ preventScroll: true });
    if (position.row === HEADER_ROW) {
      grid.selection.value = wholeRows ? selectAll(extent) : selectionAt(position);
      return;
    }
    const start = event.shiftKey ? grid.selection.value.anchor : position;
    const anchor = wholeRows ? { row: start.row, x: extent.columns - 1 } : start;
    grid.selection.value = { anchor, focus: within(position, extent) };
    dragSelection(event, table, frame, wholeRows);
  });

  // The keyboard stays with the grid, since a header's buttons are recycled as it scrolls.
  table.addEventListener("mousedown", (event) => {
    if ((event.target as Element).closest("button")) event.preventDefault();
  });

  table.addEventListener("dblclick", (event) => {
    const position = at(event);
    if (position !== undefined && position.row !== HEADER_ROW && position.x >= 0) grid.sidePanel.value = "cell";
  });

  table.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    const position = at(event);
    const column = position && grid.layout.order.value[position.x];
    if (position === undefined || column === undefined) return;
    const { top, bottom, left, right } = boundsOf(grid.selection.value);
    const isSelected = position.row >= top && position.row <= bottom && position.x >= left && position.x <= right;
    if (!isSelected) grid.selection.value = selectionAt(position);
    const row = position.row === HEADER_ROW ? undefined : position.row;
    grid.menu.value = { column, row, left: event.clientX, top: event.clientY };
  });
}
