import { clock, DOUBLE, LONG_INTEGER, type Shape } from "../values/shape";
import { ISO_INSTANT, PARSED_FROM, type ParsedType, SPACES } from "../values/text-patterns";
import type { SqlValue } from "./shape-sql";
import { quoteText } from "./sql";

export function matches(sql: string, pattern: string): string {
  if (pattern === "") return `(${sql} = '')`;
  return `regexp_full_match(${sql}, ${quoteText(`(?s)${pattern}`)})`;
}

/** DuckDB's own cast goes through ICU, which takes several times as long, and wants the seconds before an offset. */
function parseInstant(text: string): string {
  const offset = `ltrim(substr(${text}, 17), ':.0123456789')`;
  const wall = `TRY_CAST(left(${text}, -strlen(${offset})) AS TIMESTAMP)`;
  const minutes = `CASE WHEN strlen(${offset}) > 3 THEN (${offset}[1] || right(${text}, 2))::BIGINT ELSE 0 END`;
  const shifted = `epoch_us(${wall}) - (left(${offset}, 3)::BIGINT * 60 + ${minutes}) * 60000000`;
  const inUtc = (length: number): string => `epoch_us(TRY_CAST(left(${text}, -${length}) AS TIMESTAMP))`;
  const common = Object.entries({ Z: 1, "+00": 3, "+00:00": 6 }).map(
    ([end, length]) => `WHEN suffix(${text}, '${end}') THEN ${inUtc(length)}`,
  );
  return `make_timestamptz(CASE ${common.join(" ")} WHEN ${matches(text, ISO_INSTANT)} THEN ${shifted} END)`;
}

/** The text that each type is read from, and how. */
export const TEXT_TYPES: Record<ParsedType, { pattern: string; shape: Shape; cast: (text: string) => string }> = {
  integer: {
    pattern: PARSED_FROM.integer,
    shape: LONG_INTEGER,
    cast: (text) =>
      `CASE WHEN strlen(${text}) < 19 THEN ${text}::BIGINT::DECIMAL(38,0) ELSE ${text}::DECIMAL(38,0) END`,
  },
  double: {
    pattern: PARSED_FROM.double,
    shape: DOUBLE,
    cast: (text) => `TRY_CAST(${text} AS DOUBLE)`,
  },
  wallTime: {
    pattern: PARSED_FROM.wallTime,
    shape: clock("timestamp", "us", "TIMESTAMP"),
    cast: (text) => `TRY_CAST(${text} AS TIMESTAMP)`,
  },
  instant: {
    pattern: PARSED_FROM.instant,
    shape: clock("timestamp", "us", "TIMESTAMPTZ", "UTC"),
    cast: parseInstant,
  },
};

/** `trim` is slow, and few cells need it. */
export function trimmed(sql: string): string {
  return `CASE WHEN ascii(${sql}) <= 32 OR ascii(right(${sql}, 1)) <= 32 THEN trim(${sql}, ${quoteText(SPACES)}) ELSE ${sql} END`;
}

/** Gives an expression a name, so that it is computed once however often it is used. */
export type Share = (sql: string) => string;

export function parseText(sql: string, as: ParsedType, share: Share = (same) => same): SqlValue {
  const { pattern, shape, cast } = TEXT_TYPES[as];
  const text = share(trimmed(sql));
  return { sql: share(`CASE WHEN ${matches(text, pattern)} THEN ${cast(`(${text})`)} END`), shape };
}
