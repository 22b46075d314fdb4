/** Times as the grid formats them, to nanoseconds and back. */

export const SECOND = 1_000_000_000n;
export const DAY_SECONDS = 86_400;
const DAYS_IN_400_YEARS = 146_097;

const DATE_TIME =
  /^([+-]?\d{4,})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d(?::?\d\d){0,2})?)?$/;
const TIME_OF_DAY = /^(\d\d):(\d\d):(\d\d)(?:\.(\d+))?$/;
const DURATION = /^(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d+))?S)?)?$/;

function nanosOf(seconds: number | bigint, fraction = ""): bigint {
  return BigInt(seconds) * SECOND + BigInt(fraction.padEnd(9, "0").slice(0, 9));
}

/** Seconds from 1970 to the start of a day. The calendar repeats in 400 years, which keeps `Date` within its range. */
export function startOfDay(year: number, month = 1, day = 1): number {
  const cycles = Math.floor(year / 400) - 5;
  return Date.UTC(year - cycles * 400, month - 1, day) / 1000 + cycles * DAYS_IN_400_YEARS * DAY_SECONDS;
}

/** Reads `Z`, `+05`, `+0530` or `-05:50:36` as seconds east of UTC. */
export function offsetSeconds(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (text.match(/\d\d/g) ?? []).map(Number);
  const size = hours * 3600 + minutes * 60 + seconds;
  return text.startsWith("-") ? -size : size;
}

function dateTimeNanos([, year, month, day, hour, minute, second, fraction, offset]: string[]): bigint | undefined {
  const [y = 0, m = 0, d = 0, h = 0, min = 0, s = 0] = [year, month, day, hour, minute, second].map((part) =>
    Number(part ?? 0),
  );
  const midnight = startOfDay(y, m, d);
  if (m < 1 || m > 12 || d < 1 || midnight >= startOfDay(y, m + 1) || h > 23 || min > 59 || s > 59) return undefined;
  return nanosOf(midnight + h * 3600 + min * 60 + s - offsetSeconds(offset ?? ""), fraction);
}

/** A date or timestamp as nanoseconds from 1970, a naive one as if in UTC; a time or duration as its length. */
export function parseClock(text: string): bigint | undefined {
  const dateTime = DATE_TIME.exec(text);
  if (dateTime) return dateTimeNanos(dateTime);
  const time = TIME_OF_DAY.exec(text);
  if (time) return nanosOf(Number(time[1]) * 3600 + Number(time[2]) * 60 + Number(time[3]), time[4]);
  const duration = DURATION.exec(text);
  if (!duration) return undefined;
  const [, sign, days = "0", hours = "0", minutes = "0", seconds = "0", fraction] = duration;
  const size = nanosOf(
    ((BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes)) * 60n + BigInt(seconds),
    fraction,
  );
  return sign ? -size : size;
}

export function floorTo(nanos: bigint, step: bigint): bigint {
  return nanos - (((nanos % step) + step) % step);
}

export function wholeSeconds(nanos: bigint): number {
  return Number(floorTo(nanos, SECOND) / SECOND);
}

function formatFraction(nanos: bigint): string {
  const digits = String(nanos)
    .padStart(9, "0")
    .replace(/(000)+$/, "");
  return digits && `.${digits}`;
}

/** A time with no zone, such as `2024-01-15T12:00:00.250`. */
export function formatWallTime(nanos: bigint): string {
  const seconds = wholeSeconds(nanos);
  const cycles = Math.floor(seconds / (DAYS_IN_400_YEARS * DAY_SECONDS));
  const date = new Date((seconds - cycles * DAYS_IN_400_YEARS * DAY_SECONDS) * 1000);
  const year = date.getUTCFullYear() + cycles * 400;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  const fraction = formatFraction(nanos - BigInt(seconds) * SECOND);
  return `${sign}${String(Math.abs(year)).padStart(4, "0")}${date.toISOString().slice(4, 19)}${fraction}`;
}

/** An instant with the given offset, in seconds east of UTC. */
export function formatInstant(nanos: bigint, offset = 0): string {
  const clock = new Date(Math.abs(offset) * 1000).toISOString().slice(11, 19).replace(/:00$/, "");
  return formatWallTime(nanos + BigInt(offset) * SECOND) + (offset === 0 ? "Z" : `${offset < 0 ? "-" : "+"}${clock}`);
}

export function formatDuration(nanos: bigint): string {
  const size = nanos < 0n ? -nanos : nanos;
  return `${nanos < 0n ? "-" : ""}PT${size / SECOND}${formatFraction(size % SECOND)}S`;
}
