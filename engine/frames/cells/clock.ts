import { floorDivide } from "./numbers";
import { type Clock, NANOSECONDS } from "./shape";

const SECOND = NANOSECONDS.s;
const DAY = NANOSECONDS.day;
/** The Gregorian calendar repeats every 400 years, which brings any date within the reach of `Date`. */
const CYCLE_DAYS = 146_097n;
const DAY_MS = 86_400_000;
const UTC_NAMES = /^(?:(?:etc\/)?(?:utc|uct|gmt|zulu|universal)|z|[+-]00:?00)$/i;
const OFFSET = /^(?:UTC|GMT)?([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?$/;

const two = (value: number | bigint): string => String(value).padStart(2, "0");

function formatDate(days: bigint): string {
  const cycles = floorDivide(days, CYCLE_DAYS);
  const date = new Date(Number(days - cycles * CYCLE_DAYS) * DAY_MS);
  const year = date.getUTCFullYear() + Number(cycles) * 400;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${String(Math.abs(year)).padStart(4, "0")}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
}

function formatTime(nanos: bigint): string {
  const seconds = nanos / SECOND;
  const fraction = `.${String(nanos % SECOND).padStart(9, "0")}`.replace(/\.?(000)+$/, "");
  return `${two(seconds / 3600n)}:${two((seconds / 60n) % 60n)}:${two(seconds % 60n)}${fraction}`;
}

export function formatSeconds(nanos: bigint): string {
  const size = nanos < 0n ? -nanos : nanos;
  const fraction = `.${String(size % SECOND).padStart(9, "0")}`.replace(/\.?0+$/, "");
  return `${nanos < 0n ? "-" : ""}${size / SECOND}${fraction}`;
}

function parseOffset(text: string): number | undefined {
  const [, sign, hours, minutes = "0", seconds = "0"] = OFFSET.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return (sign === "-" ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function formatOffset(offset: number): string {
  const text = formatTime(BigInt(Math.abs(offset)) * SECOND);
  return (offset < 0 ? "-" : "+") + text.replace(/:00$/, "");
}

const zoneFormats = new Map<string, Intl.DateTimeFormat | null>();

function zoneFormat(zone: string): Intl.DateTimeFormat | null {
  let format = zoneFormats.get(zone);
  if (format === undefined) {
    try {
      format = new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
    } catch {
      format = null;
    }
    zoneFormats.set(zone, format);
  }
  return format;
}

/** Seconds east of UTC at an instant; undefined for UTC itself, and for a zone that this machine does not know. */
function zoneOffset(zone: string, nanos: bigint): number | undefined {
  if (UTC_NAMES.test(zone)) return undefined;
  const fixed = parseOffset(zone);
  if (fixed !== undefined) return fixed;
  const milliseconds = Math.max(-8e15, Math.min(8e15, Number(floorDivide(nanos, NANOSECONDS.ms))));
  const text = zoneFormat(zone)?.format(milliseconds);
  return text === undefined ? undefined : (parseOffset(text.slice(text.indexOf("GMT"))) ?? 0);
}

/** ISO 8601 for a count of nanoseconds. */
export function formatClock(nanos: bigint, { shows, zone }: Clock): string {
  if (shows === "duration") return nanos < 0n ? `-PT${formatSeconds(-nanos)}S` : `PT${formatSeconds(nanos)}S`;
  if (shows === "time") return nanos < 0n ? `-${formatTime(-nanos)}` : formatTime(nanos);
  const offset = zone === null ? undefined : zoneOffset(zone, nanos);
  const wall = nanos + BigInt(offset ?? 0) * SECOND;
  const days = floorDivide(wall, DAY);
  if (shows === "date") return formatDate(days);
  const suffix = zone === null ? "" : offset === undefined ? "Z" : formatOffset(offset);
  return `${formatDate(days)}T${formatTime(wall - days * DAY)}${suffix}`;
}

function parseSeconds(whole: string, fraction = ""): bigint {
  return BigInt(whole) * SECOND + BigInt(fraction.padEnd(9, "0"));
}

function parseTime(text: string): bigint | undefined {
  const [, hours, minutes = "", seconds = "0", fraction] =
    /^([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/.exec(text) ?? [];
  if (hours === undefined) return undefined;
  return (BigInt(hours) * 60n + BigInt(minutes)) * 60n * SECOND + parseSeconds(seconds, fraction);
}

function parseDate(year: number, month: number, day: number): bigint | undefined {
  const cycles = Math.floor(year / 400) - 5;
  const date = new Date(Date.UTC(year - cycles * 400, month - 1, day));
  if (date.getUTCMonth() !== month - 1) return undefined;
  return (BigInt(date.getTime() / DAY_MS) + BigInt(cycles) * CYCLE_DAYS) * DAY;
}

/** Reads back what `formatClock` writes. Text with no offset is a wall time in the clock's own zone. */
export function parseClock(text: string, { shows, zone }: Clock): bigint | undefined {
  if (shows === "time") return parseTime(text);
  if (shows === "duration") {
    const [, sign, whole, fraction] = /^(-?)PT(\d+)(?:\.(\d{1,9}))?S$/i.exec(text) ?? [];
    return whole === undefined ? undefined : parseSeconds(whole, fraction) * (sign === "-" ? -1n : 1n);
  }
  const [, year, month, day, time = "00:00", suffix] =
    /^([+-]?\d{4,12})-(\d\d)-(\d\d)(?:[T ]([\d:.]+) ?(Z|[+-][\d:]+)?)?$/.exec(text) ?? [];
  const midnight = year === undefined ? undefined : parseDate(Number(year), Number(month), Number(day));
  const sinceMidnight = parseTime(time);
  if (midnight === undefined || sinceMidnight === undefined) return undefined;
  const wall = midnight + sinceMidnight;
  const at = (offset: number | undefined): bigint => wall - BigInt(offset ?? 0) * SECOND;
  if (suffix === "Z") return wall;
  if (suffix !== undefined) return OFFSET.test(suffix) ? at(parseOffset(suffix)) : undefined;
  return zone === null ? wall : at(zoneOffset(zone, at(zoneOffset(zone, wall))));
}
