import { isSparkInteger } from "../../../schema/spark-type";
import { asTimestampNtz } from "./common-type";
import {
  call,
  cast,
  constantText,
  DATE,
  INSTANT,
  INT,
  infix,
  isTime,
  refuse,
  refuseTypes,
  type Term,
  TIMESTAMP_NTZ,
  type Translation,
} from "./term";

const NOW: Term = { sql: "current_timestamp()", type: INSTANT };

/** For each date part, Spark's function and the offset that makes its result match DuckDB's. */
const PARTS: Record<string, [name: string, shift?: string]> = {
  year: ["year"],
  quarter: ["quarter"],
  month: ["month"],
  week: ["weekofyear"],
  weekofyear: ["weekofyear"],
  day: ["day"],
  dayofmonth: ["day"],
  dayofyear: ["dayofyear"],
  doy: ["dayofyear"],
  dayofweek: ["dayofweek", "- 1"],
  weekday: ["dayofweek", "- 1"],
  dow: ["dayofweek", "- 1"],
  isodow: ["weekday", "+ 1"],
  hour: ["hour"],
  minute: ["minute"],
  second: ["second"],
};

export function asDate(term: Term): Term {
  return cast(term.type.kind === "timestamp" ? asTimestampNtz(term) : term, DATE);
}

function partOf(part: string, value: Term): Term {
  const [name, shift] =
    (Object.hasOwn(PARTS, part) && PARTS[part]) || refuse(`Spark has no function for the date part ${part}`);
  if (!isTime(value)) refuseTypes(part, [value]);
  const found = call(name, [["hour", "minute", "second"].includes(name) ? asTimestampNtz(value) : asDate(value)], INT);
  return shift ? { sql: `${found.sql} ${shift}`, type: INT, loose: true } : found;
}

/** Such as `3 days`. */
export function interval(text: string): Term {
  const [, count, unit] = /^(-?\d{1,9}) *(year|month|week|day|hour|minute|second)s?$/i.exec(text.trim()) ?? [];
  if (count === undefined) refuse(`Spark may read the interval '${text}' differently`);
  return { sql: `INTERVAL ${count} ${unit?.toUpperCase()}`, type: { kind: "interval" } };
}

export function timeArithmetic(operator: string, args: readonly Term[]): Term {
  const [left, right] = args as [Term, Term];
  if (operator === "*" || !isTime(left) || !right) return refuseTypes(operator, args);
  if (right.type.kind === "interval") return infix(operator, [asTimestampNtz(left), right], TIMESTAMP_NTZ);
  if (left.type.kind !== "date") return refuseTypes(operator, args);
  if (isSparkInteger(right.type))
    return call(operator === "+" ? "date_add" : "date_sub", [left, cast(right, INT)], DATE);
  return right.type.kind === "date" && operator === "-" ? call("datediff", args, INT) : refuseTypes(operator, args);
}

/** Spark's `date_trunc` goes through the session's zone, so only whole days are taken. */
function truncate(part: Term, value: Term): Term {
  const unit = constantText(part, "date_trunc").toLowerCase();
  if (!isTime(value)) refuseTypes("date_trunc", [value]);
  if (!["year", "quarter", "month", "week", "day"].includes(unit))
    refuse(`Spark truncates to the ${unit} in the session time zone`);
  return asTimestampNtz(unit === "day" ? asDate(value) : call("trunc", [asDate(value), `'${unit}'`], DATE));
}

const datePart: Translation = (part, value) => partOf(constantText(part, "date_part").toLowerCase(), value);

export const TIME_FUNCTIONS: Record<string, Translation> = {
  ...Object.fromEntries(Object.keys(PARTS).map((part) => [part, (value: Term) => partOf(part, value)])),
  date_part: datePart,
  datepart: datePart,
  date_trunc: truncate,
  datetrunc: truncate,
  now: () => NOW,
  current_timestamp: () => NOW,
  current_date: () => asDate(NOW),
  today: () => asDate(NOW),
};
