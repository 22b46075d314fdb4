import type { Expression } from "../expressions/expression";
import { type Relation, withRows } from "./relation";
import { reportSelfJoined, resolverFor, type Step } from "./select";

const NULL_REJECTING = new Set(["isnotnull", "=", "<", "<=", ">", ">="]);
const MAX_CONJUNCTS = 10;

/** Checks the expressions of a filter or sort, which may use columns that earlier steps dropped. */
export function inspect(step: Step, input: Relation, expressions: readonly Expression[]): void {
  const resolver = resolverFor(step, input, { below: true });
  resolver.resolveAll(expressions);
  if (!resolver.met.aggregate) reportSelfJoined(resolver);
}

export function filter(step: Step, input: Relation, condition: Expression): Relation {
  inspect(step, input, [condition]);
  const resolver = resolverFor(step, { ...input, complete: false });
  const filled = new Set(neverNull(condition).map((operand) => resolver.resolve(operand).column));
  const result = withRows(input);
  const columns = result.columns.map((column, index) =>
    filled.has(input.columns[index]) ? { ...column, nullable: false } : column,
  );
  return { ...result, columns };
}

/** The columns that cannot be null in a row that passes. */
function neverNull(condition: Expression, depth = 0): Expression[] {
  if (condition.kind !== "call" || depth > MAX_CONJUNCTS) return [];
  const { name, args } = condition;
  if (name === "and") return args.flatMap((operand) => neverNull(operand, depth + 1));
  const [inner] = args;
  const negated = name === "not" && inner?.kind === "call" && ["isnull", "="].includes(inner.name) ? inner.args : [];
  const tested = NULL_REJECTING.has(name) ? args : name === "in" || name === "between" ? args.slice(0, 1) : negated;
  return tested.filter(({ kind }) => kind === "name" || kind === "bound");
}
