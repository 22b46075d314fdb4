import { type SparkType, sparkArray } from "../../../schema/spark-type";
import { sqlList, sqlText, type TypedExpression } from "../expressions/expression";
import { arithmeticType, type Operator } from "../types/arithmetic";
import { BIGINT, BINARY, DOUBLE, INT, isUnknownOrOpaque, STRING, UNTYPED } from "../types/basic";
import { commonType } from "../types/coercion";
import type { Invocation, TextRule } from "./signature";

/** Rules that several tables of functions share. */

export const STRINGS = sparkArray(STRING);

export function first(call: Invocation): SparkType {
  return call.type();
}

export function common(call: Invocation): SparkType {
  return commonType(call.types(), call.environment);
}

/** The first argument's type, where text is read as a number. */
export function firstAsNumber(call: Invocation): SparkType {
  const type = call.type();
  return type.kind === "string" || type.kind === "void" ? DOUBLE : type;
}

/** For functions that work on bytes as on text. A column of unknown type could be either. */
export function textOrBytes(call: Invocation): SparkType {
  if (isUnknownOrOpaque(call.type())) return UNTYPED;
  return call.type().kind === "binary" ? BINARY : STRING;
}

export function arithmetic(operator: Operator): (call: Invocation) => SparkType {
  return (call) => arithmeticType(operator, call.at(0), call.at(1), call.environment);
}

export function applied(name: string, args: readonly TypedExpression[]): string | undefined {
  return sqlText`${name}(${sqlList(args)})`;
}

export const upperCase: TextRule = (call) => applied(call.name.toUpperCase(), call.args);

/** For a name that holds a random seed, or whose form is not known. */
export const unnamed: TextRule = () => undefined;

/** For functions whose names leave out their later arguments. */
export function showing(count: number, name?: string): TextRule {
  return (call) => applied(name ?? call.name, call.args.slice(0, count));
}

export function infix(operator: string): TextRule {
  return (call) => sqlText`(${call.text(0)} ${operator} ${call.text(1)})`;
}

export function shifted(call: Invocation): SparkType {
  if (isUnknownOrOpaque(call.type())) return UNTYPED;
  return call.type().kind === "bigint" ? BIGINT : INT;
}
