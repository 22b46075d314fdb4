import { batch, computed, signal } from "@preact/signals";
import type { Filter, GridColumn, SortKey, View } from "../../engine/protocol";
import { type RowOffsetAction, reduceRowOffset, TOP } from "../grid/row-offset";
import { type CellSelection, type GridPosition, selectionAt } from "../grid/selection";
import { ColumnLayout } from "./column-layout";

export interface LabelledFilter {
  filter: Filter;
  label: string;
}

export type SidePanel = "columns" | "summary" | "cell";

interface Arrangement {
  filters: LabelledFilter[];
  sort: SortKey[];
}

export function fits(before: readonly GridColumn[], now: readonly GridColumn[]): boolean {
  const isSame = ({ name, kind }: GridColumn, place: number): boolean =>
    before[place]?.name === name && before[place].kind === kind;
  return now.length === before.length && now.every(isSame);
}

/** How the user has arranged the grid, and where they are in it. */
export class GridState {
  readonly layout: ColumnLayout;
  readonly arrangement = signal<Arrangement>({ filters: [], sort: [] });
  readonly view = computed<View>(() => {
    const { filters, sort } = this.arrangement.value;
    return { filters: filters.map(({ filter }) => filter), sort };
  });
  /** The active SQL condition. */
  readonly condition = computed(
    () => this.arrangement.value.filters.find(({ filter }) => filter.kind === "sql")?.label ?? "",
  );
  /** What its field holds, until that is entered. */
  readonly typedCondition = signal<string | undefined>(undefined);
  readonly scroll = signal(TOP);
  readonly selection = signal<CellSelection>(selectionAt({ row: 0, x: 0 }));
  /** The source column under the cursor. */
  readonly column = computed(() => this.layout.order.value[this.selection.value.focus.x]);
  /** Set again whenever the grid should bring the cursor's column into sight; `focus` gives it the keyboard too. */
  readonly reveal = signal({ focus: false });
  readonly sidePanel = signal<SidePanel | undefined>(undefined);
  /** The column whose menu is open, and where. */
  readonly menu = signal<{ column: number; left: number; top: number; row?: number } | undefined>(undefined);
  private previous: Arrangement | undefined;

  constructor(readonly columns: readonly GridColumn[]) {
    this.layout = new ColumnLayout(columns);
  }

  nameOf(column: number): string {
    return this.columns[column]?.name ?? "";
  }

  scrollBy(action: RowOffsetAction): void {
    this.scroll.value = reduceRowOffset(this.scroll.peek(), action);
  }

  /** After a reload the grid keeps its place, until the count says that there is no such place. */
  noteCount({ rows, final }: { rows: number; final: boolean }): void {
    const { offset, fitting } = this.scroll.value;
    this.scrollBy({ type: "rows", rows: final || offset === 0 ? rows : Math.max(rows, offset + fitting) });
    const { anchor, focus } = this.selection.value;
    if (final && Math.max(anchor.row, focus.row) >= rows) {
      this.selection.value = selectionAt({ row: Math.min(focus.row, rows - 1), x: focus.x });
    }
  }

  /** Moves the cursor and brings it into sight. */
  select(selection: CellSelection, focus = false): void {
    batch(() => {
      this.selection.value = selection;
      this.scrollBy({ type: "reveal", row: selection.focus.row });
      this.reveal.value = { focus };
    });
  }

  goTo(position: Partial<GridPosition>, focus = true): void {
    this.select(selectionAt({ ...this.selection.value.focus, ...position }), focus);
  }

  focus(): void {
    this.reveal.value = { focus: true };
  }

  showPanel(panel: SidePanel | undefined): void {
    this.sidePanel.value = panel;
  }

  togglePanel(panel: SidePanel): void {
    this.sidePanel.value = this.sidePanel.value === panel ? undefined : panel;
  }

  goToColumn(column: number, focus = true): void {
    this.layout.setHidden([column], false);
    this.goTo({ x: this.layout.order.value.indexOf(column) }, focus);
  }

  /** Hides or pins columns, keeping the cursor on its column where that is still shown. */
  rearrange(change: (layout: ColumnLayout) => void): void {
    const column = this.column.value;
    batch(() => {
      change(this.layout);
      const order = this.layout.order.value;
      const { row, x } = this.selection.value.focus;
      const place = column === undefined ? -1 : order.indexOf(column);
      this.selection.value = selectionAt({ row, x: place >= 0 ? place : Math.max(0, Math.min(x, order.length - 1)) });
    });
  }

  setFilters(filters: LabelledFilter[]): void {
    this.arrange({ ...this.arrangement.value, filters });
  }

  setCondition(text: string): void {
    const label = text.trim();
    const others = this.arrangement.value.filters.filter(({ filter }) => filter.kind !== "sql");
    if (label !== this.condition.value)
      this.setFilters(label === "" ? others : [...others, { filter: { kind: "sql", condition: label }, label }]);
  }

  addFilter(filter: LabelledFilter): void {
    this.setFilters([...this.arrangement.value.filters.filter(({ label }) => label !== filter.label), filter]);
  }

  /** Adds the column to the sort, or removes it. With `keep`, the other sort keys and their order are kept. */
  sortBy(column: number, descending: boolean | undefined, keep: boolean): void {
    const keys = keep ? this.arrangement.value.sort : [];
    const place = keys.findIndex((key) => key.column === column);
    const key = descending === undefined ? [] : [{ column, descending }];
    this.arrange({ ...this.arrangement.value, sort: place < 0 ? [...keys, ...key] : keys.toSpliced(place, 1, ...key) });
  }

  /** Ascending, then descending, then unsorted. */
  cycleSort(column: number, keep: boolean): void {
    const key = this.arrangement.value.sort.find((each) => each.column === column);
    this.sortBy(column, key === undefined ? false : !key.descending || undefined, keep);
  }

  /** Goes back to the arrangement before the last change, which failed or takes too long. */
  undo(): void {
    this.arrange(this.previous ?? { filters: [], sort: [] });
    this.previous = undefined;
  }

  arrange(arrangement: Arrangement): void {
    this.previous = this.arrangement.value;
    batch(() => {
      const condition = this.condition.value;
      this.arrangement.value = arrangement;
      if (this.condition.value !== condition) this.typedCondition.value = undefined;
      this.scrollBy({ type: "to", row: 0 });
      const { row, x } = this.selection.value.focus;
      this.selection.value = selectionAt({ row: Math.min(row, 0), x });
    });
  }
}
