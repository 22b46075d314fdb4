import type { Part, PartLayout, Source } from "../formats/source";
import type { TaskContext } from "../task-context";
import { columnName, quoteText } from "./sql";
import { type Scan, Table } from "./table";

/** Compression can hide this much of a row's size in memory. */
const INFLATION = 4;
const GROUP_BYTES = 64 * 2 ** 20;
const FEWEST_GROUP_ROWS = 2048;
/** Small, since a copy is read back a few rows at a time. */
const MOST_COPY_ROWS = 16_384;

/** How many rows to hold in memory together: fewer where they are wide. */
export function groupRows(source: Source, most: number): number {
  const rowBytes = Math.max(8 * source.columns.length, (INFLATION * source.schema.bytes) / (source.rows() || 1));
  return Math.max(FEWEST_GROUP_ROWS, Math.min(most, Math.floor(GROUP_BYTES / rowBytes)));
}

export interface Arrangement extends Pick<Scan, "range" | "filter"> {
  /** An `ORDER BY` clause. Without it, the rows keep their order. */
  order?: string;
  /** An expression to store beside each row as `tag`, which `order` may name. */
  tag?: string;
}

/** Copies some of a table's rows to its temporary folder, sorting on disk if need be, and gives a table of the copy. */
export async function copyRows(
  table: Table,
  { range, filter, order, tag }: Arrangement,
  work: TaskContext,
): Promise<{ table: Table; path: string }> {
  const { source, scratch } = table;
  const shapes = [...source.columns.map(({ shape }) => shape), ...(source.hidden ?? [])];
  const layout: PartLayout = shapes.map((shape, column) => ({ stored: columnName(column), shape }));
  const selected = [...shapes.map((_, column) => columnName(column)), `${tag ?? "NULL"} AS tag`].join(", ");
  const path = scratch.newPath();
  await table.rows(work);
  const options = `FORMAT parquet, ROW_GROUP_SIZE ${groupRows(source, MOST_COPY_ROWS)}, DICTIONARY_SIZE_LIMIT 0`;
  const [[written] = []] = await table.scan(
    { columns: shapes.keys(), range, filter, priority: "view", ordered: order === undefined },
    work,
    (relation) => `COPY (SELECT ${selected} FROM ${relation} ${order ?? ""}) TO ${quoteText(path)} (${options})`,
  );
  const rows = Number(written);
  const parts: Part[] = [{ first: 0, rows, layout, path: async () => path }];
  const bytes = Math.round((source.schema.bytes * rows) / (source.rows() || 1));
  const copy: Source = {
    schema: { ...source.schema, bytes },
    columns: source.columns,
    readsInPlace: [],
    rows: () => rows,
    parts: async () => parts,
    hidden: source.hidden,
    marksRaggedRows: source.marksRaggedRows,
    extraCells: source.extraCells,
    asJson: source.asJson,
    categories: source.categories,
    notices: source.notices,
    verify: source.verify,
    partitions: async () => [{ name: "", rows, bytes, groups: [] }],
  };
  return { table: new Table(copy, table.database, scratch), path };
}
