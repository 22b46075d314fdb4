import { InputError, messageOf } from "../../errors";
import type { Shape } from "../cells/shape";
import { cannotRead, explain, noTemporarySpace } from "../faults";
import type { Work } from "../frame";
import type { Layout, Part, Source } from "../source";
import type { Scratch } from "../storage/scratch";
import { phase } from "../work";
import type { Database, Priority, Row } from "./database";
import { sqlType, type Value } from "./shape-sql";
import { columnName, quoteName, quoteText, readParquet } from "./sql";
import { convert } from "./unify";

export interface Scan {
  columns: Iterable<number>;
  priority: Priority;
  /** The first row, and the one after the last. Without it, every row. */
  range?: readonly [start: number, end: number];
  filter?: Condition;
}

/** Keeps some of a relation's rows. */
export interface Condition {
  columns: number[];
  apply(relation: string): string;
}

/** The name of each row's place in the source, in every query. */
export const ROW = "row_index";

const FILTER_FAULT =
  /^(Binder|Conversion|Catalog|Parser|Out of Range|Invalid Input|Not implemented|Invalid type) Error: /;
const DISK_FAULT =
  /No space left|not enough space|quota exceeded|File too large|Could not write|failed to offload|Failed to create dir/i;

interface Located extends Part {
  located: string;
}

/** The first sentence of one of DuckDB's messages, without its class. */
export function causeOf(error: unknown): string {
  const line = messageOf(error).split("\n")[0] ?? "";
  return line
    .replace(/^[\w ]*Error: /, "")
    .replace(/(\. You might need| - an explicit cast| when casting from source column).*/, "")
    .replace(/[.!]$/, "");
}

/** A source as one SQL relation: `row_index`, and `c0`, `c1` and so on. */
export class Table {
  constructor(
    readonly source: Source,
    readonly database: Database,
    readonly scratch: Scratch,
  ) {}

  value(column: number): Value {
    const shape = this.source.columns[column]?.shape;
    if (shape === undefined) throw new InputError(`${this.source.schema.path} has no column ${column + 1}.`);
    return { sql: columnName(column), shape };
  }

  async rows(work: Work): Promise<number> {
    if (this.source.rows() === undefined) await this.source.parts(Number.POSITIVE_INFINITY, work);
    return this.source.rows() ?? 0;
  }

  /** Runs a query that is built around the relation. */
  async scan(scan: Scan, work: Work, build: (relation: string) => string): Promise<Row[]> {
    const [start, end] = scan.range ?? [0, Number.POSITIVE_INFINITY];
    const columns = [...new Set([...scan.columns, ...(scan.filter?.columns ?? [])])];
    const began = performance.now();
    const parts = await this.locate(start, end, phase(work, 0, 0.8));
    const preparing = performance.now() - began > 200 ? 0.8 : 0;
    const origins = new Set(parts.map((part) => part.origin));
    const relation = this.relation(parts, columns, start, end);
    const sql = build(scan.filter?.apply(relation) ?? relation);
    try {
      return await this.database.query(sql, scan.priority, phase(work, preparing, 1));
    } catch (error) {
      work.signal?.throwIfAborted();
      for (const origin of origins) origin.assertUnchanged();
      throw await this.diagnose(error, parts, columns, scan, work);
    } finally {
      // Rows read while the file was being replaced may belong to either version.
      if (!work.signal?.aborted) for (const origin of origins) origin.assertUnchanged();
    }
  }

  private async locate(start: number, end: number, work: Work): Promise<Located[]> {
    const all = await this.source.parts(end, work);
    const parts = all.filter(({ first, rows }) => rows > 0 && first < end && first + rows > start);
    const located: Located[] = [];
    for (const part of parts) {
      work.signal?.throwIfAborted();
      const progress = phase(work, located.length / parts.length, (located.length + 1) / parts.length);
      located.push({ ...part, located: await part.path(progress) });
    }
    return located;
  }

