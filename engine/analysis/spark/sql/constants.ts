import type { SparkType } from "../../../schema/spark-type";
import { SQL_DATE, SQL_TIMESTAMP } from "../../../values/time-literals";
import { GAP } from "../../core/values";
import type { Literal } from "../expressions/expression";
import {
  booleanLiteral,
  decimalLiteral,
  doubleLiteral,
  integerLiteral,
  literal,
  NULL_LITERAL,
  stringLiteral,
} from "../expressions/literals";
import {
  BIGINT,
  BINARY,
  CALENDAR_INTERVAL,
  DATE,
  FLOAT,
  SMALLINT,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  typeFromDdl,
  UNTYPED,
} from "../types/basic";
import type { SqlTokens } from "./tokens";

/** Reads the literals and types of SQL. */

const NUMBER_SUFFIXES: Record<string, SparkType> = { l: BIGINT, s: SMALLINT, y: TINYINT, f: FLOAT };
const TYPED_STRINGS = new Map([
  ["date", DATE],
  ["timestamp", TIMESTAMP],
  ["timestamp_ltz", TIMESTAMP],
  ["timestamp_ntz", TIMESTAMP_NTZ],
  ["time", UNTYPED],
  ["x", BINARY],
]);
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b", "0": "\0", "%": "\\%", _: "\\_" };
const UNITS = ["year", "month", "day", "hour", "minute", "second"];
const UNIT = /^(year|month|week|day|hour|minute|(?:milli|micro)?second)s?$/;

export function numberLiteral(text: string): Literal {
  const [, digits = "", suffix = ""] = /^(.*?)(bd|[lsydf])?$/.exec(text.toLowerCase()) ?? [];
  const whole = /^-?\d+$/.test(digits);
  if (suffix === "d" || (suffix === "" && digits.includes("e"))) return doubleLiteral(Number(digits));
  if (suffix === "") return whole ? integerLiteral(BigInt(digits)) : decimalLiteral(digits);
  const type = NUMBER_SUFFIXES[suffix];
  if (!type) return decimalLiteral(digits);
  return type === FLOAT ? literal(type) : literal(type, String(Number(digits)), Number(digits));
}

function readString(tokens: SqlTokens): string | undefined {
  const parts: string[] = [];
  while (tokens.peek().kind === "string") parts.push(tokens.next().text);
  // What a doubled quote means differs by version, and numeric escapes are rare.
  if (parts.length > 1 || parts[0]?.includes(GAP) || /\\[uU0-3]\w/.test(parts[0] ?? "")) return undefined;
  const [text = ""] = parts;
  if (/^r/i.test(text)) return text.slice(2, -1);
  return text.slice(1, -1).replace(/\\(.)/gs, (_, character: string) => ESCAPES[character] ?? character);
}

function intervalType(words: readonly string[]): SparkType {
  const places = words.map((word) => {
    const unit = UNIT.exec(word)?.[1] ?? "";
    return UNITS.indexOf(unit === "week" ? "day" : unit.replace(/^m.*(?=second)/, ""));
  });
  const [from, to] = [Math.min(...places), Math.max(...places)];
  if (places.length === 0 || from < 0) return UNTYPED;
  if (from < 2 && to >= 2) return CALENDAR_INTERVAL;
  return { kind: to < 2 ? "yearmonth" : "daytime", from: UNITS[from], to: UNITS[to] } as SparkType;
}

function seesAmount(tokens: SqlTokens, ahead: number): boolean {
  return ["number", "string", "gap"].includes(tokens.peek(ahead).kind);
}

function readInterval(tokens: SqlTokens): Literal {
  const units: string[] = [];
  let amount = "";
  do {
    tokens.acceptOne("-", "+");
    amount = tokens.next().text;
    if (!UNIT.test(tokens.peek().key)) return literal(intervalType(amount.toLowerCase().match(/[a-z]+/g) ?? []));
    units.push(tokens.next().key);
    if (tokens.accept("to")) units.push(tokens.next().key);
  } while (seesAmount(tokens, 0) && UNIT.test(tokens.peek(1).key));
  const [unit = ""] = units.map((word) => word.replace(/s$/, ""));
  const digits = units.length === 1 ? /^'?(\d+)'?$/.exec(amount)?.[1] : undefined;
  const width = UNITS.indexOf(unit) > 2 ? 2 : 1;
  const text =
    digits && UNITS.includes(unit)
      ? `INTERVAL '${String(Number(digits)).padStart(width, "0")}' ${unit.toUpperCase()}`
      : undefined;
  return literal(intervalType(units), text);
}

/** The literal that comes next, if one does. */
export function readLiteral(tokens: SqlTokens): Literal | undefined {
  const { kind, key } = tokens.peek();
  if (kind === "number") return numberLiteral(tokens.next().text);
  if (kind === "string") return stringLiteral(readString(tokens));
  if (tokens.accept("null")) return NULL_LITERAL;
  if (tokens.acceptOne("true", "false")) return booleanLiteral(key === "true");
  if (key === "interval" && seesAmount(tokens, tokens.peek(1).key === "-" && UNIT.test(tokens.peek(3).key) ? 2 : 1)) {
    tokens.next();
    return readInterval(tokens);
  }
  const type = tokens.peek(1).kind === "string" ? TYPED_STRINGS.get(key) : undefined;
  if (!type) return undefined;
  tokens.next();
  const value = readString(tokens) ?? "";
  const canonical = type === DATE ? SQL_DATE : SQL_TIMESTAMP;
  return literal(type, canonical.test(value) ? `${type.kind.toUpperCase()} '${value}'` : undefined);
}

export function readType(tokens: SqlTokens): SparkType {
  const first = tokens.next();
  let last = first;
  if (first.key === "interval") {
    while (UNIT.test(tokens.peek().key) || tokens.sees("to")) last = tokens.next();
  } else if (tokens.accept("collate")) {
    last = tokens.next();
  } else if (["(", "<", "<>"].includes(tokens.peek().key)) {
    let open = 0;
    do {
      last = tokens.next();
      for (const character of last.key) open += Number("(<".includes(character)) - Number(")>".includes(character));
    } while (open > 0);
  }
  return typeFromDdl(tokens.written.text.slice(first.start, last.end));
}
