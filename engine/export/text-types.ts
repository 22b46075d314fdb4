import type { AggregateCache } from "../query/aggregate-cache";
import { matches, TEXT_TYPES } from "../query/parsing";
import { type SqlValue, sqlType } from "../query/shape-sql";
import { quoteText } from "../query/sql";
import { clock, DOUBLE, INT64, LONG_INTEGER, MAX_SQL_DIGITS, type Shape } from "../values/shape";
import { padded } from "../values/text-patterns";
import { MISSING_WORDS, TEXT_PATTERNS } from "../values/text-types";

interface Candidate {
  pattern: string;
  shape: Shape;
  parse?: (text: string) => string;
  /** An extra condition for the conversion to be lossless. */
  keeps?: (text: string, parsed: string) => string;
}

/** No leading zeros or plus sign, which a postal code or phone number would lose. */
const WHOLE = "-?(0|[1-9]\\d*)";
const FIXED_POINT = `${WHOLE}(\\.\\d+)?`;
const DOUBLE_DIGITS = 15;
const LONGEST_MISSING_WORD = Math.max(...MISSING_WORDS.map((word) => word.length));

function significantDigits(text: string): string {
  return `trim(regexp_replace(${text}, '[eE].*|[^0-9]', '', 'g'), '0')`;
}

/** SQL that checks whether a number keeps its digits after a round trip through a double. */
function doubleKeeps(text: string, double: string): string {
  const digits = significantDigits(text);
  const printed = `printf('%.' || least(greatest(strlen(${digits}), 1) - 1, 99) || 'e', ${double})`;
  return `CASE WHEN strlen(${text}) <= ${DOUBLE_DIGITS} AND NOT contains(${text}, 'e') AND NOT contains(${text}, 'E') THEN true
    WHEN ${digits} = ${significantDigits(`${double}::VARCHAR`)} THEN true ELSE ${digits} = ${significantDigits(printed)} END`;
}

const CANDIDATES: Candidate[] = [
  { pattern: padded(WHOLE), shape: INT64 },
  { pattern: padded(WHOLE), shape: LONG_INTEGER },
  {
    pattern: padded(`(${WHOLE}(\\.\\d*)?|-?\\.\\d+)([eE][+-]?\\d+)?|[Nn]a[Nn]|-?[Ii]nf(inity)?`),
    shape: DOUBLE,
    keeps: doubleKeeps,
  },
  { pattern: TEXT_PATTERNS.boolean, shape: { kind: "bool" } },
  { pattern: TEXT_PATTERNS.date, shape: clock("date", "day", "DATE") },
  ...[TEXT_TYPES.wallTime, TEXT_TYPES.instant].map(({ pattern, shape, cast }) => ({
    // A timestamp with more than microsecond precision stays text.
    pattern: pattern.replace("(\\.\\d+)?", "(\\.\\d{1,6}0*)?"),
    shape,
    parse: cast,
  })),
];

/** SQL that checks for a word such as `NA`. It avoids `IN`, because DuckDB plans a long `IN` list as a join. */
export function isMissingWord(sql: string): string {
  return `(strlen(${sql}) <= ${LONGEST_MISSING_WORD} AND list_contains([${MISSING_WORDS.map(quoteText).join(", ")}], ${sql}))`;
}

/** Converts untyped text to the first type that keeps every value. If there is none, it stays text. */
export function typedText(column: number, stored: SqlValue, aggregates: AggregateCache): SqlValue {
  const text = stored.sql;
  const present = `NOT ${isMissingWord(stored.sql)}`;
  const sample = aggregates.of(column, `left(any_value(CASE WHEN ${present} THEN ${text} END), 400)`);
  if (typeof sample !== "string") return stored;
  const attempt = ({ pattern, shape, parse, keeps }: Candidate): SqlValue | undefined => {
    if (!new RegExp(`^(${pattern})$`).test(sample)) return undefined;
    const parsed = parse?.(text) ?? `TRY_CAST(${text} AS ${sqlType(shape)})`;
    // Most numbers print back exactly as they were written, and need no regular expression.
    const usual = shape.kind === "int" ? `WHEN ${parsed}::VARCHAR = ${text} THEN true` : "";
    const fits = `CASE ${usual} WHEN ${matches(text, pattern)} AND ${parsed} IS NOT NULL THEN ${keeps?.(text, parsed) ?? "true"} ELSE false END`;
    const misfits = aggregates.count(column, `${present} AND NOT ${fits}`);
    if (misfits === undefined) return stored;
    return misfits === 0 ? { sql: `(${parsed})`, shape } : undefined;
  };
  for (const candidate of CANDIDATES) {
    const typed = attempt(candidate);
    if (typed) return typed;
  }
  if (!new RegExp(`^(${FIXED_POINT})$`).test(sample)) return stored;
  const [whole, scale] = [`ltrim(split_part(${text}, '.', 1), '-')`, `split_part(${text}, '.', 2)`].map((part) =>
    Number(aggregates.of(column, `max(strlen(${part}))`)),
  ) as [number, number];
  if (!(whole + scale <= MAX_SQL_DIGITS)) return stored;
  return attempt({ pattern: FIXED_POINT, shape: { kind: "decimal", precision: whole + scale, scale } }) ?? stored;
}
