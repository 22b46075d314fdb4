/** What the readers take text for, in the syntax that RE2 and JavaScript share. */

const LEAP_YEAR = String.raw`(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)`;
const MONTH_DAY = String.raw`((0?[1-9]|1[0-2])-(0?[1-9]|1\d|2[0-8])|(0?[13-9]|1[0-2])-(29|30)|(0?[13578]|1[02])-31)`;
const TIME = String.raw`([01]?\d|2[0-3]):[0-5]?\d(:[0-5]?\d(\.\d*)?)?`;
const OFFSET = String.raw`(Z|[+-]\d\d(:?\d\d)?)`;
const LENIENT_DATE = String.raw`(\d{4}-${MONTH_DAY}|${LEAP_YEAR}-0?2-29)`;

function anyCase(...words: string[]): string {
  return words.map((word) => word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`)).join("|");
}

export const INTEGER = String.raw`[+-]?\d+`;
export const DECIMAL = String.raw`[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`;
export const BOOLEAN = anyCase("true", "false");
export const ISO_DATE = String.raw`\d{4}-\d\d-\d\d`;
export const ISO_INSTANT = String.raw`${ISO_DATE}[T ]\d\d:\d\d(:\d\d(\.\d+)?)?${OFFSET}`;
export const ISO_WALL_TIME = String.raw`${ISO_DATE}([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?`;
export const FINER_THAN_MICROSECONDS = String.raw`.*:\d\d\.\d{6}0*[1-9].*`;

/** Java's parser also takes a `d` or `f` after a number. */
export const SPARK_DOUBLE = String.raw`\s*(${DECIMAL}[dDfF]?|[+-]?(NaN|Infinity))\s*|-?Inf`;
export const SPARK_SUFFIXED = String.raw`\s*${DECIMAL}[dDfF]\s*`;
export const SPARK_TIME_ALONE = String.raw`\s*T?${TIME}${OFFSET}?\s*`;
export const SPARK_YEAR_MONTH = String.raw`\s*\d{4}-(0?[1-9]|1[0-2])\s*`;
export const SPARK_TIMESTAMP = String.raw`\s*${LENIENT_DATE}([T ](${TIME}( ?${OFFSET}| UTC)?|[01]?\d|2[0-3]))?\s*|${SPARK_YEAR_MONTH}|${SPARK_TIME_ALONE}`;

export const PANDAS_INTEGER = String.raw`\s*${INTEGER}\s*`;
export const PANDAS_DOUBLE = String.raw`\s*(${DECIMAL}|[+-]?(${anyCase("inf", "infinity")}))\s*`;
/** What `pd.read_csv` takes for a missing value, beside an empty cell. */
export const PANDAS_MISSING = String.raw`#N/A|#N/A N/A|#NA|-?1\.#IND|-?1\.#QNAN|-?NaN|-?nan|<NA>|N/A|NA|NULL|None|n/a|null`;
/** More than there are such markers. */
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

/** The text that one of Spark's datetime patterns reads. Undefined where the pattern has a field that is not listed. */
export function textOfFormat(format: string): string | undefined {
  const parts = [...format.matchAll(/'([^']+)'|([A-Za-z])\2*|./g)].map(([part, quoted]) =>
    quoted !== undefined || /^[^A-Za-z[\]']/.test(part) ? literally(quoted ?? part) : FORMAT_FIELDS[part],
  );
  return parts.includes(undefined) ? undefined : parts.join("");
}
