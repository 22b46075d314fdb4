import { InputError, messageOf } from "../errors";
import type { Part, Source } from "../formats/source";
import { Scratch } from "../storage/scratch";
import type { TaskContext } from "../task-context";
import { phase } from "../tasks";
import type { Database, Priority, Row } from "./database";
import { diagnose } from "./failures";
import { mergeLayouts } from "./merge-layouts";
import { isKey, keysOf, type Located, type OutputColumn, ROW, type RowRange, relationOf } from "./relation";
import type { SqlValue } from "./shape-sql";
import { type ShownValue, shownColumn } from "./shown";
import { columnName } from "./sql";

export interface Scan {
  columns: Iterable<number>;
  priority: Priority;
  /** Without it, every row. */
  range?: RowRange;
  filter?: readonly Condition[];
  /** Whether one row may stand for many that are alike. */
  distinct?: boolean;
  /** Whether the rows must come in the source's order. */
  ordered?: boolean;
  /** The file that the query writes, where it is no temporary one. A failure to write it is thrown as it came. */
  output?: string;
}

/** Keeps some of a relation's rows. */
export interface Condition {
  columns: number[];
  apply(relation: string): string;
}

const ALL_ROWS: RowRange = [0, Number.POSITIVE_INFINITY];
/** Where making the files takes longer than this, it is most of the work. */
const SLOW_PREPARATION_MS = 200;

function filtered(relation: string, conditions: readonly Condition[]): string {
  return conditions.reduce((rows, condition) => condition.apply(rows), relation);
}

/** A source as one SQL relation. */
export class Table {
  private readonly shownValues = new Map<number, ShownValue | undefined>();

  constructor(
    readonly source: Source,
    readonly database: Database,
    readonly scratch: Scratch,
  ) {}

  value(column: number): SqlValue {
    const { columns, hidden } = this.source;
    const shape = columns[column]?.shape ?? hidden?.[column - columns.length];
    if (shape === undefined) throw new InputError(`${this.source.schema.path} has no column ${column + 1}.`);
    return { sql: columnName(column), shape };
  }

  /** The column as people read it, where that differs from how it is stored. */
  decoded(column: number): ShownValue | undefined {
    if (!this.shownValues.has(column)) {
      const stored = this.value(column);
      const shown = shownColumn(stored, this.source.schema, column, this.database.callbacks);
      this.shownValues.set(column, shown === stored ? undefined : shown);
    }
    return this.shownValues.get(column);
  }

  /** The column as the grid shows it. */
  shown(column: number): ShownValue {
    return this.decoded(column) ?? this.value(column);
  }

  /** The same rows with a database and a temporary folder of their own, which may also write in other folders. */
  async apart(...folders: string[]): Promise<Table> {
    const scratch = new Scratch();
    return new Table(this.source, await this.database.widened(scratch.folder, folders), scratch);
  }

  async close(): Promise<void> {
    await this.database.close();
    this.scratch.remove();
  }

  async rows(work: TaskContext): Promise<number> {
    if (this.source.rows() === undefined) await this.source.parts(Number.POSITIVE_INFINITY, work);
    return this.source.rows() ?? 0;
  }

  /** Runs a query that is built around the relation. */
  async scan(scan: Scan, work: TaskContext, build: (relation: string) => string): Promise<Row[]> {
    const { range = ALL_ROWS, filter = [] } = scan;
    const columns = [...new Set([...scan.columns, ...filter.flatMap((condition) => condition.columns)])];
    const began = performance.now();
    const parts = await this.partsFor(range, filter, phase(work, 0, 0.8));
    if (scan.distinct && parts.length > 0 && columns.every((column) => isKey(parts[0], column))) {
      return this.run(build(filtered(keysOf(parts, columns), filter)), scan, [], [], work);
    }
    const outputs = columns.map((column): OutputColumn => ({ column, shape: this.value(column).shape }));
    const excerpts: string[] = [];
    try {
      const located: Located[] = [];
      for (const part of parts) {
        const progress = phase(
          work,
          (0.8 * located.length) / parts.length,
          (0.8 * (located.length + 1)) / parts.length,
        );
        const excerpt = await part.excerpt?.(columns, range, progress);
        if (excerpt) excerpts.push(excerpt.located);
        located.push({ ...part, ...(excerpt ?? { located: await part.path(progress) }) });
        work.signal?.throwIfAborted();
      }
      const merged = await mergeLayouts(located, { columns, range }, this.scratch, (path) => excerpts.push(path), work);
      const rest = phase(work, performance.now() - began > SLOW_PREPARATION_MS ? 0.8 : 0, 1);
      const relation = relationOf(merged, outputs, range, scan.ordered);
      return await this.run(build(filtered(relation, filter)), scan, located, outputs, rest);
    } finally {
      for (const path of excerpts) this.scratch.discard(path);
    }
  }

  /** The parts that hold rows of the range, less those whose folder keys fail a condition. */
  private async partsFor([start, end]: RowRange, filter: readonly Condition[], work: TaskContext): Promise<Part[]> {
    const all = await this.source.parts(end, work);
    const parts = all.filter(({ first, rows }) => rows > 0 && first < end && first + rows > start);
    const onKeys = filter.filter(
      ({ columns }) => columns.length > 0 && columns.every((column) => isKey(parts[0], column)),
    );
    if (onKeys.length === 0) return parts;
    const keys = keysOf(parts, [...new Set(onKeys.flatMap((condition) => condition.columns))]);
    const passing = await this.run(
      `SELECT ${ROW} FROM ${filtered(keys, onKeys)}`,
      { priority: "view", filter },
      [],
      [],
      { signal: work.signal },
    );
    const firsts = new Set(passing.map(([first]) => Number(first)));
    return parts.filter((part) => firsts.has(part.first));
  }

  private async run(
    sql: string,
    { priority, filter, output }: Omit<Scan, "columns">,
    parts: readonly Located[],
    outputs: readonly OutputColumn[],
    work: TaskContext,
  ): Promise<Row[]> {
    const { signal } = work;
    const outcome = await this.database.query(sql, priority, work).then(
      (rows) => ({ rows }),
      (error: unknown) => ({ error }),
    );
    signal?.throwIfAborted();
    // Rows read while the file was being replaced may belong to either version.
    for (const file of new Set(parts.map((part) => part.file))) await file?.assertUnchanged();
    if ("rows" in outcome) return outcome.rows;
    if (output !== undefined && messageOf(outcome.error).includes(output)) throw outcome.error;
    const everything = ["count(*)", ...outputs.map(({ column }) => `max(hash(${columnName(column)}))`)].join(", ");
    const cause = await diagnose({
      error: outcome.error,
      path: this.source.schema.path,
      scratch: this.scratch,
      filtered: filter !== undefined,
      parts,
      readAlone: (part) =>
        this.database.query(`SELECT ${everything} FROM ${relationOf([part], outputs, ALL_ROWS)}`, "view", { signal }),
    });
    signal?.throwIfAborted();
    throw cause;
  }
}
