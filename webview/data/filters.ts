import type { Comparison, GridColumn } from "../../engine/protocol";
import type { LabelledFilter } from "../model/grid-state";

export type Condition = Comparison | "null" | "notNull";

export const CONDITION_NAMES: Record<Condition, string> = {
  "=": "=",
  "!=": "≠",
  "<": "<",
  "<=": "≤",
  ">": ">",
  ">=": "≥",
  contains: "contains",
  startsWith: "starts with",
  null: "is null",
  notNull: "is not null",
};

const ORDERED: Condition[] = ["=", "!=", "<", "<=", ">", ">="];
const NULLS: Condition[] = ["null", "notNull"];

/** What each kind of column can be filtered by, the likeliest first. */
export const CONDITIONS: Record<GridColumn["kind"], Condition[]> = {
  number: [...ORDERED, ...NULLS],
  time: [">=", ">", "<", "<=", "=", "!=", ...NULLS],
  text: ["contains", "startsWith", ...ORDERED, ...NULLS],
  boolean: ["=", "!=", ...NULLS],
  binary: ["=", "!=", ...NULLS],
  nested: ["contains", ...NULLS],
};

export function needsValue(condition: Condition): condition is Comparison {
  return !NULLS.includes(condition);
}

export function columnFilter(
  column: number,
  { name, kind }: GridColumn,
  condition: Condition,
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
  return { filter, label: `${label} ${kind === "text" ? JSON.stringify(value) : filter.value}` };
}
