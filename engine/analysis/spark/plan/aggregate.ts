import { exactly, fewer, UNKNOWN_ROWS, withRowsChanged } from "../../core/shape";
import type { Expression } from "../expressions/expression";
import { type Attribute, loose, type Relation, withRows } from "./relation";
import { grouped, type PlanStep, SelectList } from "./select";

export interface Grouping {
  keys: readonly Expression[];
  /** Whether it adds rows of totals, in which keys are null: a rollup, a cube or grouping sets. */
  totals: boolean;
}

export function withTotals(column: Attribute): Attribute {
  return { ...loose(withRowsChanged(column, "someOrNull")), nullable: true };
}

export function aggregate(
  step: PlanStep,
  input: Relation,
  grouping: Grouping,
  values: readonly Expression[],
): Relation {
  const selection = new SelectList(step, input, true).add(grouping.keys);
  const { resolver } = selection;
  const keyInputs = [...resolver.used];
  const sureOfKeys = input.complete && !resolver.met.unknown && selection.finish().complete;
  const keys = selection.columns.splice(0).map((key) => (grouping.totals ? withTotals(key) : key));
  const manyRows = grouping.totals || resolver.met.unknown;
  resolver.groupKeys = keys.map(({ id }) => input.columns.find((column) => column.id === id));
  selection.add(values);
  const shown = step.environment.flag("spark.sql.retainGroupColumns") === false ? [] : keys;
  const rows = grouping.keys.length === 0 ? exactly(1) : manyRows ? UNKNOWN_ROWS : fewer(input.rows);
  const result = selection.finish([...shown, ...selection.columns]);
  return grouped(withRows(result, rows), keyInputs, sureOfKeys);
}
