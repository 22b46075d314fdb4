import { ROW } from "../query/relation";
import { columnName, quoteText } from "../query/sql";
import type { Table } from "../query/table";
import type { ArrowType } from "../schema/arrow-type";
import type { TaskContext } from "../task-context";
import type { ColumnPath } from "./column-path";

/** Every row group repeats the dictionary, so a larger one saves no space. */
const MOST_CATEGORIES = 65_536;

type Dictionary = ArrowType & { kind: "dictionary" };

/** The column's dictionary type in the output, or undefined if it is written as plain values. */
export function keptDictionary(type: ArrowType, site: ColumnPath): Dictionary | undefined {
  if (type.kind !== "dictionary" || type.values.kind !== "string" || type.indices.kind !== "int") return undefined;
  if (site.distinct() > MOST_CATEGORIES) return undefined;
  const layout = type.values.layout === "view" ? "plain" : type.values.layout;
  return { ...type, values: { kind: "string", layout } };
}

/** The name of the SQL type whose members are a column's categories. */
export function categoriesType(column: number): string {
  return `categories${column}`;
}

/**
 * Declares a column's categories: first those that the source lists, used or not, in its order; then any others in
 * order of appearance. The index type is widened if the combined dictionaries need it.
 */
export async function declareCategories(
  table: Table,
  column: number,
  type: Dictionary,
  work: TaskContext,
): Promise<Dictionary> {
  const stored = ((await table.source.categories?.(column)) ?? []).slice(0, MOST_CATEGORIES);
  const list = `[${stored.map(quoteText).join(", ")}]::VARCHAR[]`;
  const listed = `SELECT entry, place - ${stored.length + 1} AS place FROM unnest(${list}) WITH ORDINALITY t(entry, place)`;
  const name = categoriesType(column);
  await table.scan({ columns: [column], priority: "view" }, work, (relation) => {
    const all = `${listed} UNION ALL SELECT ${columnName(column)}, ${ROW} FROM ${relation}`;
    return `CREATE TYPE ${name} AS ENUM (SELECT entry FROM (${all}) WHERE entry IS NOT NULL GROUP BY entry ORDER BY min(place))`;
  });
  const [[count] = []] = await table.database.query(`SELECT len(enum_range(NULL::${name}))`, "rows", work);
  const fits = type.indices.kind === "int" && Number(count) <= 2 ** (type.indices.bits - 1);
  return fits ? type : { ...type, indices: { kind: "int", bits: 32, signed: true } };
}
