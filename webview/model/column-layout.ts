import { computed, signal } from "@preact/signals";
import type { GridColumn } from "../../engine/protocol";

const NARROWEST = 56;
const WIDEST = 2000;
const USUAL = 132;
/** Text is cut sooner than numbers and times, which mean little when cut. */
const MAX_AUTO_WIDTH: Record<GridColumn["kind"], number> = {
  number: 440,
  time: 360,
  boolean: USUAL,
  text: 320,
  binary: 240,
  nested: 340,
};

/** Which columns are shown, in what order and how wide. Columns are positions in the source. */
export class ColumnLayout {
  readonly hidden = signal<ReadonlySet<number>>(new Set());
  private readonly pins = signal<readonly number[]>([]);
  readonly pinned = computed(() => this.pins.value.filter((column) => !this.hidden.value.has(column)));
  /** The shown columns from left to right, the pinned ones first. */
  readonly order = computed(() => {
    const aside = new Set([...this.hidden.value, ...this.pinned.value]);
    return [...this.pinned.value, ...[...this.columns.keys()].filter((column) => !aside.has(column))];
  });
  readonly widthVersion = signal(0);
  private readonly needed = new Map<number, number>();
  private readonly chosen = new Map<number, number>();

  /** A pandas index starts out pinned, and so stands on the left. */
  constructor(private readonly columns: readonly GridColumn[]) {
    this.pins.value = [...columns.keys()].filter((column) => columns[column]?.index);
  }

  widthOf(column: number): number {
    const widest = MAX_AUTO_WIDTH[this.columns[column]?.kind ?? "text"];
    return this.chosen.get(column) ?? Math.max(USUAL, Math.min(this.needed.get(column) ?? 0, widest));
  }

  /**
   * Notes the room that something in the column takes. Columns grow to it and never shrink, so they do not jump during
   * scrolling.
   */
  need(column: number, width: number): void {
    if (width <= (this.needed.get(column) ?? 0)) return;
    const before = this.widthOf(column);
    this.needed.set(column, Math.ceil(width));
    if (this.widthOf(column) !== before) this.widthVersion.value++;
  }

  resize(column: number, width: number): void {
    this.chosen.set(column, Math.round(Math.max(NARROWEST, Math.min(width, WIDEST))));
    this.widthVersion.value++;
  }

  fitToContents(column: number): void {
    this.resize(column, this.needed.get(column) ?? USUAL);
  }

  setHidden(columns: readonly number[], hidden: boolean): void {
    const next = new Set(this.hidden.value);
    for (const column of columns) next[hidden ? "add" : "delete"](column);
    if (next.size !== this.hidden.value.size) this.hidden.value = next;
  }

  isPinned(column: number): boolean {
    return this.pins.value.includes(column);
  }

  togglePinned(column: number): void {
    const others = this.pins.value.filter((each) => each !== column);
    this.pins.value = this.isPinned(column) ? others : [...others, column];
  }
}
