import { ISO_DATE } from "./text-patterns";

/** Patterns for dates and times that are written in source code. Those for a file's cells are in `text-patterns.ts`. */

const OFFSET = String.raw`Z|[+-]\d\d:\d\d`;

/** Captures the day, the hours and minutes, the seconds with their colon, and the offset. All but the day are optional. */
export const ISO_TIME_PARTS = new RegExp(
  String.raw`^(${ISO_DATE})(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d{1,9})?)?)?(${OFFSET})?$`,
);
export const ENDS_WITH_OFFSET = new RegExp(`(${OFFSET})$`);
export const STARTS_WITH_YEAR = /^\d{4}-/;
export const HAS_NANOSECONDS = /\.\d{7}/;
/** A time in any format, followed by an offset or the abbreviation of a time zone. */
export const HAS_TIME_ZONE = /:\d\d.*(?:[+-]\d|Z|[A-Z]{3})/;

/** The literals that Spark prints just as they were written. */
export const SQL_DATE = new RegExp(`^${ISO_DATE}$`);
export const SQL_TIMESTAMP = new RegExp(String.raw`^${ISO_DATE} \d\d:\d\d:\d\d$`);
