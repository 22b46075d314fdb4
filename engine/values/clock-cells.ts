import { formatDuration, formatInstant, formatWallTime, parseClock as parseIso, SECOND, wholeSeconds } from "./clock";
import { type Clock, NANOSECONDS } from "./shape";
import { instantsOf, isUtc, type Zone, zoneNamed } from "./zone";

const STARTS: Record<Clock["shows"], RegExp> = {
  date: /^[+-]?\d{4,12}-/,
  timestamp: /^[+-]?\d{4,12}-/,
  time: /^\d\d:/,
  duration: /^-?P.*\d/,
};

/** The calendar repeats every 400 years. */
const CYCLE = 146_097n * NANOSECONDS.day;
const FAR = 2n ** 52n * SECOND;

const zones = new Map<string, Zone | undefined>();

/** Undefined for UTC, and for a zone that this machine does not know, whose instants are shown in UTC too. */
export function localZone(name: string): Zone | undefined {
  if (!zones.has(name)) {
    try {
      zones.set(name, isUtc(name) ? undefined : zoneNamed(name));
    } catch {
      zones.set(name, undefined);
    }
  }
  return zones.get(name);
}

/** ISO 8601 for a count of nanoseconds. */
export function formatClock(nanos: bigint, shape: Clock): string {
  const { shows, zone } = shape;
  if (shows === "duration") return formatDuration(nanos);
  if (shows !== "time" && (nanos > FAR || nanos < -FAR)) {
    // Nanoseconds declared as seconds land here, past what a double counts exactly.
    const cycles = nanos / CYCLE;
    const near = formatClock(nanos - cycles * CYCLE, { ...shape, zone: zone && "UTC" });
    return near.replace(/^\d+/, (year) => `${cycles > 0n ? "+" : ""}${BigInt(year) + 400n * cycles}`);
  }
  if (shows === "date") return formatWallTime(nanos).replace(/T.*/, "");
  if (shows === "time") {
    // PostgreSQL's 24:00:00, and anything else outside a day, must not pass for a time within one.
    return nanos >= 0n && nanos < NANOSECONDS.day ? formatWallTime(nanos).replace(/.*T/, "") : formatDuration(nanos);
  }
  if (zone === null) return formatWallTime(nanos);
  const offset = localZone(zone)?.offsetAt(wholeSeconds(nanos));
  return offset === 0 ? `${formatWallTime(nanos)}+00:00` : formatInstant(nanos, offset);
}

/** Reads back what `formatClock` writes. Text with no offset is a wall time in the clock's own zone. */
export function parseClock(text: string, { shows, zone }: Clock): bigint | undefined {
  const nanos = STARTS[shows].test(text) ? parseIso(text.replace(/^\d\d:\d\d$/, "$&:00")) : undefined;
  const local = zone === null || /[T ].*[Z+-]/.test(text) ? undefined : localZone(zone);
  if (nanos === undefined || local === undefined) return nanos;
  const wall = wholeSeconds(nanos);
  const instant = instantsOf(local, wall)[0] ?? wall - local.offsetAt(wall);
  return nanos + BigInt(instant - wall) * SECOND;
}
