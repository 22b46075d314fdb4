import type { PythonType } from "../../schema/pandas-type";
import { ISO_TIME_PARTS } from "../../values/time-literals";
import type { Call } from "../core/context";
import { type Library, moduleOf, Native, NativeClass } from "../core/library";
import { Model, type Scalar, type Value } from "../core/value";
import { float, int, isAbsent, numberOf, str, textOf, UNKNOWN } from "../core/values";

/** Dates, times and decimals, which matter as the cells of literal frames. */

const DATE_PARTS = ["year", "month", "day"];
const TIME_PARTS = ["hour", "minute", "second", "microsecond"];

export function scalar(type: PythonType, text?: string): Scalar {
  return { kind: "scalar", type, text };
}

/** A `tzinfo`. */
export class TimeZoneModel extends Model {
  constructor(readonly name: string) {
    super();
  }
}

/** Null for no zone, undefined for an unknown one. */
export function zoneOf(value: Value | undefined): string | null | undefined {
  return isAbsent(value) ? null : value instanceof TimeZoneModel ? value.name : textOf(value)?.replace(/^utc$/, "UTC");
}

/** A date, or a date and time, in ISO 8601: the wall time in full, and its offset if it has one. */
export function parseMoment(text: string | undefined): { wall: string; offset: string | undefined } | undefined {
  const [, day, minutes = "00:00", seconds = ":00", offset] = ISO_TIME_PARTS.exec(text ?? "") ?? [];
  if (day === undefined || Number.isNaN(Date.parse(`${day}T${minutes}Z`))) return undefined;
  return { wall: `${day}T${minutes}${seconds}`, offset };
}

export function moment(wall: string | undefined, zone: string | null | undefined): Value {
  if (zone === undefined) return UNKNOWN;
  return scalar({ kind: "datetime", zone }, zone === null ? wall : zone === "UTC" && wall ? `${wall}Z` : undefined);
}

export function parsedMoment(text: string | undefined): Value {
  const parsed = parseMoment(text);
  if (parsed?.offset === undefined) return parsed ? moment(parsed.wall, null) : UNKNOWN;
  const zone = parsed.offset === "Z" || parsed.offset === "+00:00" ? "UTC" : `UTC${parsed.offset}`;
  return scalar({ kind: "datetime", zone }, parsed.wall + parsed.offset);
}

function digits(call: Call, names: string[], from: number, widths: number[]): string[] | undefined {
  const numbers = names.map((name, index) => numberOf(call.get(from + index, name) ?? int(0)));
  return numbers.includes(undefined)
    ? undefined
    : numbers.map((each, index) => String(each).padStart(widths[index] ?? 2, "0"));
}

function dayText(call: Call): string | undefined {
  return digits(call, DATE_PARTS, 0, [4])?.join("-");
}

function clockText(call: Call, from: number): string | undefined {
  const parts = digits(call, TIME_PARTS, from, [2, 2, 2, 6]);
  return parts && `${parts.slice(0, 3).join(":")}${parts[3] === "000000" ? "" : `.${parts[3]}`}`;
}

export function makeDatetime(call: Call): Value {
  const [day, clock] = [dayText(call), clockText(call, 3)];
  return moment(parseMoment(`${day}T${clock}`)?.wall, zoneOf(call.get(7, "tzinfo", "tz")));
}

function makeDecimal(call: Call): Value {
  const given = call.get(0);
  const text = given?.kind === "int" ? given.value?.toString() : textOf(given);
  const match = /^-?\d+(?:\.(\d+))?$/.exec(text ?? "");
  return scalar({ kind: "decimal", scale: match?.[1]?.length ?? 0 }, match?.[0]);
}

export function scalarAttribute({ type, text }: Scalar, name: string): Value | undefined {
  if (type.kind === "timedelta") {
    return name === "days" || name === "seconds"
      ? int()
      : name === "total_seconds"
        ? new Native(name, () => float())
        : undefined;
  }
  if (type.kind !== "date" && type.kind !== "datetime") return undefined;
  if (DATE_PARTS.includes(name) || TIME_PARTS.includes(name)) return int();
  if (name === "strftime" || name === "isoformat") return new Native(name, () => str());
  return name === "date" ? new Native(name, () => scalar({ kind: "date" }, text?.slice(0, 10))) : undefined;
}

export function scalarArithmetic(operator: string, left: Value, right: Value): Value | undefined {
  const [a, b] = [left, right].map((value) => (value.kind === "scalar" ? value.type : undefined));
  if (a && b?.kind === "timedelta" && (operator === "+" || operator === "-")) return scalar(a);
  if (a && a.kind === b?.kind && operator === "-" && a.kind.startsWith("date")) return scalar({ kind: "timedelta" });
  return undefined;
}

function namedZone(call: Call): Value | undefined {
  const name = textOf(call.get(0));
  return name === undefined ? undefined : new TimeZoneModel(name);
}

const UTC = new TimeZoneModel("UTC");

export const TIME_LIBRARY: Library = {
  datetime: moduleOf({
    UTC,
    timezone: new NativeClass("timezone", () => UNKNOWN, { utc: UTC }),
    timedelta: () => scalar({ kind: "timedelta" }),
    time: (call) => scalar({ kind: "time" }, clockText(call, 0)),
    date: new NativeClass("date", (call) => scalar({ kind: "date" }, parseMoment(dayText(call))?.wall.slice(0, 10)), {
      today: () => scalar({ kind: "date" }),
      fromisoformat: (call) => scalar({ kind: "date" }, parseMoment(textOf(call.get(0)))?.wall.slice(0, 10)),
    }),
    datetime: new NativeClass("datetime", makeDatetime, {
      now: (call) => moment(undefined, zoneOf(call.get(0, "tz"))),
      today: () => moment(undefined, null),
      utcnow: () => moment(undefined, null),
      fromtimestamp: (call) => moment(undefined, zoneOf(call.get(1, "tz"))),
      fromisoformat: (call) => parsedMoment(textOf(call.get(0))),
      strptime: (call) => (/%z/i.test(textOf(call.get(1)) ?? "%z") ? UNKNOWN : moment(undefined, null)),
    }),
  }),
  decimal: moduleOf({ Decimal: makeDecimal }),
  zoneinfo: moduleOf({ ZoneInfo: namedZone }),
  pytz: moduleOf({ timezone: namedZone, utc: UTC, UTC }),
};
