/** The steps that put a view's rows in an order that is the same from one job to the next. */

import type { View } from "../../frames/frame";
import { containsType } from "../../schema/spark-type";
import type { TaskContext } from "../../task-context";
import type { SparkStep } from "../probe/requests";
import { fingerprintSql } from "./cells";
import { ROW_ID, ROWS_PER_PARTITION, type SparkTable } from "./table";
import { asWireText, type SparkValue } from "./values";

const NUMBERED: SparkStep = ["selectExpr", "*", `${ROW_ID} AS id`];

function comparable(value: SparkValue): string {
  const unordered = containsType(value.type, ({ kind }) => ["map", "variant", "interval", "opaque"].includes(kind));
  return unordered ? asWireText(value) : value.sql;
}

function contentOf(table: SparkTable): string {
  return fingerprintSql(table.fields.map((_, column) => table.value(column)));
}

/** The sort keys and a tie-breaker: the row's position if that is deterministic, and otherwise its content. */
async function keysOf(table: SparkTable, { sort }: View, work: TaskContext): Promise<[string, boolean][]> {
  const keys = sort.map(({ column, descending }): [string, boolean] => [comparable(table.value(column)), descending]);
  return [...keys, [(await table.plan(work)).shuffled ? contentOf(table) : "id", false]];
}

export async function sorting(table: SparkTable, view: View, work: TaskContext): Promise<SparkStep[]> {
  return view.sort.length === 0 ? [] : [NUMBERED, ["orderBy", ...(await keysOf(table, view, work))]];
}

/** OFFSET would bring every earlier row to the driver, so far rows are picked out on an executor. */
function placed(order: readonly string[], from: number, to: number): SparkStep[] {
  return [
    ["selectExpr", "*", `row_number() OVER (ORDER BY ${order.join(", ")}) AS place`],
    ["where", `place > ${from} AND place <= ${to}`],
  ];
}

export async function farInSort(
  table: SparkTable,
  view: View,
  from: number,
  to: number,
  work: TaskContext,
): Promise<SparkStep[]> {
  const keys = await keysOf(table, view, work);
  return [
    NUMBERED,
    ...placed(
      keys.map(([key, descending]) => `${key} ${descending ? "DESC" : "ASC"} NULLS LAST`),
      from,
      to,
    ),
  ];
}

function idOf(row: number, sizes: readonly number[]): bigint {
  let [partition, rest] = [0, row];
  for (; partition < sizes.length && rest >= (sizes[partition] ?? 0); partition++) rest -= sizes[partition] ?? 0;
  return BigInt(partition) * BigInt(ROWS_PER_PARTITION) + BigInt(rest);
}

/** For rows with a deterministic order. `sizes` are the row counts of the partitions. */
export function farInSource(sizes: readonly number[], from: number, to: number): SparkStep[] {
  return [NUMBERED, ["where", `id >= ${idOf(from, sizes)}L AND id < ${idOf(to, sizes)}L`]];
}

/** The leading keys of the frame's own sort, such as `n#7L DESC NULLS LAST`, that are still its columns. */
export function ownOrder(table: SparkTable, planned: readonly string[]): string[] {
  const names = table.fields.map(({ name }) => name);
  const keys = planned.map((key) => {
    const [, name = "", direction] = /^(.*)#\d+L? (\w+ NULLS \w+)$/s.exec(key) ?? [];
    const column = names.indexOf(name);
    return column >= 0 && column === names.lastIndexOf(name) ? `${comparable(table.value(column))} ${direction}` : "";
  });
  return keys.includes("") ? keys.slice(0, keys.indexOf("")) : keys;
}

/**
 * For shuffled rows, which have no deterministic order. Orders the rows not yet shown by the frame's own sort, then by
 * content. `shown` has the row count of each fingerprint. Positions count from the first row not yet shown.
 */
export function farInShuffle(
  table: SparkTable,
  own: readonly string[],
  shown: ReadonlyMap<string, number>,
  from: number,
  to: number,
): SparkStep[] {
  const order = [...own, "h"];
  const over = `OVER (ORDER BY ${order.join(", ")})`;
  const listed = (texts: Iterable<unknown>): string => `split('${[...texts].join(",")}', ',')`;
  const repeated = new Map([...shown].filter(([, rows]) => rows > 1));
  // In Spark, IN is a hash lookup but a map lookup is a linear search, so only duplicate rows use the map.
  const repeats = `try_cast(${listed(repeated.values())}[CAST(array_position(${listed(repeated.keys())}, h) AS INT) - 1] AS INT)`;
  const among = (keys: Iterable<string>): string => `h IN ('${[...keys].join("','")}')`;
  const times = `CASE WHEN ${among(repeated.keys())} THEN ${repeats} WHEN ${among(shown.keys())} THEN 1 ELSE 0 END`;
  return [
    ["selectExpr", "*", `${contentOf(table)} AS h`],
    ["selectExpr", "*", `row_number() ${over} - rank() ${over} AS twins`],
    ["where", `twins >= ${times}`],
    ...placed(order, from, to),
  ];
}
