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
    title: "A local time does not exist",
    effect: "values",
    about:
      "When daylight saving time starts, one hour of local time is skipped. A naive timestamp in that hour makes " +
      "Arrow fail, and is then shifted forward. Spark's CSV reader shifts it too.",
    avoid: "Declare the column as `timestamp_ntz`.",
    example: { before: "2023-03-12T02:30:00", after: "2023-03-12T03:30:00" },
  },
  (values: Values, zoneName: string, fix: Fix | null) => {
    const zone = zoneNamed(zoneName);
    return {
      ...hitsAt(values, skippedIn(values, zone)),
      message: `A time in ${named(values)} that does not exist in ${zoneName} (daylight saving time) is shifted forward.`,
      after: (value) => formatWallTime(shifted(value ?? "", (local) => wallTimeOf(zone, lenientInstant(zone, local)))),
      fix,
    };
  },
);
