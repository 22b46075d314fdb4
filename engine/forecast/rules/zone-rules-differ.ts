import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";
import type { Move } from "../time/moves";

export const zoneRulesDiffer = defineRule(
  {
    code: "zone-rules-differ",
    title: "pandas and Spark use different time zone rules",
    effect: "values",
    about:
      "pandas 2 uses pytz, which has no daylight saving time after 2037, no changes before 1901, and only " +
      "whole-minute offsets. Spark uses the full time zone database, so such timestamps shift by minutes or by an " +
      "hour.",
    avoid: "Keep points in time in UTC, and use `timestamp_ntz` for local times.",
    example: { before: "2040-07-01T12:00:00-05:00", after: "2040-07-01T11:00:00" },
  },
  (values: Values, move: Move, zoneName: string, fix: Fix | null) => ({
    ...move.found(values),
    message: `Timestamps in ${named(values)} shift, because pandas 2 and Spark have different rules for ${zoneName} after 2037 and in early years.`,
    fix,
  }),
);
