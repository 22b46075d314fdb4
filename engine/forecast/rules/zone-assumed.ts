import { formatInstant, wholeSeconds } from "../../values/clock";
import { zoneNamed } from "../../values/zone";
import { keepNaiveTimes } from "../code/column-fixes";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import type { Profile } from "../profile";
import { defineRule, hitsAt } from "../rule";
import { lenientInstant } from "../time/moves";
import { shifted } from "../time/periods";

export const zoneAssumed = defineRule(
  {
    code: "zone-assumed",
    title: "A time zone is assumed",
    effect: "type",
    about:
      "Spark's `timestamp` is a point in time, so Spark reads a naive pandas timestamp as local time in the " +
      "session time zone. The same frame gives different values in a session with another time zone.",
    avoid: "Declare the column as `timestamp_ntz`. If you know the time zone, set it with `dt.tz_localize`.",
    example: { before: "2024-01-15T12:00:00", after: "2024-01-15T12:00:00-06:00" },
  },
  (values: Values, profile: Profile) => ({
    ...hitsAt(values, values.present()),
    message: `${named(values)} has no time zone, so Spark assumes ${profile.sessionZone}.`,
    after: (value) => {
      const zone = zoneNamed(profile.sessionZone);
      const instant = shifted(value ?? "", (local) => lenientInstant(zone, local));
      return formatInstant(instant, zone.offsetAt(wholeSeconds(instant)));
    },
    fix: keepNaiveTimes(values),
  }),
);
