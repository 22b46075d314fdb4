import type { SortKey, View } from "../frames/frame";
import type { TaskContext } from "../task-context";
import { phase, SharedTask } from "../tasks";
import type { Row } from "./database";
import { compileFilters, type FilterContext } from "./filters";
import { ROW } from "./relation";
import { outputs, readRange, readRows, type Wanted } from "./rows";
import { orderKey } from "./shape-sql";
import { columnName, quoteText, readParquet } from "./sql";
import type { Condition } from "./table";

/** Up to this many rows, a view is only their order, kept in memory. */
const SMALL_SOURCE = 50_000;
/** Finding the first rows of an order takes one scan and no sort, and most views are never scrolled past them. */
const FIRST_ROWS = 2048;
/** A larger view is written out in order, so many columns at a time. */
const BLOCK_COLUMNS = 48;
/** Each window pays for its own row group, and a little for every other, so a very long view gets larger ones. */
const GROUP_ROWS = { fewest: 32_768, most: 131_072 };
const WANTED_GROUPS = 800;
/** DuckDB's time to plan a query grows with the square of its columns. */
const COLUMNS_PER_QUERY = 8 * BLOCK_COLUMNS;
const KEPT_VIEWS = 4;

interface Recipe {
  filter: Condition[] | undefined;
  keys: number[];
  orderBy: string;
}

interface Copy {
  path: string;
  rows: number;
}

/** The clause that puts rows in a view's order. */
export async function orderOf(
  sort: readonly SortKey[],
  { inference }: FilterContext,
  work: TaskContext,
): Promise<string> {
  const terms: string[] = [];
  for (const { column, descending } of sort) {
    const typed = await inference.typed(column, work);
    for (const key of [typed.sortFirst, orderKey(typed)])
      if (key) terms.push(`${key} ${descending ? "DESC" : "ASC"} NULLS LAST`);
  }
  return `ORDER BY ${[...terms, ROW].join(", ")}`;
}

/** One filtered or sorted view, made once and then paged like a file. */
class MadeView {
  readers = 0;
  private readonly recipe: SharedTask<Recipe>;
  private readonly order = new SharedTask((work) => this.findOrder(work));
  private readonly copies = new Map<string, SharedTask<Copy>>();

  constructor(
    private readonly context: FilterContext,
    private readonly view: View,
  ) {
    this.recipe = new SharedTask(async (work) => ({
      filter: await compileFilters(view.filters, context, work),
      keys: view.sort.map((key) => key.column),
      orderBy: await orderOf(view.sort, context, work),
    }));
  }

  async read(wanted: Wanted, start: number, end: number, work: TaskContext): Promise<Row[]> {
    const { columns } = wanted;
    const { table } = this.context;
    if ((await table.rows(work)) <= SMALL_SOURCE)
      return readRows(table, wanted, (await this.order.get(work)).slice(start, end), work);
    const blocks = [...new Set(columns.map((column) => Math.floor(column / BLOCK_COLUMNS)))];
    if (blocks.length === 0) blocks.push(0);
    const result: Row[] = [];
    for (const [index, block] of blocks.entries()) {
      const inBlock = [...columns.entries()].filter(([, column]) => Math.floor(column / BLOCK_COLUMNS) === block);
      const { path } = await this.copyFor(block, end, phase(work, index / blocks.length, (index + 1) / blocks.length));
      const selected = outputs(table, { ...wanted, columns: inBlock.map(([, column]) => column) });
      const range = `file_row_number >= ${start} AND file_row_number < ${end}`;
      const rows = await table.database.query(
        `SELECT ${selected} FROM ${readParquet([path])} WHERE ${range}`,
        "rows",
        work,
      );
      for (const [position, [place = null, ...values]] of rows.entries()) {
        result[position] ??= [place];
        for (const [at, [slot]] of inBlock.entries()) result[position][slot + 1] = values[at] ?? null;
      }
    }
    return result;
  }

  /** Stops what nobody waits for. */
  rest(): void {
    for (const task of [this.recipe, this.order, ...this.copies.values()]) if (task.idle) task.stop();
  }

  discard(): void {
    this.rest();
    for (const { value } of this.copies.values()) if (value) this.context.table.scratch.discard(value.path);
  }

