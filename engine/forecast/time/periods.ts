import { DAY_SECONDS, parseClock, SECOND, startOfDay, wholeSeconds } from "../../values/clock";
import type { Zone } from "../../values/zone";
import type { Range } from "../facts/question";
import type { Hits, Values } from "../facts/values";

type Span = [from: number, to: number];

const YEAR = 366 * DAY_SECONDS;
/** Always examined, so that for most data the question is the same before and after its extent is known. */
const USUAL: Span = [startOfDay(1970), startOfDay(2038)];
const LAST_EXAMINED = startOfDay(2263);
const MAX_CACHED = 500;

const cache = new Map<string, Range[]>();

/** Past 2262, only the last year that the data reaches is examined: such values are markers like 9999-12-31. */
function spansFor(values: Values): Span[] {
  const extent = values.extent();
  const [first = USUAL[0], last = USUAL[0]] = extent
    ? [extent.min, extent.max].map((text) => wholeSeconds(parseClock(text) ?? 0n))
    : [];
  const usual: Span = [Math.min(first, USUAL[0]), Math.min(Math.max(last, USUAL[1]), LAST_EXAMINED)];
  return last > LAST_EXAMINED ? [usual, [last - YEAR, last]] : [usual];
}

/** Every second at which a conversion among these zones could start to act differently, on instants or local times. */
function turningPoints(zones: readonly Zone[], spans: Span[]): number[] {
  const points = new Set<number>(spans.flat());
  const changes = zones.flatMap((zone) =>
    spans.flatMap(([from, to]) => zone.changes(from - DAY_SECONDS, to + DAY_SECONDS)),
  );
  for (const change of new Set(changes)) {
    const offsets = zones.flatMap((zone) => [zone.offsetAt(change - 1), zone.offsetAt(change)]);
    const shifts = zones.map((zone) => zone.offsetAt(change) - zone.offsetAt(change - 1));
    for (const base of [0, ...offsets]) {
      for (const shift of [0, ...shifts]) points.add(change + base + shift).add(change + base - shift);
    }
  }
  return [...points].sort((a, b) => a - b);
}

function rangesWhere(points: number[], holds: (seconds: number) => boolean): Range[] {
  const ranges: Range[] = [];
  let open: Range | undefined = holds((points[0] ?? 0) - 1) ? [null, null] : undefined;
  if (open) ranges.push(open);
  for (const point of points) {
    if (holds(point) === (open !== undefined)) continue;
    if (open) open[1] = String(BigInt(point) * SECOND - 1n);
    open = open ? undefined : [String(BigInt(point) * SECOND), null];
    if (open) ranges.push(open);
  }
  return ranges;
}

/**
 * The timestamps for which a test holds. The test is run once between each two turning points of the zones, and the
 * source is asked only about ranges, so it needs no zone rules. `name` and the zones must identify the test.
 */
export function timesWhere(
  values: Values,
  name: string,
  zones: readonly Zone[],
  holds: (seconds: number) => boolean,
): Hits {
  const spans = zones.every((zone) => zone.fixed) ? [] : spansFor(values);
  const key = JSON.stringify([name, zones.map((zone) => zone.key), spans]);
  const ranges = cache.get(key) ?? rangesWhere(turningPoints(zones, spans), holds);
  if (cache.size > MAX_CACHED) cache.clear();
  cache.set(key, ranges);
  return values.within(ranges);
}

/** Moves a timestamp, given as the grid's text, by a conversion of its whole seconds. */
export function shifted(text: string, move: (seconds: number) => number): bigint {
  const nanos = parseClock(text) ?? 0n;
  const seconds = wholeSeconds(nanos);
  return nanos + BigInt(move(seconds) - seconds) * SECOND;
}
