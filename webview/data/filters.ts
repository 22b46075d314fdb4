import type { Comparison, GridColumn } from "../../engine/protocol";
import type { LabelledFilter } from "../model/grid-state";

export type FilterOperator = Comparison | "null" | "notNull";

export const CONDITION_NAMES: Record<FilterOperator, string> = {
  "=": "=",
  "!=": "≠ or null",
  "<": "<",
  "<=": "≤",
  ">": ">",
  ">=": "≥",
  contains: "contains",
  startsWith: "starts with",
  null: "is null",
  notNull: "is not null",
};

const ORDERED: FilterOperator[] = ["=", "!=", "<", "<=", ">", ">="];
const NULLS: FilterOperator[] = ["null", "notNull"];

/** What each kind of column can be filtered by, the likeliest first. */
export const CONDITIONS: Record<GridColumn["kind"], FilterOperator[]> = {
  number: [...ORDERED, ...NULLS],
  time: [">=", ">", "<", "<=", "=", "!=", ...NULLS],
  text: ["contains", "startsWith", ...ORDERED, ...NULLS],
  boolean: ["=", "!=", ...NULLS],
  binary: ["=", "!=", ...NULLS],
  nested: ["contains", ...NULLS],
};

export function needsValue(condition: FilterOperator): condition is Comparison {
  return !NULLS.includes(condition);
}

export function columnFilter(
  column: number,
  { name, kind }: GridColumn,
  condition: FilterOperator,
  value: string,
): LabelledFilter {
  const label = `${name} ${CONDITION_NAMES[condition]}`;
  if (!needsValue(condition)) {
    const where = condition === "null" ? ({ is: "null" } as const) : ({ is: "not", test: { is: "null" } } as const);
    return { filter: { kind: "selection", selection: { column, steps: [], where } }, label };
  }
  const filter = {
    kind: "compare",
    column,
    comparison: condition,
    value: kind === "text" ? value : value.trim(),
  } as const;
  const shown = kind === "text" ? JSON.stringify(value) : filter.value;
  return { filter, label: condition === "!=" ? `${name} ≠ ${shown} or null` : `${label} ${shown}` };
}
