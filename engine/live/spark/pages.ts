import type { View } from "../../frames/frame";
import { FIRST_ROWS } from "../../frames/live-frame";
import type { SparkType } from "../../schema/spark-type";
import type { TaskContext } from "../../task-context";
import { SharedTask, TaskQueue } from "../../tasks";
import type { Cell } from "../../values/cell";
import { REPLY_CHARACTERS, type SparkRow, type SparkStep } from "../probe/requests";
import { cellOf, cellSql, fingerprintOf, hashOf, isCut, lengthThatFits, longOf, rowsThatFit, SHORT } from "./cells";
import { farInShuffle, farInSort, farInSource, ownOrder, sorting } from "./order";
import type { SparkTable } from "./table";
import { isUnbounded } from "./values";

const GROWTH = 5;
const MOST_BLOCK_ROWS = 10_000;
const KEPT_BLOCKS = 4;
const LONGEST_KEPT_CELL = 10_000;
/** The grid shows less than this of a cell, so it never needs another job to get more. */
export const LONGEST_SHOWN_CELL = 2000;

/**
 * The rows of one view, fetched in blocks with all their columns. The first block grows as it is read. Spark may give
 * shuffled rows in another order each time, so the rows that were shown keep their places and only new ones are added.
 */
export class Pages {
  /** Known once a request has reached the end. */
  total: number | undefined;
  /** Set once rows past the first block were shown in another order than the frame's own sort gives. */
  losesOrder = false;
  readonly blockRows: number;
  private first: SparkRow[] = [];
  private readonly growing = new Map<number, SharedTask<true>>();
  private readonly lane = new TaskQueue(1);
  private readonly later = new Map<number, SharedTask<SparkRow[]>>();
  private readonly types: SparkType[];

  constructor(
    private readonly table: SparkTable,
    private readonly view: View,
  ) {
    this.types = table.fields.map(({ type }) => type);
    this.blockRows = Math.min(MOST_BLOCK_ROWS, rowsThatFit(this.types));
  }

  /** The rows of the first request. */
  get firstRows(): number {
    return Math.min(FIRST_ROWS, this.blockRows);
  }

  async read(
    offset: number,
    limit: number,
    columns: readonly number[],
    longest: number | undefined,
    work: TaskContext,
  ): Promise<Cell[][]> {
    const rows: SparkRow[] = [];
    const end = (): number => Math.min(offset + limit, this.total ?? Number.POSITIVE_INFINITY);
    for (let from = offset; from < end(); from = offset + rows.length) {
      const start = from - (from % this.blockRows);
      const block = await (start === 0 ? this.firstBlock(end(), work) : this.laterBlock(start, work));
      const part = block.slice(from - start, end() - start);
      if (part.length === 0) break;
      rows.push(...part.map((row) => columns.map((column) => row[column] ?? null)));
    }
    if (longest === undefined || longest > LONGEST_SHOWN_CELL) {
      for (const [place, column] of columns.entries()) await this.lengthen(rows, offset, place, column, longest, work);
    }
    return rows.map((row) =>
      columns.map((column, place) => cellOf(row[place], this.types[column] ?? { kind: "void" }, longest)),
    );
  }

  stop(): void {
    for (const fetching of [...this.growing.values(), ...this.later.values()]) fetching.stop();
  }

  private async firstBlock(end: number, work: TaskContext): Promise<SparkRow[]> {
    let size = this.firstRows;
    while (size < end && size < this.blockRows) size = Math.min(size * GROWTH, this.blockRows);
    const growing =
      this.growing.get(size) ?? new SharedTask((inner) => this.lane.run(inner.signal, () => this.grow(size, inner)));
    this.growing.set(size, growing);
    if (this.first.length < size) await growing.get(work);
    return this.first;
  }

  private async grow(size: number, work: TaskContext): Promise<true> {
    const { first, types } = this;
    if (first.length >= size || first.length === this.total) return true;
    const fetched = await this.wholeRows(0, size, work);
    const added =
      first.length > 0 && (await this.table.plan(work)).shuffled
        ? without(fetched, first, types)
        : fetched.slice(first.length);
    this.first = [...first, ...added].slice(0, Math.max(fetched.length, first.length));
    if (fetched.length < size) this.total = this.first.length;
    return true;
  }

