import { Unreadable } from "../../storage/read-errors";
import { formatFloat } from "../../values/binary-numbers";
import { formatClock } from "../../values/clock-cells";
import { clock } from "../../values/shape";
import { inQuotes } from "../text/quote";
import type { NumberFormat } from "./number-formats";

/** A cell's value, named by the Python class that pandas gets for it. Times count milliseconds. */
export type SheetCell =
  /** `stored` is set where the file has escapes such as `_x000D_`, which pandas keeps. */
  | { kind: "str"; value: string; stored?: string }
  | { kind: "bool"; value: boolean }
  /** A bigint only above 2^53. */
  | { kind: "int"; value: number | bigint; padded?: boolean }
  | { kind: "float"; value: number }
  | { kind: "date" | "datetime" | "time" | "timedelta"; value: number; showsTime?: boolean; unrecognized?: boolean }
  | { kind: "error"; value: string };

const DAY = 86_400_000;
const [EPOCH_1900, EPOCH_1904] = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)];
const [FIRST_TIME, END_OF_TIME] = [Date.parse("0001-01-01T00:00:00Z"), Date.UTC(10_000, 0, 1)];
/** About 270,000 years, so that its microseconds fit in 64 bits. */
const LONGEST_DURATION_DAYS = 1e8;
/** What openpyxl makes of a date that Excel shows as ####. */
const BAD_DATE: SheetCell = { kind: "error", value: "#VALUE!" };

function damaged(stored: string, expected: string): Unreadable {
  return new Unreadable(`it is a damaged workbook: a cell has ${inQuotes(stored)} in place of ${expected}`);
}

/** As Python's `round`, which takes a half to the even neighbour. */
function roundToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function serialCell(serial: number, format: NumberFormat, from1904: boolean): SheetCell {
  const days = Math.floor(serial);
  const time = roundToEven((serial - days) * 86_400 * 1000);
  const unrecognized = format === "unrecognizedDate";
  if (format === "duration")
    return Math.abs(serial) < LONGEST_DURATION_DAYS ? { kind: "timedelta", value: days * DAY + time } : BAD_DATE;
  if (days === 0 && time < DAY) return { kind: "time", value: time, unrecognized };
  // Excel counts a 29 February 1900, which there never was.
  const leap = !from1904 && serial > 0 && serial < 60 ? 1 : 0;
  const value = (from1904 ? EPOCH_1904 : EPOCH_1900) + (days + leap) * DAY + time;
  if (value < FIRST_TIME || value >= END_OF_TIME) return BAD_DATE;
  return { kind: "datetime", value, showsTime: time !== 0 || format === "dateAndTime", unrecognized };
}

export function numberCell(stored: string, format: NumberFormat, from1904: boolean): SheetCell {
  const value = Number(stored);
  if (!Number.isFinite(value)) throw damaged(stored, "a number");
  if (format !== "number" && format !== "padded") return serialCell(value, format, from1904);
  if (!Number.isInteger(value)) return { kind: "float", value };
  if (Number.isSafeInteger(value)) return { kind: "int", value: value + 0, padded: format === "padded" };
  return { kind: "int", value: BigInt(/^\s*[+-]?\d+\s*$/.test(stored) ? stored : value) };
}

/** A cell of type `d`, which holds ISO 8601 text. An offset is ignored, as in pandas. */
export function isoCell(stored: string): SheetCell {
  const [, hours = 0, minutes = 0, seconds = 0] = /^PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(stored) ?? [];
  if (stored.startsWith("PT"))
    return { kind: "timedelta", value: Math.round(((+hours * 60 + +minutes) * 60 + +seconds) * 1000) };
  const [, date, time] = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?)?/.exec(stored) ?? [];
  const value = Date.parse(`${date ?? "1970-01-01"}T${time ?? "00:00"}Z`);
  if (!(date || time) || Number.isNaN(value)) throw damaged(stored, "a date");
  return { kind: date ? (time ? "datetime" : "date") : "time", value, showsTime: time !== undefined };
}

export function textCell(stored: string): SheetCell | undefined {
  if (stored === "") return undefined;
  if (!stored.includes("_x")) return { kind: "str", value: stored };
  const value = stored.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  return { kind: "str", value, ...(value !== stored && { stored }) };
}

const CLOCKS = {
  date: clock("date", "ms", "BIGINT"),
  datetime: clock("timestamp", "ms", "BIGINT"),
  time: clock("time", "ms", "BIGINT"),
  timedelta: clock("duration", "ms", "BIGINT"),
};

/** A value as the grid shows it in a column of mixed types. */
export function textOfCell(cell: SheetCell): string {
  switch (cell.kind) {
    case "str":
    case "error":
    case "bool":
    case "int":
      return String(cell.value);
    case "float":
      return formatFloat(cell.value);
    default:
      return formatClock(
        BigInt(cell.value) * 1_000_000n,
        CLOCKS[cell.kind === "datetime" && !cell.showsTime ? "date" : cell.kind],
      );
  }
}
