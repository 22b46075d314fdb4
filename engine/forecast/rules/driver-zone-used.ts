import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { defineRule } from "../rule";
import type { Move } from "../time/moves";

export const driverZoneUsed = defineRule(
  {
    code: "driver-zone-used",
    title: "The driver's zone moves times",
    effect: "values",
    about:
      "Without Arrow, timestamps travel as naive Python objects in the driver's zone. With no schema, " +
      "`createDataFrame()` therefore reads a naive time in the driver's zone and not the session's. In both " +
      "directions, an instant in the hour that the driver's clocks repeat can come out an hour away.",
    avoid: "Convert through Arrow.",
    example: { before: "2024-01-15T12:00:00", after: "2024-01-15T06:00:00" },
  },
  (values: Values, move: Move, message: string, fix: Fix | null) => ({ ...move.found(values), message, fix }),
);
