import type { RowRange } from "../../query/relation";
import type { SqlValue } from "../../query/shape-sql";
import { columnName, quoteText } from "../../query/sql";
import type { Table } from "../../query/table";
import type { TaskContext } from "../../task-context";
import type { ExportPlan, PlannedColumn } from "../plan";

/** Writes some rows of a table as one file. */
export type FileWriter = (table: Table, range: RowRange, path: string, work: TaskContext) => Promise<void>;

/** A relation that computes each expression once, named after the plan's column at the same position. */
export function computed({ columns }: ExportPlan, expressions: readonly string[], relation: string): string {
  const named = columns.map(({ column }, at) => `${expressions[at]} AS ${columnName(column)}`);
  const same = columns.every(({ column }, at) => expressions[at] === columnName(column));
  return same ? relation : `(SELECT ${named.join(", ")} FROM ${relation})`;
}

/** Refers to a column in the relation that `copyTo` passes to a query. Untyped text is already parsed there. */
export function plannedValue({ column, value }: PlannedColumn): SqlValue {
  return { sql: columnName(column), shape: value.shape };
}

/** Writes the result of a query on the plan's columns with DuckDB, streaming in row order. */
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
