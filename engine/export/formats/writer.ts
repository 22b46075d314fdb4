import type { RowRange } from "../../query/relation";
import type { SqlValue } from "../../query/shape-sql";
import { columnName, quoteText } from "../../query/sql";
import type { Table } from "../../query/table";
import type { TaskContext } from "../../task-context";
import type { ExportPlan, PlannedColumn } from "../plan";

/** Writes some rows of a table as one file. */
export type FileWriter = (table: Table, range: RowRange, path: string, work: TaskContext) => Promise<void>;

/** Rows with each of some expressions computed once, and named for the column at its place in the plan. */
export function computed({ columns }: ExportPlan, expressions: readonly string[], relation: string): string {
  const named = columns.map(({ column }, at) => `${expressions[at]} AS ${columnName(column)}`);
  const same = columns.every(({ column }, at) => expressions[at] === columnName(column));
  return same ? relation : `(SELECT ${named.join(", ")} FROM ${relation})`;
}

/** A column in the relation that `copyTo` gives to a query, where untyped text has been parsed. */
export function held({ column, value }: PlannedColumn): SqlValue {
  return { sql: columnName(column), shape: value.shape };
}

/** Has DuckDB write a query of the plan's columns, which it streams in the rows' order. */
export async function copyTo(
  { table, range, path, plan }: { table: Table; range: RowRange; path: string; plan: ExportPlan },
  query: (relation: string) => string,
  options: string,
  work: TaskContext,
): Promise<void> {
  const columns = plan.columns.map(({ column }) => column);
  const values = plan.columns.map(({ value }) => value.sql);
  await table.scan(
    { columns, range, priority: "view", ordered: true, output: path },
    work,
    (relation) =>
      `COPY (${query(computed(plan, values, relation))}) TO ${quoteText(path)} (${options}, USE_TMP_FILE false)`,
  );
}
