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
    title: "A local time is ambiguous",
    effect: "type",
    about:
      "When daylight saving time ends, one hour of local time happens twice. After `toPandas()`, you cannot tell " +
      "which of the two a value means. `createDataFrame()` picks one: with Arrow, the later. A round trip can " +
      "shift the value by an hour.",
    avoid: "Keep points in time in UTC, and use `timestamp_ntz` for local times.",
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
      message: `When the clocks go back in ${zoneName}, a local time in ${named(values)} is ambiguous: it happens twice.`,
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
