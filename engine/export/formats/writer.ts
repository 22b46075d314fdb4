import type { Work } from "../../frames/frame";
import type { RowRange } from "../../frames/query/relation";
import { quoteText } from "../../frames/query/sql";
import type { Table } from "../../frames/query/table";
import type { Plan } from "../plan";

/** Writes some rows of a table as one file. */
export type FileWriter = (table: Table, range: RowRange, path: string, work: Work) => Promise<void>;

/** Has DuckDB write a query of the plan's columns, which it streams in the rows' order. */
export async function copyTo(
  { table, range, path, plan }: { table: Table; range: RowRange; path: string; plan: Plan },
  query: (relation: string) => string,
  options: string,
  work: Work,
): Promise<void> {
  const columns = plan.columns.map(({ column }) => column);
  await table.scan(
    { columns, range, priority: "view", ordered: true, output: path },
    work,
    (relation) => `COPY (${query(relation)}) TO ${quoteText(path)} (${options}, USE_TMP_FILE false)`,
  );
}
