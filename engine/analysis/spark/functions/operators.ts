import { isSparkInteger, type SparkField, type SparkType, sparkField } from "../../../schema/spark-type";
import { sqlList, sqlText } from "../expressions/expression";
import type { Operator } from "../types/arithmetic";
import { BIGINT, BOOLEAN, isInterval, isUnknownOrOpaque, UNTYPED } from "../types/basic";
import { struct } from "./collections";
import { applied, arithmetic, common, first, firstAsNumber, infix, shifted, textOrBytes, unnamed } from "./rules";
import type { Behaviour, FunctionTable, Invocation } from "./signature";

/** Spark turns arithmetic on dates into calls of other functions, and names the column after those. */
function arithmeticText(operator: Operator, call: Invocation): string | undefined {
  if (
    (operator === "+" || operator === "-") &&
    call.args.some(({ type, integer }) => isUnknownOrOpaque(type) && !integer)
  )
    return undefined;
  const swapped = operator === "+" && isInterval(call.type(0)) && !isInterval(call.type(1));
  const [left, right] = swapped ? [call.at(1), call.at(0)] : [call.at(0), call.at(1)];
  if (left.type.kind === "date" && isSparkInteger(right.type))
    return applied(operator === "+" ? "date_add" : "date_sub", call.args);
  if (right.type.kind === "date" && isSparkInteger(left.type)) return applied("date_add", [right, left]);
  if (isInterval(left.type) || !isInterval(right.type)) return infix(operator)(call);
  const wholeDays = left.type.kind === "date" && right.type.kind === "daytime" && right.type.to === "day";
  return wholeDays || operator === "*" ? undefined : sqlText`${left.text} ${operator} ${right.text}`;
}

function arithmeticOperator(operator: Operator): Behaviour {
  const nulls = operator === "/" || operator === "%" ? undefined : "any";
  return { type: arithmetic(operator), nulls, shown: (call) => arithmeticText(operator, call) };
}

function comparison(operator: string): Behaviour {
  return { type: BOOLEAN, nulls: "any", shown: infix(operator) };
}

/** The struct after a change to the fields at the end of a dotted path. */
function changeFields(
  call: Invocation,
  type: SparkType,
  path: string | undefined,
  change: (fields: SparkField[], name: string) => SparkField[],
): SparkType {
  if (type.kind !== "struct" || path === undefined || path.includes("`")) return UNTYPED;
  const [name = "", ...rest] = path.split(".");
  if (rest.length === 0) return { kind: "struct", fields: change(type.fields, name) };
  const fields = type.fields.map((field) =>
    call.environment.same(field.name, name)
      ? sparkField(name, changeFields(call, field.type, rest.join("."), change))
      : field,
  );
  return { kind: "struct", fields };
}

function withField(call: Invocation): SparkType {
  return changeFields(call, call.type(), call.string(1), (fields, name) => {
    const made = sparkField(name, call.type(2));
    const changed = fields.map((field) => (call.environment.same(field.name, name) ? made : field));
    return changed.includes(made) ? changed : [...fields, made];
  });
}

function dropFields(call: Invocation): SparkType {
  const without = (fields: SparkField[], name: string): SparkField[] =>
    fields.filter((field) => !call.environment.same(field.name, name));
  return call.args
    .slice(1)
    .reduce((type, _, index) => changeFields(call, type, call.string(index + 1), without), call.type());
}

/** What operators and the methods of a column come down to. No function of Python has these names. */
export const OPERATORS: FunctionTable = {
  "+(left, right)": arithmeticOperator("+"),
  "-(left, right)": arithmeticOperator("-"),
  "*(left, right)": arithmeticOperator("*"),
  "/(left, right)": arithmeticOperator("/"),
  "%(left, right)": arithmeticOperator("%"),
  "div(left, right)": { type: BIGINT, shown: infix("div") },
  "& | ^(left, right)": { type: common, shown: (call) => infix(call.name)(call) },
  "<< >> >>>(left, right)": { type: shifted, shown: (call) => infix(call.name)(call) },
  "~(operand)": { type: first, shown: (call) => sqlText`~${call.text()}` },
  "unary-(operand)": {
    type: firstAsNumber,
    nulls: "any",
    shown: (call) =>
      call.python && call.environment.since("4.0") ? applied("negative", call.args) : sqlText`(- ${call.text()})`,
  },
  "=(left, right)": comparison("="),
  "<(left, right)": comparison("<"),
  "<=(left, right)": comparison("<="),
  ">(left, right)": comparison(">"),
  ">=(left, right)": comparison(">="),
  "<=>(left, right)": { ...comparison("<=>"), nulls: "never" },
  "and(left, right)": comparison("AND"),
  "or(left, right)": comparison("OR"),
  "not(operand)": { type: BOOLEAN, nulls: "any", shown: (call) => sqlText`(NOT ${call.text()})` },
  "in(operand, *values)": {
    type: BOOLEAN,
    nulls: "any",
    shown: (call) => sqlText`(${call.text()} IN (${sqlList(call.args.slice(1))}))`,
  },
  "between(operand, low, high)": {
    type: BOOLEAN,
    nulls: "any",
    shown: (call) =>
      call.environment.since("4.0") && !call.python
        ? applied("between", call.args)
        : sqlText`((${call.text()} >= ${call.text(1)}) AND (${call.text()} <= ${call.text(2)}))`,
  },
  ".substr(text, start, length)": {
    type: textOrBytes,
    shown: (call) => applied(call.environment.since("4.0") ? "substr" : "substring", call.args),
  },
  ".tuple(*items)": { type: struct, shown: unnamed },
  /** Any other test, such as `LIKE ANY` or `IS TRUE`. */
  "is?(*operands)": { type: BOOLEAN, shown: unnamed },
  ".withField(struct, name, value)": {
    type: withField,
    shown: (call) =>
      call.string(1)?.includes(".") ? undefined : sqlText`update_fields(${call.text()}, WithField(${call.text(2)}))`,
  },
  ".dropFields(struct, *names)": {
    type: dropFields,
    shown: (call) =>
      call.args.some(({ text }) => text?.includes("."))
        ? undefined
        : sqlText`update_fields(${call.text()}${", dropfield()".repeat(call.args.length - 1)})`,
  },
};
