/**
 * The questions that the forecast can ask a source. They say nothing of Spark or pandas, so a source needs no
 * knowledge of conversions to answer them. `evaluate.ts` answers them for rows in memory, and is the reference.
 */

import type { ParsedType } from "../../values/text-patterns";

/** One move from the values selected so far to the next. Every step drops nulls before it moves. */
export type SelectionStep =
  | { to: "field"; index: number }
  /** Each item of a list, or each key or value of a map. */
  | { to: "element" | "key" | "value" }
  /** The number of items in a list or map, or of bytes in a binary value. */
  | { to: "length" }
  /** Trimmed text read as another type, and a time to the microsecond. Text that cannot be parsed is dropped. */
  | { to: "parsed"; as: ParsedType }
  /** The values of one Python class, in an object column of a pandas frame. No file is asked this. */
  | { to: "instances"; of: string };

/**
 * Both ends are included; null leaves an end open. They are integers in decimal text. Timestamps and dates count
 * nanoseconds from 1970 (a naive value as if it were in UTC), and durations and times count nanoseconds.
 */
export type Range = [low: string | null, high: string | null];

/**
 * Only `any` and `null` hold for a null, so `not` of any other test holds for it too. There is no third truth value.
 */
export type Test =
  | { is: "any" | "null" }
  | { is: "nan" }
  /** One kind of missing value, in an object column of a pandas frame. No file is asked this. */
  | { is: "missingAs"; marker: MissingMarker }
  /** The ranges are sorted and apart, and there may be hundreds. NaN is in none; an infinity is in an open one. */
  | { is: "within"; ranges: Range[] }
  /** An integer or double that changes when converted to a float of this size. NaN does not count. */
  | { is: "roundedBy"; bits: 32 | 64 }
  /** A finite float or a decimal with something other than zeros past this many places after the point. */
  | { is: "finerThan"; places: number }
  /** A timestamp, time or duration that is not a whole number of microseconds. */
  | { is: "subMicrosecond" }
  /** A timestamp that is not at midnight, an instant by UTC. */
  | { is: "timeOfDay" }
  /** Text with a character past this code point. */
  | { is: "widerThan"; codePoint: 0x7f | 0xff | 0xffff }
  /**
   * Text that the pattern matches from end to end. `.` matches a line break; see `values/text-patterns.ts` for the
   * syntax.
   */
  | { is: "matching"; pattern: string }
  /** A list of lists whose items differ in length, or of which only some are null. */
  | { is: "ragged" }
  | { is: "not"; test: Test }
  | { is: "all" | "some"; tests: Test[] };

export type MissingMarker = "None" | "NaN" | "NA" | "NaT";

/** A column by position, and the path to a nested value. Dictionary and extension types add no step. */
export interface Place {
  column: number;
  steps: SelectionStep[];
}

/** The values at a place that pass a test. As a row filter, it keeps the rows that hold at least one. */
export interface Selection extends Place {
  where: Test;
}

export type Question =
  | { ask: "rows" }
  /** In a CSV file, the rows that have more cells than the header. */
  | { ask: "longRows" }
  | { ask: "count"; of: Selection }
  /** Whether there is any such value: cheaper than a count, since a source may stop at the first. */
  | { ask: "exists"; of: Selection }
  /** The first such value in row order. */
  | { ask: "first"; of: Selection }
  /** The sum of the sizes of text or binary values: UTF-8 bytes, or code points. */
  | { ask: "total"; of: Selection; unit: "bytes" | "characters" }
  /** The least and greatest value, leaving out nulls and NaN. */
  | { ask: "extent"; of: Selection }
  /** How often each value occurs, leaving out nulls. */
  | { ask: "tally"; of: Selection; limit: number }
  /** The number of different values, leaving out nulls. An estimate will do. */
  | { ask: "distinct"; of: Selection };

export type AboutValues = Extract<Question, { of: Selection }>;

/** Values are the text that the grid would show for a cell of their type. */
export interface Answers {
  rows: number;
  longRows: number;
  /** `values` is more than `rows` only inside lists and maps. */
  count: { rows: number; values: number };
  exists: boolean;
  /** Null if there is none. `row` counts from 0, and `value` is null if the value is. */
  first: { row: number; value: string | null } | null;
  total: number;
  extent: { min: string; max: string } | null;
  /** Null if there are more than `limit` different values. */
  tally: [value: string, count: number][] | null;
  distinct: number;
}

export interface Fact<Value> {
  value: Value;
  /** False for an estimate, such as one from a sample or from the sizes in a footer. */
  exact: boolean;
}

export type Answer<Asked extends Question = Question> = Fact<Answers[Asked["ask"]]>;

/** The answers where there is no value to ask about. */
export const NO_VALUES: Answers = {
  rows: 0,
  longRows: 0,
  count: { rows: 0, values: 0 },
  exists: false,
  first: null,
  total: 0,
  extent: null,
  tally: [],
  distinct: 0,
};
