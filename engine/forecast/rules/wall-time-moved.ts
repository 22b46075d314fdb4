import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { defineRule } from "../rule";
import type { Move } from "../time/moves";

export const wallTimeMoved = defineRule(
  {
    code: "wall-time-moved",
    title: "Times are read as UTC",
    effect: "values",
    about:
      "Arrow takes naive `datetime` objects and naive Arrow-backed timestamps as UTC, unlike a `datetime64` column. " +
      "The other way round, pandas reads the instants that Spark wrote as INT96 as naive UTC times, which Spark then " +
      "takes for the session's zone. Either way every value moves by the zone's offset.",
    avoid: "Declare wall times `timestamp_ntz`, and mark instants as UTC.",
    example: { before: "2024-01-15T12:00:00", after: "2024-01-15T06:00:00" },
  },
  (values: Values, move: Move, message: string, fix: Fix | null) => ({ ...move.found(values), message, fix }),
);
