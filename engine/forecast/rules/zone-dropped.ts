import { formatWallTime } from "../../values/clock";
import { isUtc, wallTimeOf, zoneNamed } from "../../values/zone";
import { keepInstants } from "../code/column-fixes";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import type { Profile } from "../profile";
import { defineRule, hitsAt } from "../rule";
import { shifted } from "../time/periods";

export const zoneDropped = defineRule(
  {
    code: "zone-dropped",
    title: "The time zone is dropped",
    effect: "type",
    about:
      "`toPandas()` converts timestamps to the session time zone and then drops the time zone. So the same data " +
      "gives different values in a session with another time zone. `createDataFrame()` keeps the points in time " +
      "of a timezone-aware column, but not its time zone: Spark shows them in the session time zone.",
    avoid:
      "For `toPandas()`, convert with `unix_micros` and cast to UTC in pandas. For `createDataFrame()`, set the " +
      "session time zone to the column's.",
    example: { before: "2024-05-10T03:00:00Z", after: "2024-05-09T22:00:00" },
  },
  (values: Values, profile: Profile, storedZone?: string) => {
    const session = zoneNamed(profile.sessionZone);
    const found = {
      ...hitsAt(values, values.present()),
      after: (value: string | null) => formatWallTime(shifted(value ?? "", (instant) => wallTimeOf(session, instant))),
    };
    if (storedZone === undefined) {
      const message = `${named(values)} loses its time zone: pandas gets naive times in ${profile.sessionZone}.`;
      return { ...found, message, fix: keepInstants(values) };
    }
    if (isUtc(storedZone) || storedZone === profile.sessionZone) return null;
    return {
      ...found,
      message: `${named(values)} loses its time zone, ${storedZone}: Spark shows the same points in time in ${profile.sessionZone}.`,
      fix: { conf: { "spark.sql.session.timeZone": storedZone } },
    };
  },
);