  private async findOrder(work: TaskContext): Promise<number[]> {
    const { filter, keys, orderBy } = await this.recipe.get(work);
    const rows = await this.context.table.scan(
      { columns: keys, filter, priority: "view" },
      work,
      (relation) => `SELECT ${ROW} FROM ${relation} ${orderBy}`,
    );
    return rows.map(([place]) => Number(place));
  }

  private copyFor(block: number, end: number, work: TaskContext): Promise<Copy> {
    const task = (limit: number | undefined): SharedTask<Copy> => {
      const key = `${block} ${limit}`;
      const shared = this.copies.get(key) ?? new SharedTask((inner) => this.write(block, limit, inner));
      this.copies.set(key, shared);
      return shared;
    };
    const [first, whole] = [task(FIRST_ROWS), task(undefined)];
    const firstSuffices = end <= FIRST_ROWS || (first.value !== undefined && first.value.rows < FIRST_ROWS);
    return (firstSuffices && whole.value === undefined ? first : whole).get(work);
  }

  private async write(block: number, limit: number | undefined, work: TaskContext): Promise<Copy> {
    const { table } = this.context;
    const { filter, keys, orderBy } = await this.recipe.get(work);
    const count = Math.min(BLOCK_COLUMNS, table.source.columns.length - block * BLOCK_COLUMNS);
    const columns = Array.from({ length: count }, (_, index) => block * BLOCK_COLUMNS + index);
    const share = Math.ceil((table.source.rows() ?? 0) / WANTED_GROUPS);
    const groupRows = Math.min(Math.max(share, GROUP_ROWS.fewest), GROUP_ROWS.most);
    const unsorted = this.view.sort.length === 0;
    // Most filters find their first rows near the start.
    const ranges = limit !== undefined && unsorted ? [[0, 100 * limit] as const, undefined] : [undefined];
    for (const range of ranges) {
      const path = table.scratch.newPath();
      const ending = limit === undefined ? orderBy : `${orderBy} LIMIT ${limit}`;
      try {
        const [[written] = []] = await table.scan(
          { columns: [...columns, ...keys], filter, range, priority: "view" },
          range ? { signal: work.signal } : work,
          (relation) =>
            `COPY (SELECT ${[ROW, ...columns.map(columnName)].join(", ")} FROM ${relation} ${ending}) TO ${quoteText(path)} (FORMAT parquet, ROW_GROUP_SIZE ${groupRows}, DICTIONARY_SIZE_LIMIT 0)`,
        );
        if (range === undefined || Number(written) === limit) return { path, rows: Number(written) };
      } catch (error) {
        table.scratch.discard(path);
        throw error;
      }
      table.scratch.discard(path);
    }
    throw new Error("The last range covers every row.");
  }
}

/** Pages through a frame in any view, and keeps the last few views. */
export class Views {
  private readonly made = new Map<string, MadeView>();

  constructor(private readonly context: FilterContext) {}

  /** Each row is its place in the source, then its values. */
  async read(view: View, wanted: Wanted, start: number, end: number, work: TaskContext): Promise<Row[]> {
    const { columns } = wanted;
    const some = (from: number): Wanted => ({ ...wanted, columns: columns.slice(from, from + COLUMNS_PER_QUERY) });
    const rows = await this.readSome(view, some(0), start, end, work);
    for (let from = COLUMNS_PER_QUERY; from < columns.length && rows.length > 0; from += COLUMNS_PER_QUERY) {
      const more = await this.readSome(view, some(from), start, end, work);
      for (const [index, row] of more.entries()) rows[index]?.push(...row.slice(1));
    }
    return rows;
  }

  private async readSome(view: View, wanted: Wanted, start: number, end: number, work: TaskContext): Promise<Row[]> {
    if (view.filters.length + view.sort.length === 0) return readRange(this.context.table, wanted, [start, end], work);
    const key = JSON.stringify([view.filters, view.sort]);
    const made = this.made.get(key) ?? new MadeView(this.context, view);
    this.made.delete(key);
    for (const [otherKey, other] of this.made) {
      other.rest();
      if (this.made.size >= KEPT_VIEWS && other.readers === 0 && this.made.delete(otherKey)) other.discard();
    }
    this.made.set(key, made);
    made.readers++;
    try {
      return await made.read(wanted, start, end, work);
    } finally {
      made.readers--;
    }
  }

  close(): void {
    for (const view of this.made.values()) view.rest();
  }
}
