import { batch, signal } from "@preact/signals";
import {
  type Cell,
  type CellChange,
  type MissingMarker,
  messageOf,
  type PreviewCell,
  type View,
} from "../../engine/protocol";
import { type Ask, RequestError } from "./host";
import { CANCELLED, Task } from "./task";

export const BLOCK_ROWS = 128;
/** Cells up to this long come whole, and only whole cells can be marked. */
const MAX_CELL_LENGTH = 2000;
const ROWS_AHEAD = 48;
const KEPT_BLOCKS = 24;
const KEPT_COLUMNS = 256;

interface Block {
  rowNumbers: number[];
  extraCells?: Cell[];
  cells: Map<number, Cell[]>;
  changes: Map<number, (CellChange | null)[]>;
  missing: Map<number, (MissingMarker | null)[]>;
  previews: Map<number, (PreviewCell | null)[]>;
  failure?: { message: string; recoveryActions: string[] };
}

function emptyBlock(): Block {
  return { rowNumbers: [], cells: new Map(), changes: new Map(), missing: new Map(), previews: new Map() };
}

/** A cell as it is drawn. */
export interface Shown {
  cell: Cell | undefined;
  /** How a missing value is displayed, where that is not `null`. */
  missing?: string;
}

const MARKERS: Record<MissingMarker, string> = { None: "None", NaN: "NaN", NA: "<NA>", NaT: "NaT" };

/** What is in sight. `nearColumns` are fetched along with `columns`, but never on their own. */
export interface Viewport {
  firstRow: number;
  rowCount: number;
  columns: readonly number[];
  nearColumns: readonly number[];
}

/**
 * The cells of one view. Reading is from the cache and never waits. A new sort or filter gets a new instance, so an
 * answer that comes late is never shown. One window is asked for at a time, always for what is now in sight.
 */
export class RowCache {
  /** Changes whenever there is something new to draw. */
  readonly version = signal(0);
  /** Until it is final, the rows that are known to exist. */
  readonly count = signal({ rows: 0, final: false });
  readonly counting = new Task<number>();
  /** Set while cells in sight are on their way. */
  readonly waiting = signal<{ done?: number } | undefined>(undefined);
  /** Why cells in sight cannot be shown. */
  readonly failure = signal<Block["failure"]>(undefined);
  private readonly blocks = new Map<number, Block>();
  private readonly life = new AbortController();
  private viewport: Viewport | undefined;
  private forecast: number | undefined;
  private previewing = false;
  private fetching: AbortController | undefined;
  private marking = false;
  private countAsked = false;

  constructor(
    private readonly ask: Ask,
    readonly view: View,
    /** If true, counting runs a Spark job, so it waits until the user asks. */
    private readonly metered = false,
  ) {}

  /** Undefined until it has arrived. */
  cell(row: number, column: number): Cell | undefined {
    return this.blockOf(row)?.cells.get(column)?.[row % BLOCK_ROWS];
  }

  /** In a preview, the cell after the conversion. A truncated cell is not converted. */
  shown(row: number, column: number): Shown {
    const block = this.blockOf(row);
    if (this.previewing && !block?.previews.has(column)) return { cell: undefined };
    const after = this.previewing ? block?.previews.get(column)?.[row % BLOCK_ROWS] : undefined;
    if (after) return { cell: after.text, missing: after.missing ? (after.text ?? undefined) : undefined };
    const marker = block?.missing.get(column)?.[row % BLOCK_ROWS];
    return { cell: this.cell(row, column), missing: marker ? MARKERS[marker] : undefined };
  }

  change(row: number, column: number): CellChange | undefined {
    return this.blockOf(row)?.changes.get(column)?.[row % BLOCK_ROWS] ?? undefined;
  }

  /** In a CSV file, what the row has past the last column: a JSON list, or the start of a long one. */
  extraCells(row: number): string | undefined {
    const extra = this.blockOf(row)?.extraCells?.[row % BLOCK_ROWS] ?? undefined;
    return typeof extra === "object" ? `${extra.start}…` : extra;
  }

  /** The row's position in the source. */
  rowNumber(row: number): number | undefined {
    const isPlain = this.view.filters.length + this.view.sort.length === 0;
    return isPlain ? row : this.blockOf(row)?.rowNumbers[row % BLOCK_ROWS];
  }

  look(viewport: Viewport): void {
    this.viewport = viewport;
    this.proceed();
  }

  /** Marks cells by this forecast from now on, or not at all. */
  markBy(forecast: number | undefined, previewing = false): void {
    if (forecast === this.forecast && previewing === this.previewing) return;
    this.forecast = forecast;
    this.previewing = previewing;
    for (const block of this.blocks.values()) {
      block.changes.clear();
      block.previews.clear();
    }
    this.version.value++;
    this.proceed();
  }

  async countRows(): Promise<void> {
    this.countAsked = true;
    const rows = await this.counting.run((work) => this.ask("rowCount", { filters: this.view.filters }, work));
    if (rows !== undefined) this.count.value = { rows, final: true };
  }

  /** Gives up on the rows that are on their way, until `retry`. */
  interrupt(): void {
    this.fetching?.abort();
  }

  retry(): void {
    for (const block of this.blocks.values()) block.failure = undefined;
    this.proceed();
  }

  dispose(): void {
    this.life.abort();
    this.interrupt();
    this.counting.cancel();
  }

  private blockOf(row: number): Block | undefined {
    return this.blocks.get(Math.floor(row / BLOCK_ROWS));
  }

