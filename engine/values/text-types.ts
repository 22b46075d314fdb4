import { DECIMAL, ISO_DATE, ISO_INSTANT, ISO_WALL_TIME, LOCAL_DATE, trimCell } from "./text-patterns";

/** What a column of untyped text may turn out to be, for its sort order, its filters and its summary. */

/** Words that stand for a missing value among numbers and dates. The grid still shows them. */
export const MISSING_WORDS = ["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None", "\\N", "NaT"];

const AND_TIME = "( \\d\\d?:\\d\\d(:\\d\\d)?( ?[AaPp][Mm])?)?";

/** In order of preference. */
export const TEXT_PATTERNS = {
  integer: "[+-]?(0|[1-9]\\d{0,17})",
  longInteger: "[+-]?(0|[1-9]\\d{0,37})",
  /** Digits with zeros ahead, such as a postal code. */
  code: "\\d{1,38}",
  double: `${DECIMAL}|[+-]?([Nn]a[Nn]|[Ii]nf(inity)?)`,
  /** With commas between thousands. */
  grouped: "[+-]?(\\d+|[1-9]\\d{0,2}(,\\d{3})+)(\\.\\d+)?",
  boolean: "true|false|True|False|TRUE|FALSE",
  date: ISO_DATE,
  wallTime: ISO_WALL_TIME,
  instant: ISO_INSTANT,
  localDate: LOCAL_DATE + AND_TIME,
  namedMonth: "\\d\\d?[ -][A-Za-z]{3,9}[ -]\\d{4}|[A-Za-z]{3,9} \\d\\d?, \\d{4}",
};

export type InferredType = keyof typeof TEXT_PATTERNS;

const INFERRED_TYPES = Object.keys(TEXT_PATTERNS) as InferredType[];

const EXPRESSIONS = INFERRED_TYPES.map((type) => [type, new RegExp(`^(${TEXT_PATTERNS[type]})$`)] as const);

export function isMissingWord(text: string): boolean {
  return MISSING_WORDS.includes(text);
}

/** The first type that fits every cell of a sample, or undefined for text and for no values. */
export function inferType(cells: readonly (string | null)[]): InferredType | undefined {
  const values = cells.map((cell) => trimCell(cell ?? "")).filter((cell) => !isMissingWord(cell));
  if (values.length === 0) return undefined;
  return EXPRESSIONS.find(([, pattern]) => values.every((value) => value.length < 400 && pattern.test(value)))?.[0];
}
