import type { FilterExpression } from "../forecast/code/condition/expression";
import { raggedColumn } from "../formats/source";
import type { Filter } from "../frames/frame";
import { BadFilter, cannotFilter } from "../storage/read-errors";
import type { TaskContext } from "../task-context";
import { TEXT } from "../values/shape";
import { compare } from "./comparison";
import type { TextTypeInference, TypedColumn } from "./inference";
import type { MetadataFacts } from "./metadata-facts";
import { holdsAny, select } from "./selection";
import { natural } from "./shape-sql";
import { columnName, quoteName } from "./sql";
import type { Condition, Table } from "./table";
import { textOf } from "./text";

export interface FilterContext {
  table: Table;
  inference: TextTypeInference;
  known: MetadataFacts;
}

function where(sql: string, ...columns: number[]): Condition {
  return { columns, apply: (relation) => `(FROM ${relation} WHERE ${sql})` };
}

async function sqlConditions(
  condition: string,
  { table, inference }: FilterContext,
  work: TaskContext,
): Promise<Condition[]> {
  const { conditionName, parseCondition } = await import("./condition");
  const names = table.source.columns.map((column) => column.name);
  const conditions: Condition[] = [];
  for (const { sql, columns } of await parseCondition(condition, names, table.database, work)) {
    const aliases = columns.map((column) => quoteName(conditionName(column)));
    const shown: string[] = [];
    for (const column of columns)
      shown.push(`${natural(await inference.typed(column, work))} AS ${aliases[shown.length]}`);
    const apply = (relation: string): string =>
      `(SELECT * EXCLUDE (${aliases.join(", ")}) FROM (SELECT *, ${shown.join(", ")} FROM ${relation}) WHERE ${sql})`;
    conditions.push(columns.length === 0 ? where(sql) : { columns, apply });
  }
  return conditions;
}

/** A condition as a plain tree, with the types that it gives to the columns. */
export async function conditionTree(
  condition: string,
  { table, inference }: FilterContext,
  work: TaskContext,
): Promise<FilterExpression> {
  const [{ parseCondition }, { expressionOf }] = await Promise.all([import("./condition"), import("./condition-tree")]);
  const names = table.source.columns.map((column) => column.name);
  const terms = await parseCondition(condition, names, table.database, work);
  const typed = new Map<number, TypedColumn>();
  for (const column of terms.flatMap(({ columns }) => columns)) {
    // Spark sees other values in a decoded column, so its type must stay unknown there.
    typed.set(
      column,
      table.decoded(column) ? { sql: "NULL", shape: { kind: "null" } } : await inference.typed(column, work),
    );
  }
  const args = terms.map(({ tree }) => expressionOf(tree, typed));
  return args.length > 1 ? { kind: "call", name: "AND", args } : (args[0] as FilterExpression);
}

async function compile(filter: Filter, context: FilterContext, work: TaskContext): Promise<Condition | Condition[]> {
  const { table, inference, known } = context;
  switch (filter.kind) {
    case "sql":
      return sqlConditions(filter.condition, context, work);
    case "compare": {
      const { column, comparison, value } = filter;
      const isSearch = comparison === "contains" || comparison === "startsWith";
      const decoded = table.decoded(column);
      const stored = decoded ? { sql: textOf(decoded, table.database.callbacks), shape: TEXT } : table.value(column);
      const typed = isSearch ? stored : await inference.typed(column, work);
      return where(compare(table.source.columns[column]?.name ?? "", stored, typed, comparison, value), column);
    }
    case "selection": {
      const { selection } = filter;
      return where(
        holdsAny(select(table.value(selection.column), selection, known.statistics(selection))),
        selection.column,
      );
    }
    case "ragged": {
      const column = raggedColumn(table.source);
      return column === undefined ? where("false") : where(`${columnName(column)} IS NOT NULL`, column);
    }
  }
}

/** Undefined where every row passes. */
export async function compileFilters(
  filters: readonly Filter[],
  context: FilterContext,
  work: TaskContext,
): Promise<Condition[] | undefined> {
  if (filters.length === 0) return undefined;
  const conditions: Condition[] = [];
  try {
    for (const filter of filters) conditions.push(...[await compile(filter, context, work)].flat());
  } catch (error) {
    throw error instanceof BadFilter ? cannotFilter(context.table.source.schema.path, error.message) : error;
  }
  return conditions;
}
