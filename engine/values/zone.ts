import { DAY_SECONDS, offsetSeconds, startOfDay } from "./clock";

/** The rules of a time zone. Instants and wall times are seconds from 1970, and offsets are seconds east of UTC. */
export interface Zone {
  /** Different for different rules, so that results can be cached by it. */
  readonly key: string;
  readonly fixed?: true;
  offsetAt(instant: number): number;
  /** The instants between two others at which the offset may change. */
  changes(from: number, to: number): number[];
}

interface Stretch {
  start: number;
  offset: number;
}

/** No zone has a change before this. */
const FIRST_CHANGE = startOfDay(1840);
const LAST_DATE = startOfDay(270_000);
/** `Intl` lists no changes, so they are found by probing. Two changes of a zone's offset are never closer together than this. */
const PROBE_STEP = 7 * DAY_SECONDS;
const BLOCK = 52 * PROBE_STEP;

/** pytz reads only the 32-bit part of the zone database. */
const PYTZ_FIRST = -(2 ** 31);
const PYTZ_LAST = 2 ** 31 - 1;
const PANDAS_FIRST = startOfDay(1677, 9, 21);

function fixedZone(offset: number): Zone {
  return { key: String(offset), fixed: true, offsetAt: () => offset, changes: () => [] };
}

class NamedZone implements Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly blocks = new Map<number, Stretch[]>();

  constructor(readonly key: string) {
    this.format = new Intl.DateTimeFormat("en-US", { timeZone: key, year: "numeric", timeZoneName: "longOffset" });
  }

  offsetAt(instant: number): number {
    const clamped = Math.min(Math.max(instant, FIRST_CHANGE), LAST_DATE);
    return this.block(Math.floor(clamped / BLOCK)).findLast((stretch) => stretch.start <= clamped)?.offset ?? 0;
  }

  changes(from: number, to: number): number[] {
    const found: number[] = [];
    for (
      let index = Math.floor(Math.max(from, FIRST_CHANGE) / BLOCK);
      index * BLOCK <= Math.min(to, LAST_DATE);
      index++
    ) {
      found.push(
        ...this.block(index)
          .slice(1)
          .map((stretch) => stretch.start),
      );
    }
    return found;
  }

  private probe(instant: number): number {
    return offsetSeconds(this.format.format(instant * 1000).split("GMT")[1] ?? "");
  }

  private block(index: number): Stretch[] {
    const cached = this.blocks.get(index);
    if (cached) return cached;
    let offset = this.probe(index * BLOCK);
    const stretches = [{ start: index * BLOCK, offset }];
    for (let end = index * BLOCK + PROBE_STEP; end <= (index + 1) * BLOCK; end += PROBE_STEP) {
      const next = this.probe(end);
      if (next === offset) continue;
      let [before, after] = [end - PROBE_STEP, end];
      while (after - before > 1) {
        const middle = Math.floor((before + after) / 2);
        if (this.probe(middle) === offset) before = middle;
        else after = middle;
      }
      offset = next;
      stretches.push({ start: after, offset });
    }
    this.blocks.set(index, stretches);
    return stretches;
  }
}

const zones = new Map<string, Zone>();

export function isUtc(name: string): boolean {
  return /^(Z|[+-]00:00|(Etc\/)?(UTC|UCT|GMT|Zulu|Universal))$/i.test(name);
}

/** A zone by the whole zone database, as Java, the C library and `zoneinfo` have it. */
export function zoneNamed(name: string): Zone {
  if (isUtc(name) || /^[+-]\d/.test(name)) return fixedZone(offsetSeconds(name));
  const zone = zones.get(name) ?? new NamedZone(name);
  zones.set(name, zone);
  return zone;
}

/** A zone as pandas sees it. pandas 2 uses pytz, which has whole minutes only and no changes outside 1901 to 2037. */
export function zoneInPandas(name: string, pandas: 2 | 3): Zone {
  const zone = zoneNamed(name);
  if (pandas === 3 || zone.fixed) return zone;
  const known = (instant: number): number => {
    if (instant > PYTZ_LAST || instant < PANDAS_FIRST) return PYTZ_LAST;
    return instant < PYTZ_FIRST ? FIRST_CHANGE : instant;
  };
  return {
    key: `pytz ${name}`,
    offsetAt: (instant) => Math.floor((zone.offsetAt(known(instant)) + 30) / 60) * 60,
    changes: (from, to) => [PANDAS_FIRST, PYTZ_FIRST, ...zone.changes(from, Math.min(to, PYTZ_LAST))],
  };
}

export function wallTimeOf(zone: Zone, instant: number): number {
  return instant + zone.offsetAt(instant);
}

/** The instants at which the clocks show a wall time, in order: none in a skipped hour and two in a repeated one. */
export function instantsOf(zone: Zone, wall: number): number[] {
  const candidates = new Set([wall - zone.offsetAt(wall - DAY_SECONDS), wall - zone.offsetAt(wall + DAY_SECONDS)]);
  return [...candidates].filter((instant) => wallTimeOf(zone, instant) === wall).sort((a, b) => a - b);
}
