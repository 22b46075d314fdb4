import { neverNull } from "../expressions/conditions";
import type { Expression } from "../expressions/expression";
import { type Relation, withRows } from "./relation";
import { type PlanStep, reportSelfJoined, resolverFor } from "./select";

/** Checks the expressions of a filter or sort, which may use columns that earlier steps dropped. */
export function inspect(step: PlanStep, input: Relation, expressions: readonly Expression[]): void {
  const resolver = resolverFor(step, input, { below: true });
  resolver.resolveAll(expressions);
  if (!resolver.met.aggregate) reportSelfJoined(resolver);
}

export function filter(step: PlanStep, input: Relation, condition: Expression): Relation {
  inspect(step, input, [condition]);
  const resolver = resolverFor(step, { ...input, complete: false });
  const filled = new Set(neverNull(condition).map((operand) => resolver.resolve(operand).column));
  const result = withRows(input);
  const columns = result.columns.map((column, index) =>
    filled.has(input.columns[index]) ? { ...column, nullable: false } : column,
  );
  return { ...result, columns };
}
