import { isSparkInteger, type SparkType } from "../../../schema/spark-type";
import { commonType, decimalOf, digitsOf, divisor } from "./common-type";
import {
  BIGINT,
  BOOLEAN,
  call,
  cast,
  constantInteger,
  DOUBLE,
  infix,
  isExactNumber,
  isNumber,
  isTime,
  operand,
  refuse,
  refuseTypes,
  type Term,
  type Translation,
} from "./term";
import { timeArithmetic } from "./times";

/** From here on every double is a whole number. */
const WHOLE_DOUBLES = 2 ** 52;

export function truth(term: Term): Term {
  return term.type.kind === "boolean" ? term : refuse("Spark needs a condition that is true or false");
}

function compared(operator: string): Translation {
  return (...args) => infix(operator, commonType(args, operator)[0]);
}

function listed(operator: string): Translation {
  return (...args) => {
    const [[value, ...items]] = commonType(args, operator) as [[Term, ...Term[]], SparkType];
    const sql = `${operand(value)} ${operator} (${items.map((item) => item.sql).join(", ")})`;
    return { sql, type: BOOLEAN, loose: true };
  };
}

function merging(name: string): Translation {
  return (...args) => (args.length === 1 ? (args[0] as Term) : call(name, ...commonType(args, name)));
}

function numbersIn(operator: string, args: Term[]): [[Term, Term], SparkType] {
  if (args.length !== 2 || !args.every(isNumber)) refuseTypes(operator, args);
  return commonType(args, operator) as [[Term, Term], SparkType];
}

function arithmetic(operator: "+" | "-" | "*"): Translation {
  return (...args) => {
    const [first] = args as [Term];
    if (args.length === 1 && isNumber(first)) return { sql: operator + operand(first), type: first.type, loose: true };
    if (args.some(isTime)) return timeArithmetic(operator, args);
    const [[left, right], type] = numbersIn(operator, args);
    // Spark may have read a narrower type than the filter did, which would overflow sooner.
    if (isSparkInteger(type)) return infix(operator, [cast(left, BIGINT), right], BIGINT);
    if (type.kind !== "decimal") return infix(operator, [left, right], type);
    const [[a, aScale], [b, bScale]] = [digitsOf(left), digitsOf(right)];
    const result =
      operator === "*"
        ? decimalOf(a + b + 1, aScale + bScale)
        : decimalOf(Math.max(a, b) + 1, Math.max(aScale, bScale));
    return infix(operator, [left, right], result);
  };
}

/** DuckDB divides as doubles, and by zero it gives infinity or NaN. */
function divide(...args: Term[]): Term {
  const [[left, right], type] = numbersIn("/", args);
  if (type.kind === "float") refuseTypes("/", args);
  const quotient = infix("/", [cast(left, DOUBLE), right], DOUBLE);
  if (Number(right.literal)) return quotient;
  const infinite = `${operand(left)} * pow(${right.sql}, -1)`;
  return { sql: `CASE WHEN ${operand(right)} = 0 THEN ${infinite} ELSE ${quotient.sql} END`, type: DOUBLE };
}

function wholeDivision(operator: "//" | "%"): Translation {
  return (...args) => {
    const [[left, right], type] = numbersIn(operator, args);
    if (!isSparkInteger(type) && (operator === "//" || !Number(right.literal))) refuseTypes(operator, args);
    const sql = `${operand(left)} ${operator === "%" ? "%" : "div"} ${divisor(right)}`;
    return { sql, type: operator === "%" ? type : BIGINT, loose: true };
  };
}

/** Spark's `floor` and `ceil` give a bigint, which has no room for NaN or 1e30. */
function toWhole(name: "floor" | "ceil"): Translation {
  return (value) => {
    if (value.type.kind === "decimal") return call(name, [value], decimalOf(digitsOf(value)[0] + 1, 0));
    if (!isSparkInteger(value.type) && value.type.kind !== "double") refuseTypes(name, [value]);
    const { sql } = cast(value, DOUBLE);
    return { sql: `IF(abs(${sql}) < ${WHOLE_DOUBLES}, CAST(${name}(${sql}) AS DOUBLE), ${sql})`, type: DOUBLE };
  };
}

/** Spark and DuckDB round doubles differently, so only rounding to whole numbers gives the same result. */
function round(value: Term, ...rest: Term[]): Term {
  const places = rest[0] ? constantInteger(rest[0], "round") : 0;
  if (!isExactNumber(value) && (value.type.kind !== "double" || places > 0)) refuseTypes("round", [value]);
  const [whole, scale] = digitsOf(value);
  const type = value.type.kind === "decimal" ? decimalOf(whole + 1, Math.min(scale, places)) : value.type;
  return call("round", [value, String(places)], type);
}

/** The arguments are a condition and its value for each branch, then the value for every other row. */
function caseWhen(...args: Term[]): Term {
  const conditions = args.filter((_, at) => at % 2 === 0 && at < args.length - 1);
  const [values, type] = commonType(
    args.filter((_, at) => at % 2 === 1 || at === args.length - 1),
    "CASE",
  );
  const branches = conditions.map((condition, at) => `WHEN ${truth(condition).sql} THEN ${values[at]?.sql}`);
  const from = values.flatMap((value) => value.from ?? []);
  return { sql: `CASE ${branches.join(" ")} ELSE ${values.at(-1)?.sql} END`, type, from };
}

export const OPERATORS: Record<string, Translation> = {
  ...Object.fromEntries(
    ["=", "<>", "<", "<=", ">", ">=", "IS DISTINCT FROM", "IS NOT DISTINCT FROM"].map((each) => [each, compared(each)]),
  ),
  AND: (...args) => infix("AND", args.map(truth)),
  OR: (...args) => infix("OR", args.map(truth)),
  NOT: (value) => ({ sql: `NOT ${operand(truth(value))}`, type: BOOLEAN, loose: true }),
  "IS NULL": (value) => ({ sql: `${operand(value)} IS NULL`, type: BOOLEAN, loose: true }),
  "IS NOT NULL": (value) => ({ sql: `${operand(value)} IS NOT NULL`, type: BOOLEAN, loose: true }),
  IN: listed("IN"),
  "NOT IN": listed("NOT IN"),
  BETWEEN: (...args) => {
    const [value, low, high] = commonType(args, "BETWEEN")[0].map(operand);
    return { sql: `${value} BETWEEN ${low} AND ${high}`, type: BOOLEAN, loose: true };
  },
  CASE: caseWhen,
  coalesce: merging("coalesce"),
  greatest: merging("greatest"),
  least: merging("least"),
  nullif: (...args) => {
    const [terms] = commonType(args, "nullif");
    return call("nullif", terms, (terms[0] as Term).type);
  },
  "+": arithmetic("+"),
  "-": arithmetic("-"),
  "*": arithmetic("*"),
  "/": divide,
  "//": wholeDivision("//"),
  "%": wholeDivision("%"),
  abs: (value) => {
    if (!isNumber(value)) refuseTypes("abs", [value]);
    const wide = isSparkInteger(value.type) ? cast(value, BIGINT) : value;
    return call("abs", [wide], wide.type);
  },
  floor: toWhole("floor"),
  ceil: toWhole("ceil"),
  ceiling: toWhole("ceil"),
  round,
  // Spark's own `isnan` is false for null.
  isnan: (value) =>
    isNumber(value) ? infix("=", [value, { sql: "double('NaN')", type: DOUBLE }]) : refuseTypes("isnan", [value]),
};
