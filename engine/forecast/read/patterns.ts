import { anyCase, DECIMAL, INTEGER, padded, UTC_OFFSET } from "../../values/text-patterns";

/** Patterns for the text that Spark's and pandas' readers parse as numbers, dates and missing values. */

const LEAP_YEAR = String.raw`(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)`;
const MONTH_DAY = String.raw`((0?[1-9]|1[0-2])-(0?[1-9]|1\d|2[0-8])|(0?[13-9]|1[0-2])-(29|30)|(0?[13578]|1[02])-31)`;
const TIME = String.raw`([01]?\d|2[0-3]):[0-5]?\d(:[0-5]?\d(\.\d*)?)?`;
const LENIENT_DATE = String.raw`(\d{4}-${MONTH_DAY}|${LEAP_YEAR}-0?2-29)`;

export const FINER_THAN_MICROSECONDS = String.raw`.*:\d\d\.\d{6}0*[1-9].*`;

/** Java's parser also takes a `d` or `f` after a number. */
export const SPARK_DOUBLE = `${padded(`${DECIMAL}[dDfF]?|[+-]?(NaN|Infinity)`)}|-?Inf`;
export const SPARK_SUFFIXED = padded(`${DECIMAL}[dDfF]`);
export const SPARK_TIME_ALONE = padded(`T?${TIME}${UTC_OFFSET}?`);
export const SPARK_YEAR_MONTH = padded(String.raw`\d{4}-(0?[1-9]|1[0-2])`);
const SPARK_DATE_TIME = String.raw`${LENIENT_DATE}([T ](${TIME}( ?${UTC_OFFSET}| UTC)?|[01]?\d|2[0-3]))?`;
export const SPARK_TIMESTAMP = `${padded(SPARK_DATE_TIME)}|${SPARK_YEAR_MONTH}|${SPARK_TIME_ALONE}`;

export const PANDAS_INTEGER = padded(INTEGER);
export const PANDAS_DOUBLE = padded(`${DECIMAL}|[+-]?(${anyCase("inf", "infinity")})`);
/** A number with more digits than the quick parser of pandas 2 always gets right. */
export const LONG_NUMBER = padded(String.raw`[+-]?(\d\.?){16}.*|.*[eE][+-]?\d\d+`);
export const LEADING_ZERO = padded(String.raw`[+-]?0\d.*`);
/** The text that `pd.read_csv` reads as a missing value, besides an empty cell. */
export const PANDAS_MISSING = String.raw`#N/A|#N/A N/A|#NA|-?1\.#IND|-?1\.#QNAN|-?NaN|-?nan|<NA>|N/A|NA|NULL|None|n/a|null`;
/** An upper bound on the number of different missing-value strings. */
export const MOST_MARKERS = 20;

export function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

const FORMAT_FIELDS: Record<string, string> = {
  yyyy: String.raw`\d{4}`,
  yy: String.raw`\d\d`,
  MM: "(0[1-9]|1[0-2])",
  M: "(0?[1-9]|1[0-2])",
  dd: String.raw`(0[1-9]|[12]\d|3[01])`,
  d: String.raw`(0?[1-9]|[12]\d|3[01])`,
  HH: String.raw`([01]\d|2[0-3])`,
  H: String.raw`([01]?\d|2[0-3])`,
  mm: String.raw`[0-5]\d`,
  ss: String.raw`[0-5]\d`,
  SSS: String.raw`\d{1,3}`,
  SSSSSS: String.raw`\d{1,6}`,
  XXX: String.raw`(Z|[+-]\d\d:\d\d)`,
};

/** The text that one of Spark's datetime patterns reads. Undefined if the pattern has a field that is not listed. */
export function textOfFormat(format: string): string | undefined {
  const parts = [...format.matchAll(/'([^']+)'|([A-Za-z])\2*|./g)].map(([part, quoted]) =>
    quoted !== undefined || /^[^A-Za-z[\]']/.test(part) ? literally(quoted ?? part) : FORMAT_FIELDS[part],
  );
  return parts.includes(undefined) ? undefined : parts.join("");
}
