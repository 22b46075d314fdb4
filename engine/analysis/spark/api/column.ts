import type { Call } from "../../core/context";
import { type Methods, methodOf, Native } from "../../core/library";
import type { Site } from "../../core/site";
import { type BinaryOperator, type Model, Slice, type UnaryOperator, type Value } from "../../core/value";
import { textOf, UNKNOWN } from "../../core/values";
import {
  type Expression,
  type FunctionCall,
  OPAQUE,
  SOME_COLUMN,
  type TypedExpression,
} from "../expressions/expression";
import { stringLiteral } from "../expressions/literals";
import { eitherType } from "../types/coercion";
import { ExpressionValue, expressionsOf, literalOf, nameOf, rest } from "./arguments";
import { typeOf } from "./data-types";
import { WindowModel } from "./window";

const MIRRORED: Partial<Record<BinaryOperator, BinaryOperator>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
const OPERATOR_NAMES: Partial<Record<BinaryOperator, string>> = { "==": "=", "&": "and", "|": "or", "**": "power" };
/** With a column on the right, PySpark swaps the operands of these. */
const SWAPPED = new Set(["+", "*", "&", "|", "==", "!="]);

export const SORT_ORDERS: Record<string, string> = {
  asc: "ASC NULLS FIRST",
  asc_nulls_first: "ASC NULLS FIRST",
  asc_nulls_last: "ASC NULLS LAST",
  desc: "DESC NULLS LAST",
  desc_nulls_first: "DESC NULLS FIRST",
  desc_nulls_last: "DESC NULLS LAST",
};

export function pythonCall(name: string, ...args: Expression[]): FunctionCall {
  return { kind: "call", name, args, python: true, distinct: false };
}

/** A method that passes the column and its own arguments, as literals, to a function. */
function calling(name: string, ...parameters: string[]): (self: Expression, call: Call) => Value {
  return (self, call) =>
    new ColumnModel(
      pythonCall(name, self, ...parameters.map((parameter, index) => literalOf(call.get(index, parameter)))),
    );
}

export function alias(operand: Expression, call: Call): Expression {
  const names = call.morePositional ? [undefined, undefined] : call.positional.map(({ value }) => textOf(value));
  return { kind: "alias", operand, names, site: call.positional[0]?.site };
}

export function cast(operand: Expression, call: Call, written?: "TRY_CAST"): Expression {
  return { kind: "cast", operand, type: typeOf(call.get(0, "dataType")), written };
}

function extract(operand: Expression, value: Value | undefined, site: Site): Value {
  return new ColumnModel({
    kind: "extract",
    operand,
    key: literalOf(value),
    nameSite: value && nameOf({ value, site }),
  });
}

function literals(call: Call): Expression[] {
  return expressionsOf(rest(call), ({ value }) => literalOf(value));
}

export function when(branches: readonly (readonly [Expression, Expression])[], call: Call): Value {
  const branch = [literalOf(call.get(0, "condition")), literalOf(call.get(1, "value"))] as const;
  return new ColumnModel({ kind: "case", branches: [...branches, branch], otherwise: undefined });
}

