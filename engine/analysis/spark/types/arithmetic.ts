import { DAY_TO_SECOND, isSparkInteger, type SparkType } from "../../../schema/spark-type";
import type { Environment } from "../environment";
import { NOT_TYPED, type TypedExpression } from "../expressions/expression";
import {
  BIGINT,
  DATE,
  type Decimal,
  DOUBLE,
  decimal,
  INT,
  isDatetime,
  isInterval,
  isNumeric,
  isUnknownOrOpaque,
  MAX_DIGITS,
  STRING,
  TIMESTAMP,
  UNTYPED,
  YEAR_TO_MONTH,
} from "./basic";
import { asDecimal, eitherType, widerType } from "./coercion";

export type Operator = "+" | "-" | "*" | "/" | "%";

/** The places after the point that Spark keeps when a result has too many digits. */
const LEAST_SCALE = 6;

function decimalResult(operator: Operator, a: Decimal, b: Decimal, environment: Environment): SparkType {
  const [wholeA, wholeB] = [a.precision - a.scale, b.precision - b.scale];
  const finer = Math.max(a.scale, b.scale);
  const [whole, scale] = {
    "+": [Math.max(wholeA, wholeB) + 1, finer] as const,
    "-": [Math.max(wholeA, wholeB) + 1, finer] as const,
    "*": [wholeA + wholeB + 1, a.scale + b.scale] as const,
    "/": [wholeA + b.scale, Math.max(LEAST_SCALE, a.scale + b.precision + 1)] as const,
    "%": [Math.min(wholeA, wholeB), finer] as const,
  }[operator];
  if (whole + scale <= MAX_DIGITS) return decimal(whole + scale, scale);
  if (environment.flag("spark.sql.decimalOperations.allowPrecisionLoss") === false) {
    return operator === "/" ? UNTYPED : decimal(whole + scale, scale);
  }
  return decimal(MAX_DIGITS, Math.max(MAX_DIGITS - whole, Math.min(scale, LEAST_SCALE)));
}

/** Beside a decimal, an integer literal counts for only the digits that it has. */
function decimalOperand({ type, constant }: TypedExpression): Decimal | undefined {
  if (!isSparkInteger(type) || type.kind === "tinyint" || typeof constant !== "number") return asDecimal(type);
  return decimal(BigInt(Math.abs(constant)).toString().length, 0);
}

function shifted(moment: SparkType, by: SparkType): SparkType {
  if (moment.kind === "string") return isInterval(by) ? STRING : UNTYPED;
  if (moment.kind !== "date") return isDatetime(moment) && isInterval(by) ? moment : UNTYPED;
  if (by.kind === "daytime") return by.to === "day" ? DATE : TIMESTAMP;
  return isInterval(by) || isSparkInteger(by) ? DATE : UNTYPED;
}

function scaled(interval: SparkType): SparkType {
  if (interval.kind === "interval") return interval;
  return interval.kind === "daytime" ? DAY_TO_SECOND : YEAR_TO_MONTH;
}

function temporalResult(operator: Operator, a: SparkType, b: SparkType, environment: Environment): SparkType {
  if (operator === "*" || operator === "/") {
    if (isInterval(a) && isNumeric(b)) return scaled(a);
    return operator === "*" && isInterval(b) && isNumeric(a) ? scaled(b) : UNTYPED;
  }
  if (operator === "%") return UNTYPED;
  if (isInterval(a) && isInterval(b)) return widerType(a, b, environment) ?? UNTYPED;
  if (operator === "-" && isDatetime(a) && isDatetime(b)) {
    return a.kind === "date" && b.kind === "date" ? { kind: "daytime", from: "day", to: "day" } : DAY_TO_SECOND;
  }
  return operator === "+" && (isDatetime(b) || b.kind === "string") ? shifted(b, a) : shifted(a, b);
}

export function arithmeticType(
  operator: Operator,
  left: TypedExpression,
  right: TypedExpression,
  environment: Environment,
): SparkType {
  const [a, b] = [left.type, right.type];
  if ((left.integer || right.integer) && a.kind !== "decimal" && b.kind !== "decimal") {
    const sized = (operand: TypedExpression, type: SparkType): TypedExpression =>
      operand.integer ? { ...NOT_TYPED, type } : operand;
    const given = (type: SparkType): SparkType =>
      arithmeticType(operator, sized(left, type), sized(right, type), environment);
    return eitherType(given(INT), given(BIGINT));
  }
  if (isUnknownOrOpaque(a) || isUnknownOrOpaque(b)) return UNTYPED;
  if ([a, b].some((type) => isDatetime(type) || isInterval(type))) return temporalResult(operator, a, b, environment);
  if (![a, b].every((type) => isNumeric(type) || type.kind === "string" || type.kind === "void")) return UNTYPED;
  if (a.kind === "string" || b.kind === "string") {
    if (!environment.ansi || operator === "/") return DOUBLE;
    return isNumeric(a) || isNumeric(b) ? (widerType(a, b, environment) ?? UNTYPED) : UNTYPED;
  }
  if (a.kind === "decimal" || b.kind === "decimal") {
    const [x, y] = [decimalOperand(a.kind === "void" ? right : left), decimalOperand(b.kind === "void" ? left : right)];
    return x && y ? decimalResult(operator, x, y, environment) : DOUBLE;
  }
  if (operator === "/" || (a.kind === "void" && b.kind === "void")) return DOUBLE;
  return widerType(a, b, environment) ?? UNTYPED;
}

/** The type of a decimal after `round` to that many places. */
export function roundedDecimal({ precision, scale }: Decimal, places: number): Decimal {
  const whole = precision - scale + 1;
  if (places < 0) return decimal(Math.max(whole, 1 - places), 0);
  return decimal(whole + Math.min(scale, places), Math.min(scale, places));
}
