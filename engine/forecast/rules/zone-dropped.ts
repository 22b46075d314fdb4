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
      "`toPandas()` turns instants into wall times in the session's zone and leaves the zone off, so the same data " +
      "gives other values under another session. `createDataFrame()` keeps the instants of a zone-aware column and " +
      "forgets its zone: Spark shows them in the session's.",
    avoid: "Bring the instants over as microseconds and mark them as UTC; or set the session's zone to the column's.",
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
      message: `${named(values)} keeps its instants and loses the zone ${storedZone}: Spark shows ${profile.sessionZone}.`,
      fix: { conf: { "spark.sql.session.timeZone": storedZone } },
    };
  },
);
