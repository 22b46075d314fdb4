import { DAY_SECONDS, formatInstant, formatWallTime, SECOND, startOfDay } from "../../values/clock";
import { instantsOf, wallTimeOf, type Zone } from "../../values/zone";
import type { Hits, Values } from "../facts/values";
import { type Case, hitsAt } from "../rule";
import { shifted, timesWhere } from "./periods";

export interface TimeRange {
  name: string;
  bounds: [bigint, bigint];
}

export const NANOSECOND_YEARS: TimeRange = { name: "the years 1677 to 2262", bounds: [1n - 2n ** 63n, 2n ** 63n - 1n] };
export const NANOSECOND_DURATIONS: TimeRange = { name: "±292 years", bounds: NANOSECOND_YEARS.bounds };
export const PYTHON_YEARS: TimeRange = {
  name: "the years 1 to 9999",
  bounds: [BigInt(startOfDay(1)) * SECOND, BigInt(startOfDay(10_000)) * SECOND - 1n],
};

/** A way in which a conversion shifts timestamps. */
export class Move {
  constructor(
    private readonly rule: {
      /** With the zones, it identifies the functions below. */
      name: string;
      zones: readonly Zone[];
      /** The correct result for a value and the actual result, both in seconds. */
      right: (seconds: number) => number;
      actual: (seconds: number) => number;
      /** Whether they come out as instants or as local times. */
      gives: "instant" | "local";
      /** For a move that depends on more than the value. */
      unsure?: true;
    },
  ) {}

  found(values: Values): Pick<Case, "at" | "hits" | "holds" | "after"> {
    const { name, zones, right, actual, gives, unsure } = this.rule;
    const hits = timesWhere(values, name, zones, (seconds) => actual(seconds) !== right(seconds));
    return {
      ...hitsAt(values, hits, unsure ? undefined : true),
      after: (value) => (gives === "local" ? formatWallTime : formatInstant)(shifted(value ?? "", actual)),
    };
  }
}

/**
 * Localizes a time as pandas does for Spark: an ambiguous time is the later one, and a skipped time uses the earlier
 * offset.
 */
export function lenientInstant(zone: Zone, local: number): number {
  return instantsOf(zone, local).at(-1) ?? local - zone.offsetAt(local - DAY_SECONDS);
}

export function skippedIn(naive: Values, zone: Zone): Hits {
  return timesWhere(naive, "skipped", [zone], (local) => instantsOf(zone, local).length === 0);
}

export function repeatedLocalTimes(naive: Values, zone: Zone): Hits {
  return timesWhere(naive, "repeated local", [zone], (local) => instantsOf(zone, local).length > 1);
}

export function repeatedInstants(instants: Values, zone: Zone): Hits {
  return timesWhere(
    instants,
    "repeated instant",
    [zone],
    (instant) => instantsOf(zone, wallTimeOf(zone, instant)).length > 1,
  );
}