const METHODS: Methods<Expression> = {
  ...Object.fromEntries(
    Object.entries(SORT_ORDERS).map(([name, direction]) => [
      name,
      (operand: Expression) => new ColumnModel({ kind: "order", operand, direction }),
    ]),
  ),
  alias: (self, call) => new ColumnModel(alias(self, call)),
  name: (self, call) => new ColumnModel(alias(self, call)),
  cast: (self, call) => new ColumnModel(cast(self, call)),
  astype: (self, call) => new ColumnModel(cast(self, call)),
  try_cast: (self, call) => new ColumnModel(cast(self, call, "TRY_CAST")),
  getItem: (self, call) => extract(self, call.get(0, "key"), call.argument(0, "key")?.site ?? call.nameSite),
  getField: (self, call) => extract(self, call.get(0, "name"), call.argument(0, "name")?.site ?? call.nameSite),
  withField: calling(".withField", "fieldName", "col"),
  dropFields: (self, call) => new ColumnModel(pythonCall(".dropFields", self, ...literals(call))),
  isin: (self, call) => new ColumnModel(pythonCall("in", self, ...literals(call).slice(0, 1000))),
  between: calling("between", "lowerBound", "upperBound"),
  substr: calling(".substr", "startPos", "length"),
  isNull: calling("isnull"),
  isNotNull: calling("isnotnull"),
  isNaN: calling("isnan"),
  eqNullSafe: calling("<=>", "other"),
  bitwiseAND: calling("&", "other"),
  bitwiseOR: calling("|", "other"),
  bitwiseXOR: calling("^", "other"),
  contains: calling("contains", "other"),
  startswith: calling("startswith", "other"),
  endswith: calling("endswith", "other"),
  like: calling("like", "other"),
  ilike: calling("ilike", "other"),
  rlike: calling("rlike", "other"),
  when: (self, call) => (self.kind === "case" ? when(self.branches, call) : new ColumnModel(SOME_COLUMN)),
  otherwise: (self, call) =>
    new ColumnModel(self.kind === "case" ? { ...self, otherwise: literalOf(call.get(0, "value")) } : SOME_COLUMN),
  over: (operand, call) => {
    const window = call.get(0, "window");
    return new ColumnModel({ kind: "window", operand, spec: window instanceof WindowModel ? window.spec : undefined });
  },
  transform: (self, call) => call.context.call(call.get(0, "f") ?? UNKNOWN, [new ColumnModel(self)], call.site),
  // It names a column of the frame around a subquery, which is not at hand when the subquery is made.
  outer: () => new ColumnModel(SOME_COLUMN),
};

function either(a: TypedExpression, b: TypedExpression): TypedExpression {
  const shared = <Key extends "text" | "name" | "label">(key: Key): TypedExpression[Key] | null =>
    a[key] === b[key] ? a[key] : null;
  return {
    type: eitherType(a.type, b.type),
    nullable: a.nullable || b.nullable,
    text: shared("text") ?? undefined,
    name: shared("name"),
    label: shared("label"),
    aliased: a.aliased && b.aliased,
    generates: a.generates === undefined && b.generates === undefined ? undefined : null,
  };
}

export class ColumnModel extends ExpressionValue {
  override attribute(name: string, site: Site): Value | undefined {
    if (name.startsWith("__") || name === "_jc" || name === "_expr") return undefined;
    const field: Expression = {
      kind: "extract",
      operand: this.expression,
      key: stringLiteral(name),
      nameSite: { site, as: "attribute" },
    };
    return methodOf(METHODS, this.expression, name) ?? new ColumnModel(field);
  }

  override item(key: Value, site: Site): Value {
    if (!(key instanceof Slice)) return extract(this.expression, key, site);
    return new ColumnModel(pythonCall(".substr", this.expression, literalOf(key.start), literalOf(key.stop)));
  }

  override binary(operator: BinaryOperator, other: Value, reflected: boolean): Value {
    const mirrored = reflected ? MIRRORED[operator] : undefined;
    const operands = [this.expression, literalOf(other)];
    if (reflected && !mirrored && !SWAPPED.has(operator)) operands.reverse();
    if (operator === "!=") return new ColumnModel(pythonCall("not", pythonCall("=", ...operands)));
    return new ColumnModel(pythonCall(mirrored ?? OPERATOR_NAMES[operator] ?? operator, ...operands));
  }

  override unary(operator: UnaryOperator): Value | undefined {
    return operator === "+"
      ? undefined
      : new ColumnModel(pythonCall(operator === "~" ? "not" : "unary-", this.expression));
  }

  override isInstance(type: Value): boolean | undefined {
    return type === COLUMN_CLASS || (type instanceof Native ? false : undefined);
  }

  override join(other: Model): Value | undefined {
    if (!(other instanceof ColumnModel)) return undefined;
    const [a, b] = [this.expression, other.expression];
    return new ColumnModel({ kind: "custom", resolve: (resolver) => either(resolver.resolve(a), resolver.resolve(b)) });
  }
}

export const COLUMN_CLASS = new Native("Column", () => new ColumnModel(OPAQUE));
