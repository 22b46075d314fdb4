import { isSparkInteger, type SparkType } from "../../../schema/spark-type";
import { ISO_DATE, UTC_OFFSET } from "../../../values/text-patterns";
import {
  BIGINT,
  BOOLEAN,
  cast,
  DOUBLE,
  INT,
  isExactNumber,
  isNumber,
  isTime,
  operand,
  refuse,
  refuseTypes,
  type Term,
  TIMESTAMP_NTZ,
} from "./term";

/** Brings values to one type as DuckDB does. Spark's own rules differ, and change with ANSI mode. */

const MOST_DIGITS = 38;
const TIMESTAMP = new RegExp(String.raw`^(${ISO_DATE})(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)${UTC_OFFSET}?)?$`);

export function numberTerm(text: string, type: SparkType): Term {
  const suffix = { decimal: "BD", double: "D", bigint: "L" }[type.kind as string] ?? "";
  const sql = type.kind === "decimal" && text.includes(".") ? text : text + suffix;
  return { sql, type, literal: text, ...(text.startsWith("-") && { loose: true }) };
}

/** The digits before and after the point that an exact number can have. */
export function digitsOf({ type, literal }: Term): [whole: number, scale: number] {
  if (type.kind === "decimal") return [type.precision - type.scale, type.scale];
  return [literal?.replace("-", "").length ?? (type.kind === "bigint" ? 20 : 10), 0];
}

export function decimalOf(whole: number, scale: number): SparkType {
  if (whole + scale > MOST_DIGITS) refuse(`Spark rounds decimals of more than ${MOST_DIGITS} digits`);
  return { kind: "decimal", precision: whole + scale, scale };
}

/** A constant in quotes, converted to the type that it is compared with. DuckDB's zone is always UTC here. */
export function parseLiteral(text: string, type: SparkType): Term {
  const [, day, time, offset] = TIMESTAMP.exec(text) ?? [];
  const clock = `${day} ${time ?? "00:00:00"}${time?.length === 5 ? ":00" : ""}`;
  if (type.kind === "date" && day && !time) return { sql: `DATE '${day}'`, type, literal: text };
  if (type.kind === "timestamp_ntz" && day && !offset) return { sql: `TIMESTAMP_NTZ '${clock}'`, type, literal: text };
  if (type.kind === "timestamp" && day) return { sql: `CAST('${clock}${offset ?? "Z"}' AS TIMESTAMP)`, type };
  if (type.kind === "boolean" && /^(t|true|f|false)$/i.test(text))
    return { sql: String(/^t/i.test(text)), type: BOOLEAN };
  if (isSparkInteger(type) && /^-?\d{1,18}$/.test(text)) return numberTerm(text, text.length > 9 ? BIGINT : INT);
  const [, fraction = ""] = text.split(".");
  const isPlain = /^-?\d{1,18}(\.\d{1,18})?$/.test(text);
  if (type.kind === "decimal" && isPlain && fraction.length <= type.scale)
    return numberTerm(text, decimalOf(text.length, fraction.length));
  if ((type.kind === "double" || type.kind === "float") && (isPlain || /^(nan|-?inf(inity)?)$/i.test(text)))
    return cast({ sql: `'${text}'`, type: { kind: "string" } }, type);
  return refuse(`Spark may read the constant '${text}' differently`);
}

/** Spark's functions see an instant in the session's zone, so its time in UTC is counted from the epoch. */
export function asTimestampNtz(term: Term): Term {
  if (term.type.kind !== "timestamp") return cast(term, TIMESTAMP_NTZ);
  const sql = `TIMESTAMP_NTZ '1970-01-01 00:00:00' + unix_micros(${term.sql}) * INTERVAL '0.000001' SECOND`;
  return { sql, type: TIMESTAMP_NTZ, loose: true };
}

function numbers(terms: readonly Term[]): [Term[], SparkType] {
  const kinds = terms.map(({ type }) => type.kind);
  if (kinds.includes("double")) return [[...terms], DOUBLE];
  // Spark would make both sides doubles, and the float 0.1 is not the double 0.1.
  if (kinds.includes("float")) return [terms.map((term) => cast(term, { kind: "float" })), { kind: "float" }];
  if (!kinds.includes("decimal")) return [[...terms], kinds.includes("bigint") ? BIGINT : INT];
  const digits = terms.map(digitsOf);
  const most = (side: 0 | 1): number => Math.max(...digits.map((each) => each[side]));
  return [[...terms], decimalOf(most(0), most(1))];
}

function times(terms: readonly Term[]): [Term[], SparkType] {
  const [{ type }] = terms as [Term];
  if (terms.every((term) => term.type.kind === type.kind)) return [[...terms], type];
  const instants = terms.filter((term) => term.type.kind === "timestamp");
  const [instant] = instants;
  if (instant && terms.every((term) => instants.includes(term) || term.literal !== undefined))
    return [terms.map((term) => (term.literal ? parseLiteral(term.literal, instant.type) : term)), instant.type];
  return [terms.map(asTimestampNtz), TIMESTAMP_NTZ];
}

function withoutNulls(terms: readonly Term[], what: string): [Term[], SparkType] {
  const isQuoted = ({ type, literal }: Term): boolean => type.kind === "string" && literal !== undefined;
  const leader = terms.find((term) => !isQuoted(term) && !term.digits);
  const typed = terms.map((term) => {
    if (leader === undefined || leader.type.kind === "string") return term;
    if (isQuoted(term)) return parseLiteral(term.literal ?? "", leader.type);
    return term.digits && isExactNumber(leader) ? cast(term, decimalOf(MOST_DIGITS, 0)) : term;
  });
  if (typed.every(isNumber)) return numbers(typed);
  if (typed.every(isTime)) return times(typed);
  const [{ type }] = typed as [Term];
  const isPlain = ["string", "boolean", "binary"].includes(type.kind);
  return isPlain && typed.every((term) => term.type.kind === type.kind) ? [typed, type] : refuseTypes(what, typed);
}

/** The terms, changed so that Spark compares or merges them as DuckDB does, and the type that they have together. */
export function commonType(terms: readonly Term[], what: string): [terms: Term[], type: SparkType] {
  const present = terms.filter(({ type }) => type.kind !== "void");
  if (present.length === 0) return [[...terms], { kind: "void" }];
  const [typed, type] = withoutNulls(present, what);
  return [terms.map((term) => typed[present.indexOf(term)] ?? term), type];
}

/** A divisor that gives null if it is zero, as in DuckDB. Under ANSI mode Spark would raise. */
export function divisor(term: Term): string {
  return Number(term.literal) ? operand(term) : `nullif(${term.sql}, 0)`;
}
