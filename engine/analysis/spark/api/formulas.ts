import { typeToDdl } from "../../../schema/ddl";
import { FORMULA_FUNCTIONS, type Formula, type FormulaConstant } from "../../../schema/formula";
import { knownSparkType } from "../../../schema/spark-type";
import type { Value } from "../../core/value";
import type { Expression } from "../expressions/expression";
import type { Relation } from "../plan/relation";
import { sqlExpression } from "../sql/statements";
import { literalOf } from "./arguments";

/** Turns the analysis' expressions into formulas, where every part of them is known. */

/** A loop can build an expression of any size. */
const MOST_PARTS = 2000;
const CONSTANT_TYPES = /^(void|boolean|(tiny|small|big)?int|double|decimal|string|date)$/;
const SAME_AS: Record<string, string> = { day: "dayofmonth", ceiling: "ceil", negative: "unary-" };

class NotPlain extends Error {}

function constantFrom(expression: Expression): FormulaConstant | undefined {
  if (expression.kind !== "literal") return undefined;
  const { type, text } = expression;
  if (text === undefined || !CONSTANT_TYPES.test(type.kind)) return undefined;
  return { kind: "constant", type: typeToDdl(type), text: type.kind === "date" ? text.slice(6, -1) : text };
}

export function constantOf(value: Value | undefined): FormulaConstant | undefined {
  return constantFrom(literalOf(value));
}

/** Null where only Spark can compute it. `frame` is the one that it is applied to. */
export function formulaOf(whole: Expression, frame?: Relation): Formula | null {
  let parts = 0;
  const convert = (expression: Expression): Formula => {
    const formula = ++parts > MOST_PARTS ? undefined : attempt(expression);
    if (formula === undefined) throw new NotPlain();
    return formula;
  };
  const attempt = (expression: Expression): Formula | undefined => {
    switch (expression.kind) {
      case "literal":
        return constantFrom(expression);
      case "name":
        return { kind: "column", path: expression.parts.map(({ name }) => name) };
      case "bound": {
        // `df.a` may mean a column that a later step has replaced.
        const { column, name } = expression;
        const isThere = !column || frame?.columns.some(({ attribute }) => attribute === column.attribute);
        return isThere ? { kind: "column", path: [name] } : undefined;
      }
      case "extract": {
        const [owner, key] = [convert(expression.operand), constantFrom(expression.key)];
        return owner.kind === "column" && key?.type === "string"
          ? { ...owner, path: [...owner.path, key.text] }
          : undefined;
      }
      case "alias":
        return convert(expression.operand);
      case "cast":
        if (expression.written === "TRY_CAST" || !knownSparkType(expression.type)) return undefined;
        return { kind: "cast", operand: convert(expression.operand), type: typeToDdl(expression.type) };
      case "case": {
        const branches = expression.branches.map(([test, value]): [Formula, Formula] => [
          convert(test),
          convert(value),
        ]);
        return { kind: "case", branches, otherwise: expression.otherwise && convert(expression.otherwise) };
      }
      case "call": {
        const { args, distinct, filter } = expression;
        const name = Object.hasOwn(SAME_AS, expression.name) ? (SAME_AS[expression.name] ?? "") : expression.name;
        const [least = 1, most = 0] = FORMULA_FUNCTIONS.get(name) ?? [];
        if (distinct || filter || args.length < least || args.length > most) return undefined;
        // The fields of a struct take their names from its arguments.
        if (name === "struct" && args.some(({ kind }) => kind !== "name" && kind !== "bound")) return undefined;
        return { kind: "call", name, args: args.map(convert) };
      }
      default:
        return undefined;
    }
  };
  try {
    return convert(whole);
  } catch (error) {
    if (error instanceof NotPlain) return null;
    throw error;
  }
}

/** The formula of an expression in Spark SQL. Undefined where the text does not parse. */
export function formulaOfSql(text: string): Formula | null | undefined {
  const site = { source: { path: "", text }, start: 0, end: text.length };
  const expression = sqlExpression({ text, site, exact: false });
  // `unit price` reads as a column with an alias.
  return ["opaque", "alias", "star"].includes(expression.kind) ? undefined : formulaOf(expression);
}
