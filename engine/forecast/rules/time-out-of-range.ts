import { formatDuration, formatInstant, parseClock } from "../../values/clock";
import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";
import type { TimeRange } from "../time/moves";

export const timeOutOfRange = defineRule(
  {
    code: "time-out-of-range",
    title: "A time is out of range",
    effect: "fails",
    about:
      "Most conversions pass through nanoseconds, which reach from 1677 to 2262 and over durations of 292 years, and " +
      "Python's dates end with the year 9999. One marker such as 9999-12-31 makes the whole call raise. " +
      "`pd.read_parquet` wraps such an INT96 value around in silence, as Arrow does such a duration.",
    avoid: "Bring the values over as microseconds or as text, and durations as decimal seconds.",
    example: { before: "9999-12-31T00:00:00Z", after: "raises" },
  },
  (values: Values, range: TimeRange, fix: Fix | null, wraps = false) => ({
    ...hitsAt(values, values.outside(range.bounds)),
    effect: wraps ? "values" : "fails",
    message: `A value in ${named(values)} outside ${range.name} ${wraps ? "wraps around into that range" : "raises"}.`,
    after: (value) =>
      wraps
        ? (value?.includes("P") ? formatDuration : formatInstant)(BigInt.asIntN(64, parseClock(value ?? "") ?? 0n))
        : "raises",
    fix,
  }),
);
