import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { defineRule } from "../rule";
import type { Move } from "../time/moves";

export const wallTimeMoved = defineRule(
  {
    code: "wall-time-moved",
    title: "Timestamps shift by the UTC offset",
    effect: "values",
    about:
      "Arrow treats naive `datetime` objects and naive Arrow-backed timestamps as UTC, unlike a `datetime64` " +
      "column. Also, pandas reads the INT96 timestamps that Spark writes as naive UTC times, which Spark then " +
      "reads in the session time zone. In both cases, every value shifts by the time zone's offset.",
    avoid: 'Declare local times as `timestamp_ntz`, and call `dt.tz_localize("UTC")` on UTC times.',
    example: { before: "2024-01-15T12:00:00", after: "2024-01-15T06:00:00" },
  },
  (values: Values, move: Move, message: string, fix: Fix | null) => ({ ...move.found(values), message, fix }),
);
