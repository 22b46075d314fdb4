import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { defineRule } from "../rule";
import type { Move } from "../time/moves";

export const driverZoneUsed = defineRule(
  {
    code: "driver-zone-used",
    title: "Timestamps use the driver's time zone",
    effect: "values",
    about:
      "Without Arrow, timestamps are sent as naive Python objects in the driver's time zone. So with no schema, " +
      "`createDataFrame()` reads a naive timestamp in the driver's time zone, not the session's. In both " +
      "directions, a timestamp in the hour that repeats when the driver's clocks go back can shift by an hour.",
    avoid: "Convert with Arrow.",
    example: { before: "2024-01-15T12:00:00", after: "2024-01-15T06:00:00" },
  },
  (values: Values, move: Move, message: string, fix: Fix | null) => ({ ...move.found(values), message, fix }),
);