  private relation(parts: readonly Located[], columns: readonly number[], start: number, end: number): string {
    const selects: string[] = [];
    const whole = new Map<Layout, Located[]>();
    for (const part of parts) {
      if (part.first < start || part.first + part.rows > end) {
        const last = Math.min(end - part.first, part.rows) - 1;
        const range = `file_row_number BETWEEN ${Math.max(0, start - part.first)} AND ${last}`;
        selects.push(`${this.select([part], part.layout, columns)} WHERE ${range}`);
      } else if (whole.get(part.layout)?.push(part) === undefined) whole.set(part.layout, [part]);
    }
    for (const [layout, group] of whole) selects.push(this.select(group, layout, columns));
    if (selects.length > 0) return `(${unionOf(selects)})`;
    const nothing = columns.map((column) => `, NULL::${sqlType(this.shapeOf(column))} AS ${columnName(column)}`);
    return `(SELECT 0::BIGINT AS ${ROW}${nothing.join("")} WHERE false)`;
  }

  private shapeOf(column: number): Shape {
    return this.source.columns[column]?.shape ?? { kind: "bool" };
  }

  private select(parts: readonly Located[], layout: Layout, columns: readonly number[]): string {
    const perFile = (values: string[]): string =>
      values.every((value) => value === values[0]) ? `${values[0]}` : `[${values.join(", ")}][file_index::BIGINT + 1]`;
    const expressions = columns.map((column) => {
      const place = layout[column];
      if (place === undefined) return `NULL::${sqlType(this.shapeOf(column))}`;
      if ("stored" in place)
        return convert({ sql: `t.${quoteName(place.stored)}`, shape: place.shape }, this.shapeOf(column));
      const keys = parts.map((part) => part.keys?.[place.key] ?? null);
      return `(${perFile(keys.map((key) => (key === null ? "NULL" : quoteText(key))))})::VARCHAR`;
    });
    const named = expressions.map((sql, index) => `, ${sql} AS ${columnName(columns[index] ?? 0)}`);
    const row = `file_row_number + ${perFile(parts.map((part) => String(part.first)))} AS ${ROW}`;
    return `SELECT ${row}${named.join("")} FROM ${readParquet(parts.map((part) => part.located))} t`;
  }

  /** DuckDB seldom says which file it tripped on, or whether the filter is to blame, so each is read alone. */
  private async diagnose(error: unknown, parts: Located[], columns: number[], scan: Scan, work: Work): Promise<Error> {
    const { path } = this.source.schema;
    const message = messageOf(error);
    if (DISK_FAULT.test(message) || message.includes(`Cannot open file "${this.scratch.folder}`)) {
      return noTemporarySpace(path, message.split("\n")[0]?.split(": ").at(-1) ?? "");
    }
    if (/Out of Memory/.test(message)) return cannotRead(path, "it needs more memory than this machine has");
    const filterFault = new InputError(`The filter cannot be applied to ${path}: ${causeOf(error)}.`);
    if (scan.filter && FILTER_FAULT.test(message) && !/^Invalid Input/.test(message)) return filterFault;
    const everything = ["count(*)", ...columns.map((column) => `max(hash(${columnName(column)}))`)].join(", ");
    for (const part of parts) {
      try {
        await part.origin.reading(() => {});
        await this.database.query(`SELECT ${everything} FROM (${this.select([part], part.layout, columns)})`, "view", {
          signal: work.signal,
        });
      } catch (cause) {
        work.signal?.throwIfAborted();
        const detail = causeOf(cause).replaceAll(part.located, part.origin.path).slice(0, 200);
        return explain(part.origin.path, cause instanceof InputError ? cause : new Error(detail));
      }
    }
    return scan.filter && FILTER_FAULT.test(message) ? filterFault : (error as Error);
  }
}

/** Balanced, because DuckDB limits how deep a statement may nest. */
function unionOf(selects: readonly string[]): string {
  if (selects.length === 1) return selects.join("");
  const half = selects.length >> 1;
  return `(${unionOf(selects.slice(0, half))}) UNION ALL (${unionOf(selects.slice(half))})`;
}
