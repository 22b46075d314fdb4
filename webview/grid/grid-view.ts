import { batch, effect, untracked } from "@preact/signals";
import type { DataResponse } from "regular-table/dist/esm/types";
import type { FrameState } from "../model/frame-state";
import { Painter } from "./painter";
import { TableElement } from "./table-element";

/** As styles/grid.css has them. */
export const ROW_HEIGHT = 22;
export const HEADER_HEIGHT = 68;
const COLUMNS_AHEAD = 8;

/** Keeps a regular-table in step with the model. The table scrolls sideways; it is given only the rows in sight. */
export class GridView {
  readonly table = new TableElement();
  private readonly painter: Painter;
  private readonly stops: (() => void)[] = [];
  private widths: number[] = [];
  private frameRequest = 0;
  /** Columns widen as their cells arrive, and the cursor must stay in sight until the user scrolls away from it. */
  private followsCursor = true;

  constructor(
    holder: HTMLElement,
    private readonly frame: FrameState,
  ) {
    const { table } = this;
    const { grid } = frame;
    this.painter = new Painter(table, frame);
    holder.append(table);
    table.setAttribute("role", "grid");
    table.setAttribute("aria-label", frame.inspector.name);
    table.setAttribute("aria-multiselectable", "true");
    table.setAttribute("aria-readonly", "true");
    table.setDataListener(async (x0, _y0, x1) => this.shape(x0, x1), { virtual_mode: "horizontal" });
    table.addStyleListener(() => batch(() => this.lookAt(this.painter.paint())));
    for (const event of ["wheel", "pointerdown"]) {
      table.addEventListener(event, () => this.stopFollowing(), { passive: true });
    }

    const resizing = new ResizeObserver(() => {
      grid.scrollBy({ type: "fit", fitting: (table.clientHeight - HEADER_HEIGHT) / ROW_HEIGHT });
      this.schedule();
    });
    resizing.observe(table);
    this.stops.push(
      () => resizing.disconnect(),
      effect(() => {
        const count = frame.rows.value.count.value;
        untracked(() => grid.noteCount(count));
      }),
      effect(() => {
        const { focus } = grid.reveal.value;
        this.followsCursor = true;
        if (focus) this.takeFocus();
        untracked(() => this.schedule());
      }),
      effect(() => {
        const rows = frame.rows.value;
        const { layout } = grid;
        const drawn = [
          rows.version,
          rows.count,
          rows.waiting,
          grid.scroll,
          grid.selection,
          layout.order,
          layout.widthVersion,
        ];
        for (const each of [...drawn, frame.totalRows, frame.forecasts.columns, frame.previews]) each.value;
        this.schedule();
      }),
    );
  }

  dispose(): void {
    cancelAnimationFrame(this.frameRequest);
    for (const stop of this.stops) stop();
    this.table.remove();
  }

  /**
   * The grid may be hidden or under a menu until the next frame. If the user has focused something else by then, focus
   * stays there.
   */
  private takeFocus(): void {
    const { table } = this;
    table.focus({ preventScroll: true });
    const holder = document.activeElement;
    requestAnimationFrame(() => {
      const now = document.activeElement;
      if (now === holder || now === document.body || table.contains(now)) table.focus({ preventScroll: true });
    });
  }

  private stopFollowing(): void {
    this.followsCursor = false;
  }

  private schedule(): void {
    this.frameRequest ||= requestAnimationFrame(() => {
      this.frameRequest = 0;
      void this.draw();
    });
  }

  private async draw(): Promise<void> {
    const { table } = this;
    if (table.clientWidth === 0) return;
    const { layout } = this.frame.grid;
    const wasAtEnd = table.scrollLeft > 0 && table.scrollLeft >= table.scrollWidth - table.clientWidth - 2;
    this.widths = [this.painter.numbersWidth(), ...layout.order.value.map((column) => layout.widthOf(column))];
    table.setWidths(this.widths);
    await table.draw();
    if (this.followsCursor) this.revealCursor();
    else if (wasAtEnd) table.scrollLeft = table.scrollWidth;
  }

  private revealCursor(): void {
    const { table, widths } = this;
    const { layout, selection } = this.frame.grid;
    const fixed = layout.pinned.value.length + 1;
    const place = selection.value.focus.x + 1;
    if (place < fixed) return;
    const sum = (from: number, to: number): number => widths.slice(from, to).reduce((total, each) => total + each, 0);
    const left = sum(fixed, place);
    const room = table.clientWidth - sum(0, fixed);
    table.scrollLeft = Math.min(left, Math.max(table.scrollLeft, left + (widths[place] ?? 0) - room));
  }

  /** Empty cells in the right number, for the painter to fill. Pinned columns are row headers, which do not scroll. */
  private shape(x0: number, x1: number): DataResponse {
    const { layout, scroll } = this.frame.grid;
    const { offset, rows, fitting } = scroll.value;
    const pinned = layout.pinned.value.length;
    const scrolling = layout.order.value.length - pinned;
    const blank = (length: number): string[] => Array.from({ length }, () => "");
    // One row more than fit, cut by the edge, shows that there is more below.
    const lines = blank(Math.min(fitting + 1, rows - offset));
    const columns = blank(Math.min(x1, scrolling) - x0);
    return {
      num_rows: lines.length,
      num_columns: scrolling,
      num_row_headers: pinned + 1,
      num_column_headers: 1,
      row_height: ROW_HEIGHT,
      merge_headers: "column",
      row_headers: lines.map(() => blank(pinned + 1)),
      column_headers: columns.map(() => [""]),
      data: columns.map(() => lines),
    };
  }

  private lookAt(places: number[]): void {
    const { grid, rows, sketches } = this.frame;
    const order = grid.layout.order.value;
    const columns = places.flatMap((x) => order[x] ?? []);
    const first = places[grid.layout.pinned.value.length] ?? 0;
    const nearColumns = order.slice(Math.max(0, first - COLUMNS_AHEAD), (places.at(-1) ?? 0) + 1 + COLUMNS_AHEAD);
    const { offset, fitting } = grid.scroll.value;
    rows.value.look({ firstRow: offset, rowCount: fitting + 1, columns, nearColumns });
    sketches.want(columns.filter((column) => !grid.columns[column]?.index));
  }
}
