import { formatDuration, formatInstant, parseClock } from "../../values/clock";
import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";
import type { TimeRange } from "../time/moves";

export const timeOutOfRange = defineRule(
  {
    code: "time-out-of-range",
    title: "A date or time is out of range",
    effect: "fails",
    about:
      "Most conversions use nanoseconds, which cover the years 1677 to 2262 and durations of up to 292 years. " +
      "Python's dates end at the year 9999. One placeholder such as 9999-12-31 makes the whole call raise an " +
      "error. Two cases silently give a wrong value instead: an INT96 timestamp in `pd.read_parquet`, and a " +
      "duration converted with Arrow.",
    avoid: "Convert timestamps as microseconds or strings, and durations as decimal seconds.",
    example: { before: "9999-12-31T00:00:00Z", after: "raises" },
  },
  (values: Values, range: TimeRange, fix: Fix | null, wraps = false) => ({
    ...hitsAt(values, values.outside(range.bounds)),
    effect: wraps ? "values" : "fails",
    message: `A value in ${named(values)} outside ${range.name} ${wraps ? "wraps around into that range" : "raises an error"}.`,
    after: (value) =>
      wraps
        ? (value?.includes("P") ? formatDuration : formatInstant)(BigInt.asIntN(64, parseClock(value ?? "") ?? 0n))
        : "raises",
    fix,
  }),
);
