import { formatWallTime } from "../../values/clock";
import { wallTimeOf, zoneNamed } from "../../values/zone";
import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";
import { lenientInstant, skippedIn } from "../time/moves";
import { shifted } from "../time/periods";

export const skippedHour = defineRule(
  {
    code: "skipped-hour",
    title: "A wall time does not exist",
    effect: "values",
    about:
      "When the clocks go forward, an hour of wall time never happens. A naive value in it makes Arrow give up, and " +
      "is then moved past the gap. Spark's CSV reader moves it too.",
    avoid: "Declare the column `timestamp_ntz`.",
    example: { before: "2023-03-12T02:30:00", after: "2023-03-12T03:30:00" },
  },
  (values: Values, zoneName: string, fix: Fix | null) => {
    const zone = zoneNamed(zoneName);
    return {
      ...hitsAt(values, skippedIn(values, zone)),
      message: `A time in ${named(values)} that the clocks of ${zoneName} skip is moved past the gap.`,
      after: (value) => formatWallTime(shifted(value ?? "", (local) => wallTimeOf(zone, lenientInstant(zone, local)))),
      fix,
    };
  },
);