  private blocksNear({ firstRow, rowCount }: Viewport, margin: number): number[] {
    const { rows, final } = this.count.peek();
    const lastRow = Math.min(firstRow + rowCount - 1 + margin, final ? rows - 1 : Number.POSITIVE_INFINITY);
    const first = Math.floor(Math.max(0, firstRow - margin) / BLOCK_ROWS);
    return Array.from({ length: Math.floor(lastRow / BLOCK_ROWS) - first + 1 }, (_, index) => first + index);
  }

  private proceed(): void {
    const { viewport } = this;
    if (viewport === undefined || this.life.signal.aborted) return;
    const isLacking = (index: number): boolean => {
      const block = this.blocks.get(index);
      return block?.failure === undefined && viewport.columns.some((column) => !block?.cells.has(column));
    };
    const visible = this.blocksNear(viewport, 0);
    const lacking = visible.find(isLacking);
    this.failure.value = visible.map((index) => this.blocks.get(index)?.failure).find(Boolean);
    this.waiting.value = lacking === undefined ? undefined : (this.waiting.peek() ?? {});
    const next = lacking ?? (this.failure.peek() ? undefined : this.blocksNear(viewport, ROWS_AHEAD).find(isLacking));
    if (next !== undefined && !this.fetching) void this.fetch(next, viewport);
    if (!this.marking) void this.mark(visible);
  }

  private async fetch(index: number, viewport: Viewport): Promise<void> {
    const block: Block = this.blocks.get(index) ?? emptyBlock();
    const columns = [...new Set([...viewport.columns, ...viewport.nearColumns])].filter(
      (each) => !block.cells.has(each),
    );
    const offset = index * BLOCK_ROWS;
    const request = { view: this.view, offset, limit: BLOCK_ROWS, columns, maxCellLength: MAX_CELL_LENGTH };
    const onProgress = (done: number): void => {
      this.waiting.value &&= { done };
    };
    this.fetching = new AbortController();
    const { signal } = this.fetching;
    try {
      const { rows, rowNumbers, missing, extraCells } = await this.ask("window", request, { signal, onProgress });
      block.rowNumbers = rowNumbers;
      block.extraCells = extraCells;
      for (const [place, column] of columns.entries()) {
        const down = <Item>(lines: Item[][]): (Item | null)[] => lines.map((line) => line[place] ?? null);
        block.cells.set(column, down(rows));
        if (missing) block.missing.set(column, down(missing));
      }
    } catch (error) {
      const recoveryActions = error instanceof RequestError ? error.recoveryActions : [];
      block.failure = { message: signal.aborted ? CANCELLED : messageOf(error), recoveryActions };
    }
    this.fetching = undefined;
    if (this.life.signal.aborted) return;
    this.keep(index, block);
    batch(() => {
      if (block.failure === undefined) this.noteRows(offset, block.rowNumbers.length);
      this.version.value++;
      this.proceed();
    });
  }

  /** Stores a block, and evicts what is out of sight once the cache is full, the oldest first. */
  private keep(index: number, block: Block): void {
    this.blocks.delete(index);
    this.blocks.set(index, block);
    if (this.viewport === undefined) return;
    const needed = this.blocksNear(this.viewport, ROWS_AHEAD);
    for (const old of this.blocks.keys()) {
      if (this.blocks.size > KEPT_BLOCKS && !needed.includes(old)) this.blocks.delete(old);
    }
    for (const old of block.cells.keys()) {
      if (block.cells.size <= KEPT_COLUMNS || this.viewport.columns.includes(old)) continue;
      for (const kept of [block.cells, block.changes, block.missing, block.previews]) kept.delete(old);
    }
  }

  private noteRows(offset: number, length: number): void {
    const known = this.count.peek();
    if (known.final) return;
    // An empty block far down says only that the end is somewhere before it.
    const final = length < BLOCK_ROWS && (length > 0 || offset <= known.rows);
    if (final || (length > 0 && offset + length > known.rows)) this.count.value = { rows: offset + length, final };
    if (final) this.counting.cancel();
    else if (!this.countAsked && !this.metered) void this.countRows();
  }

  private async mark(visible: number[]): Promise<void> {
    const { forecast, previewing } = this;
    const block = visible
      .map((index) => this.blocks.get(index))
      .find((each) => each && each.cells.size > each.changes.size);
    if (forecast === undefined || block === undefined) return;
    const unmarked = [...block.cells].filter(([column]) => !block.changes.has(column));
    const isCut = (cell: Cell | undefined): cell is Exclude<Cell, string | null> =>
      typeof cell === "object" && cell !== null;
    const columns = unmarked.map(([column, cells]) => ({
      column,
      cells: cells.map((cell) => (isCut(cell) ? null : cell)),
    }));
    this.marking = true;
    const [query, work] = [{ forecast, columns }, { signal: this.life.signal }];
    const [changes, previews] = await Promise.all([
      this.ask("changes", query, work).catch(() => null),
      previewing ? this.ask("preview", query, work).catch(() => null) : null,
    ]);
    this.marking = false;
    if (forecast === this.forecast && previewing === this.previewing) {
      for (const [place, [column, cells]] of unmarked.entries()) {
        if (!block.cells.has(column)) continue;
        const ofWhole = <Item>(found: Item[] = []): (Item | null)[] =>
          found.map((each, row) => (isCut(cells[row]) ? null : each));
        block.changes.set(column, ofWhole(changes?.[place]));
        block.previews.set(column, ofWhole(previews?.[place]));
      }
      this.version.value++;
    }
    this.proceed();
  }
}
