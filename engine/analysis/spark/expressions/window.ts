import { carrying } from "./carried";
import { type Expression, sqlList, sqlText, type TypedExpression, type WindowSpec } from "./expression";
import { integerLiteral } from "./literals";
import type { Resolver } from "./resolver";

const RUNNING_ROWS = "ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW";
const RUNNING_RANGE = "RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW";
const WHOLE_PARTITION = "ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING";
const OVER_RUNNING_ROWS = new Set(["row_number", "rank", "dense_rank", "percent_rank", "ntile"]);
const WITH_OWN_FRAME = new Set(["nth_value", "cume_dist", "counter_diff"]);

const ASCENDING = "ASC NULLS FIRST";

export function ordered(expression: Expression): Expression {
  return expression.kind === "order" ? expression : { kind: "order", operand: expression, direction: ASCENDING };
}

function frameOf(operand: Expression, { frame, order }: WindowSpec): string | undefined {
  if (frame !== "") return frame;
  const name = operand.kind === "call" ? operand.name : "";
  if (operand.kind === "call" && (name === "lag" || name === "lead")) {
    const [, given = integerLiteral(1n)] = operand.args;
    const offset = given.kind === "literal" && typeof given.constant === "number" ? given.constant : undefined;
    const bound = offset ? `${name === "lag" ? -offset : offset} FOLLOWING` : undefined;
    return sqlText`ROWS BETWEEN ${bound} AND ${bound}`;
  }
  if (WITH_OWN_FRAME.has(name)) return undefined;
  if (OVER_RUNNING_ROWS.has(name)) return RUNNING_ROWS;
  return order.length > 0 ? RUNNING_RANGE : WHOLE_PARTITION;
}

export function resolveWindow(
  { operand, spec }: Extract<Expression, { kind: "window" }>,
  resolver: Resolver,
): TypedExpression {
  // The function under a window does not make the selection an aggregate.
  const { aggregate, unknown } = resolver.met;
  const value = resolver.resolve(operand);
  Object.assign(resolver.met, { aggregate, unknown, window: true });
  const counts = operand.kind === "call" && (operand.name === "count" || OVER_RUNNING_ROWS.has(operand.name));
  // A frame that leaves out the row itself can be empty.
  const holdsRow = spec?.frame !== undefined && /^$|CURRENT ROW|PRECEDING AND UNBOUNDED FOLLOWING/.test(spec.frame);
  const carried = carrying(value.carried?.lineage, holdsRow ? "some" : "someOrNull");
  const result: TypedExpression = { type: value.type, nullable: !counts, text: undefined, carried };
  if (!spec) return result;
  const clause = (words: string, items: readonly Expression[]): string | undefined =>
    items.length > 0 ? sqlText`${words} ${sqlList(resolver.resolveAll(items))} ` : "";
  const [partitions, order] = [clause("PARTITION BY", spec.partitions), clause("ORDER BY", spec.order.map(ordered))];
  return { ...result, text: sqlText`${value.text} OVER (${partitions}${order}${frameOf(operand, spec)})` };
}
