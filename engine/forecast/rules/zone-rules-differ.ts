import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";
import type { Move } from "../time/moves";

export const zoneRulesDiffer = defineRule(
  {
    code: "zone-rules-differ",
    title: "pandas and Spark disagree on the zone",
    effect: "values",
    about:
      "pandas 2 takes its zones from pytz, which has no summer time after 2037, no changes before 1901, and offsets " +
      "in whole minutes only. Spark has the whole zone database, so such times come out minutes or an hour away.",
    avoid: "Keep instants as instants and wall times as `timestamp_ntz`.",
    example: { before: "2040-07-01T12:00:00-05:00", after: "2040-07-01T11:00:00" },
  },
  (values: Values, move: Move, zoneName: string, fix: Fix | null) => ({
    ...move.found(values),
    message: `pandas 2 has other rules for ${zoneName} than Spark has after 2037 and in early years, which moves times in ${named(values)}.`,
    fix,
  }),
);
