import { formatInstant, formatWallTime, parseClock, wholeSeconds } from "../../values/clock";
import { instantsOf, wallTimeOf, zoneNamed } from "../../values/zone";
import { keepInstants, keepNaiveTimes } from "../code/column-fixes";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import type { Direction } from "../report";
import { defineRule, hitsAt } from "../rule";
import { shifted } from "../time/periods";

export const repeatedHour = defineRule(
  {
    code: "repeated-hour",
    title: "A wall time is ambiguous",
    effect: "type",
    about:
      "A wall time in the hour that repeats when the clocks go back names two instants. After `toPandas()` nothing " +
      "says which it was; `createDataFrame()` picks one, with Arrow the later. A round trip can move it by an hour.",
    avoid: "Keep instants as instants and wall times as `timestamp_ntz`.",
    example: { before: "2023-11-05T06:15:00Z", after: "2023-11-05T01:15:00" },
  },
  (values: Values, repeated: Hits, zoneName: string, to: Direction) => {
    const zone = zoneNamed(zoneName);
    const offsetOf = (value: string): number => {
      const local = wholeSeconds(parseClock(value) ?? 0n);
      return zone.offsetAt(instantsOf(zone, local).at(-1) ?? local);
    };
    return {
      ...hitsAt(values, repeated),
      message: `When the clocks go back in ${zoneName}, a wall time in ${named(values)} names two instants.`,
      after: (value) =>
        to === "pandas"
          ? formatWallTime(shifted(value ?? "", (instant) => wallTimeOf(zone, instant)))
          : formatInstant(
              shifted(value ?? "", (local) => local - offsetOf(value ?? "")),
              offsetOf(value ?? ""),
            ),
      fix: to === "pandas" ? keepInstants(values) : keepNaiveTimes(values),
    };
  },
);
