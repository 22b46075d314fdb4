import { valueType } from "../schema/arrow-type";
import { NULL_KEY } from "../tables/listing";
import { parseFraction } from "../values/binary-numbers";
import { formatWallTime, parseClock, SECOND, wholeSeconds } from "../values/clock";
import { ISO_DATE } from "../values/text-patterns";
import { instantsOf, wallTimeOf, zoneNamed } from "../values/zone";
import { arrowDtype } from "./pandas-metadata";
import type { PlannedColumn } from "./plan";
import type { ExportTarget } from "./request";

/** Turns the grid's text for a non-null value into the text after `key=`. */
export type KeyFormatter = (text: string) => string;

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are among the characters that Spark escapes
const ESCAPED = /[\0-\x1f"#%'*/:=?\\\x7f{[\]^]/g;
/** Spark also escapes the first four on Windows. Windows drops a trailing dot from a name. */
const ESCAPED_ON_WINDOWS = /[ <>|]|\.$/g;

const INTEGER = /^(0|-?[1-9]\d{0,37})$/;
const JAVA_NUMBER =
  /^[\0- ]*[+-]?((\p{Nd}+\.?\p{Nd}*|\.\p{Nd}+)(e[+-]?\d+)?[df]?|0x[\da-f.]+p[+-]?\d+[df]?|NaN|Infinity)[\0- ]*$/iu;
const DATE_OR_TIME = /^([+-]?\d{4,}-\d\d?-\d\d?( .*)?|\d\d?:\d\d:\d\d(\.\d*)?)$/s;
const ARROW_INT32 = /^(-?0*\d{1,10}|0x[\da-f]{1,8})$/i;

export function percentEncoded(text: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

function escaped(text: string): string {
  const usual = text.replace(ESCAPED, percentEncoded);
  return process.platform === "win32" ? usual.replace(ESCAPED_ON_WINDOWS, percentEncoded) : usual;
}

/** Spark infers a partition value's type before unescaping it, so one escaped character keeps it a string. */
function keptAsText(text: string): string {
  const [first = "", ...rest] = text;
  return percentEncoded(first) + escaped(rest.join(""));
}

/** Readers skip a folder whose name starts with a dot or an underscore. */
export function escapeName(name: string): string {
  return /^[._]/.test(name) ? keptAsText(name) : escaped(name);
}

function escapeText(text: string): string {
  return text === NULL_KEY ? keptAsText(text) : escaped(text);
}

function escapeTimestamp(text: string): string {
  return escaped(text.replace("T", " "));
}

function textForSpark({ site }: PlannedColumn, texts: readonly string[]): KeyFormatter {
  if (texts.includes("")) site.lose("has empty strings, which Spark would read as null in a partition column");
  const present = texts.filter((text) => text !== "");
  const all = (pattern: RegExp): boolean => present.length > 0 && present.every((text) => pattern.test(text));
  const guessed = all(INTEGER)
    ? "numbers"
    : all(new RegExp(`^${ISO_DATE}$`))
      ? "dates"
      : all(/ ?\d\d:\d\d:\d\d(\.\d)?$/) && all(DATE_OR_TIME) && "times";
  if (guessed) site.note(`is text, but Spark reads it from the folder names as ${guessed}`);
  const misread = !guessed && (all(JAVA_NUMBER) || all(DATE_OR_TIME));
  if (misread) site.note("has its first character escaped in the folder names, so that Spark reads it as text");
  return (text) => (text === "" ? NULL_KEY : misread ? keptAsText(text) : escapeText(text));
}

function survivesDouble(text: string): boolean {
  const [exact, rounded] = [text, String(Number(text))].map(parseFraction);
  return exact !== undefined && rounded !== undefined && exact[0] * rounded[1] === rounded[0] * exact[1];
}

/** Spark reads a timestamp partition value in the session time zone. */
function instantForSpark({ site }: PlannedColumn, texts: readonly string[], zoneName: string): KeyFormatter {
  const zone = zoneNamed(zoneName);
  const nanosOf = (text: string): bigint => parseClock(text) ?? 0n;
  const isLater = (instant: number): boolean => instantsOf(zone, wallTimeOf(zone, instant))[0] !== instant;
  const repeated = texts.find((text) => isLater(wholeSeconds(nanosOf(text))));
  if (repeated)
    site.lose(`has ${repeated}, which is ambiguous in ${zoneName}, so Spark would read it as an hour earlier`);
  site.note(`is written to the folder names in ${zoneName} time. Use that session time zone to read them in Spark`);
  return (text) => {
    const nanos = nanosOf(text);
    return escapeTimestamp(formatWallTime(nanos + BigInt(zone.offsetAt(wholeSeconds(nanos))) * SECOND));
  };
}

function forSpark(key: PlannedColumn, texts: readonly string[], sessionZone: string): KeyFormatter {
  const { site } = key;
  const type = valueType(key.type);
  switch (type.kind) {
    case "string":
      return textForSpark(key, texts);
    case "float":
      // Spark would infer a large float with an exponent as a decimal.
      return (text) => (text.includes("e+") ? `${BigInt(Number(text))}.0` : text);
    case "decimal": {
      const long = type.scale > 0 ? texts.find((text) => !survivesDouble(text)) : undefined;
      if (long) site.lose(`has ${long}, which Spark would round to a double in a partition column`);
      else if (type.scale > 0) site.note("is a partition column, so Spark reads it as doubles");
      return escaped;
    }
    case "timestamp":
      if (texts.some((text) => text.includes(".")))
        site.note("has fractions of a second, so Spark reads it from the folder names as text");
      return type.zone === null ? escapeTimestamp : instantForSpark(key, texts, sessionZone);
    case "bool":
    case "duration":
      site.note("is a partition column, so Spark reads it as text");
      return escaped;
    default:
      return escaped;
  }
}

/** pyarrow reads a partition column as a category and raises on nulls, unless the column has a pyarrow dtype. */
function dtypeForPandas({ site, type }: PlannedColumn, texts: readonly string[], rows: boolean): string {
  if (rows && texts.length === 0) site.lose("is always null, and pd.read_parquet raises on such a partition column");
  if (["bool", "int", "float", "date", "timestamp"].includes(type.kind)) return arrowDtype(type);
  const changed = texts.every((text) => ARROW_INT32.test(text)) && texts.find((text) => !INTEGER.test(text));
  if (changed) site.lose(`has ${changed}, which pandas would read as ${Number(changed)} in a partition column`);
  if (texts.includes(NULL_KEY))
    site.lose(`has the text ${NULL_KEY}, which pandas would read as null in a partition column`);
  if (valueType(type).kind !== "string") site.note("is a partition column, so pandas reads it as text");
  return arrowDtype({ kind: "string", layout: "large" });
}

/** Chooses how to format a partition column's values for the reader, and records how the reader will change them. */
export function keyFormatterOf(
  key: PlannedColumn,
  values: readonly (string | null)[],
  target: ExportTarget | undefined,
  sessionZone: string,
): KeyFormatter {
  const texts = [...new Set(values)].filter((text) => text !== null);
  if (target === "spark") return forSpark(key, texts, sessionZone);
  if (target === "pandas") key.dtype = dtypeForPandas(key, texts, values.length > 0);
  else if (texts.includes(""))
    key.site.note("has empty strings, and Spark cannot read a folder with an empty partition value");
  else if (texts.every((text) => /^\d+$/.test(text)) && !texts.every((text) => INTEGER.test(text)))
    key.site.note("has leading zeros, which Spark and pandas drop in a partition column");
  return key.type.kind === "timestamp" ? escapeTimestamp : escapeText;
}
