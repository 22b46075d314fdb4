/**
 * The patterns that say what a text cell holds. They are matched whole, by JavaScript, RE2, Java and Python, so they keep
 * to the syntax that those share. That rules out `\s`, which means something else in each.
 */

/** The white space that a reader skips around a number: ASCII's, as in pandas and Spark. A no-break space is text. */
export const SPACES = " \t\n\v\f\r";
export const SPACE = String.raw`[\t-\r ]`;

const AT_THE_ENDS = new RegExp(`^${SPACE}+|(?<!${SPACE})${SPACE}+$`, "g");

export function trimCell(text: string): string {
  return text.replace(AT_THE_ENDS, "");
}

export function padded(pattern: string): string {
  return `${SPACE}*(${pattern})${SPACE}*`;
}

export function anyCase(...words: string[]): string {
  return words.map((word) => word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`)).join("|");
}

export const INTEGER = String.raw`[+-]?\d+`;
/** As many digits as a decimal type holds. */
export const INTEGER_38 = String.raw`[+-]?\d{1,38}`;
export const DECIMAL = String.raw`[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`;
export const BOOLEAN = anyCase("true", "false");

export const ISO_DATE = String.raw`\d{4}-\d\d-\d\d`;
export const UTC_OFFSET = String.raw`(Z|[+-]\d\d(:?\d\d)?)`;
/** The day and the month in an order that the text does not state. */
export const LOCAL_DATE = String.raw`\d\d?[/.-]\d\d?[/.-]\d{4}`;
const TIME = String.raw`([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?`;
export const ISO_WALL_TIME = `${ISO_DATE}([T ]${TIME})?`;
export const ISO_INSTANT = `${ISO_DATE}[T ]${TIME}${UTC_OFFSET}`;

/** The types that a question can read text as, and the text that each is read from once it is trimmed. */
export const PARSED_FROM = {
  integer: INTEGER_38,
  double: `${DECIMAL}|[+-]?(${anyCase("nan", "inf", "infinity")})`,
  wallTime: ISO_WALL_TIME,
  instant: ISO_INSTANT,
};

export type ParsedType = keyof typeof PARSED_FROM;