  private laterBlock(start: number, work: TaskContext): Promise<SparkRow[]> {
    const block =
      this.later.get(start) ??
      new SharedTask(async (inner) => {
        const rows = await this.wholeRows(start, start + this.blockRows, inner);
        if (rows.length > 0 && rows.length < this.blockRows) this.total = start + rows.length;
        return rows;
      });
    this.later.delete(start);
    this.later.set(start, block);
    for (const old of [...this.later.keys()].slice(0, -KEPT_BLOCKS)) this.later.delete(old);
    return block.get(work);
  }

  private wholeRows(from: number, to: number, work: TaskContext): Promise<SparkRow[]> {
    const longest = Math.min(LONGEST_KEPT_CELL, lengthThatFits(this.types, to - from));
    return this.fetch(
      from,
      to,
      this.types.map((_, column) => cellSql(this.table.value(column), longest)),
      work,
    );
  }

  private async fetch(from: number, to: number, cells: readonly string[], work: TaskContext): Promise<SparkRow[]> {
    const select: SparkStep = [
      "selectExpr",
      ...(cells.length > 0 ? cells : ["NULL"]).map((sql, at) => `${sql} AS a${at}`),
    ];
    const near = to <= this.blockRows;
    const steps = await (near ? sorting(this.table, this.view, work) : this.reaching(from, to, work));
    const skip: SparkStep[] = near && from > 0 ? [["offset", from]] : [];
    // By default, a sorted LIMIT sends each partition's first rows to the driver, with their cells not truncated.
    const merge: SparkStep[] = near && steps.length > 0 ? [["coalesce", 1]] : [];
    return this.table.query(
      "fetch rows",
      this.view.filters,
      [...steps, select, ...skip, ["limit", to - from], ...merge],
      work,
    );
  }

  private async reaching(from: number, to: number, work: TaskContext): Promise<SparkStep[]> {
    const { table, view, blockRows } = this;
    if (view.sort.length > 0) return farInSort(table, view, from, to, work);
    const { shuffled, order } = await table.plan(work);
    if (shuffled) {
      const shown = tally(await this.firstBlock(blockRows, work), this.types);
      const own = ownOrder(table, order);
      this.losesOrder ||= own.length < order.length;
      return farInShuffle(table, own, shown, from - blockRows, to - blockRows);
    }
    const sizes = await table.partitionSizes(view.filters, work);
    this.total = sizes.reduce((sum, rows) => sum + rows, 0);
    return farInSource(sizes, from, to);
  }

  /** Replaces the truncated cells of one column with longer ones. */
  private async lengthen(
    rows: SparkRow[],
    offset: number,
    place: number,
    column: number,
    longest = REPLY_CHARACTERS,
    work: TaskContext,
  ): Promise<void> {
    const value = this.table.value(column);
    const longs = rows.map(({ [place]: sent }) =>
      typeof sent === "string" && isUnbounded(value.type) ? longOf(sent) : undefined,
    );
    const wanted = longs.flatMap((long, row) =>
      long && isCut(long) && long.text.length < longest ? [{ ...long, row }] : [],
    );
    const size = Math.min(
      Math.max(longest, SHORT),
      wanted.reduce((most, { length }) => Math.max(most, length), 0),
    );
    const cell = cellSql(value, size);
    const found = new Map<string, string>();
    const note = (fetched: SparkRow[]): void => {
      for (const [sent] of fetched) if (typeof sent === "string") found.set(longOf(sent).hash, sent);
    };
    for (const { hash, row } of wanted) {
      const end = Math.min(rows.length, row + Math.max(1, Math.floor(REPLY_CHARACTERS / size)));
      if (!found.has(hash)) note(await this.fetch(offset + row, offset + end, [cell], work));
      // If the rows have moved since, find the cell by its hash.
      const search: SparkStep[] = [
        ["where", `${hashOf(value)} = ${hash}L`],
        ["selectExpr", cell],
        ["limit", 1],
      ];
      if (!found.has(hash)) note(await this.table.query("fetch a cell", this.view.filters, search, work));
      const target = rows[row];
      if (target && found.has(hash)) target[place] = found.get(hash) ?? null;
    }
  }
}

function tally(rows: readonly SparkRow[], types: readonly SparkType[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const key of rows.map((row) => fingerprintOf(row, types))) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** The rows that are not among `shown`, where equal rows count as often as they occur. */
function without(rows: readonly SparkRow[], shown: readonly SparkRow[], types: readonly SparkType[]): SparkRow[] {
  const counts = tally(shown, types);
  return rows.filter((row) => {
    const key = fingerprintOf(row, types);
    const left = counts.get(key) ?? 0;
    counts.set(key, left - 1);
    return left <= 0;
  });
}
