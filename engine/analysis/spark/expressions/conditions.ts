import type { Expression } from "./expression";

const NULL_REJECTING = new Set(["isnotnull", "=", "<", "<=", ">", ">="]);
const MAX_CONJUNCTS = 10;

export function isNullTest(condition: Expression): boolean {
  return condition.kind === "call" && condition.name === "isnull";
}

/** The columns that cannot be null in a row that passes. */
export function neverNull(condition: Expression, depth = 0): Expression[] {
  if (condition.kind !== "call" || depth > MAX_CONJUNCTS) return [];
  const { name, args } = condition;
  if (name === "and") return args.flatMap((operand) => neverNull(operand, depth + 1));
  const [inner] = args;
  const negated = name === "not" && inner?.kind === "call" && ["isnull", "="].includes(inner.name) ? inner.args : [];
  const tested = NULL_REJECTING.has(name) ? args : name === "in" || name === "between" ? args.slice(0, 1) : negated;
  return tested.filter(({ kind }) => kind === "name" || kind === "bound");
}
