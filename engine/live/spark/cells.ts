import { createHash } from "node:crypto";
import type { SparkType } from "../../schema/spark-type";
import type { Cell } from "../../values/cell";
import { cutCell } from "../../values/cell";
import { REPLY_CHARACTERS, type SparkRow } from "../probe/requests";
import { asWireText, formatPrefix, formatValue, isUnbounded, type SparkValue } from "./values";

/** Every request returns at least this many characters of each cell, and a hash of the whole if it is longer. */
export const SHORT = 256;
/** The maximum length of a number or a time. */
const FIXED_CHARACTERS = 48;
const FINGERPRINT_DIGITS = 16;

/** A cell as it comes from Spark. */
type Sent = SparkRow[number];

export interface Long {
  length: number;
  /** Empty for a short one. */
  hash: string;
  text: string;
}

export function hashOf(value: SparkValue): string {
  return `xxhash64(${asWireText(value)})`;
}

/** Spark truncates the cell, so that no more than this reaches the driver. */
export function cellSql(value: SparkValue, longest: number): string {
  const text = asWireText(value);
  if (!isUnbounded(value.type)) return text;
  const hash = `IF(length(${text}) > ${SHORT}, CAST(${hashOf(value)} AS STRING), '')`;
  return `concat(CAST(length(${text}) AS STRING), ':', ${hash}, ':', left(${text}, ${longest}))`;
}

export function longOf(sent: string): Long {
  const [head = "", length, hash = ""] = /^(\d+):(-?\d*):/.exec(sent) ?? [];
  return { length: Number(length), hash, text: sent.slice(head.length) };
}

/** Spark counts a character above U+FFFF as one, and JavaScript as two. */
export function isCut({ length, text }: Long): boolean {
  return text.length < length || (text.length < 2 * length && length > SHORT && [...text].length < length);
}

export function cellOf(sent: Sent | undefined, type: SparkType, longest: number | undefined): Cell {
  if (typeof sent !== "string") return null;
  if (!isUnbounded(type)) return cutCell(formatValue(sent, type), longest);
  const long = longOf(sent);
  if (!isCut(long)) return cutCell(formatValue(long.text, type), longest);
  const start = cutCell(formatPrefix(long.text, type), longest) ?? "";
  return { start: typeof start === "string" ? start : start.start, length: long.length };
}

/** Equal rows have the same fingerprint, at whatever length their cells were truncated. */
export function fingerprintOf(row: SparkRow, types: readonly SparkType[]): string {
  const parts = types.map((type, column) => {
    const sent = row[column];
    if (typeof sent !== "string") return "null";
    return isUnbounded(type) && longOf(sent).hash ? longOf(sent).hash : sent;
  });
  return createHash("md5").update(parts.join("|")).digest("hex").slice(0, FINGERPRINT_DIGITS);
}

/** Computes `fingerprintOf` in Spark. */
export function fingerprintSql(values: readonly SparkValue[]): string {
  const parts = values.map((value) => {
    const long = `IF(length(${asWireText(value)}) > ${SHORT}, CAST(${hashOf(value)} AS STRING), ${cellSql(value, SHORT)})`;
    return `, coalesce(${isUnbounded(value.type) ? long : asWireText(value)}, 'null')`;
  });
  return `left(md5(concat_ws('|'${parts.join("")})), ${FINGERPRINT_DIGITS})`;
}

/** How many rows one request can hold with `SHORT` cells. */
export function rowsThatFit(types: readonly SparkType[]): number {
  const rowSize = types.reduce((sum, type) => sum + FIXED_CHARACTERS + (isUnbounded(type) ? SHORT : 0), 1);
  return Math.max(1, Math.floor(REPLY_CHARACTERS / rowSize));
}

/** The maximum cell length when one request fetches this many rows. */
export function lengthThatFits(types: readonly SparkType[], rows: number): number {
  const room = REPLY_CHARACTERS / Math.max(rows, 1) - types.length * FIXED_CHARACTERS;
  return Math.max(SHORT, Math.floor(room / Math.max(1, types.filter(isUnbounded).length)));
}
