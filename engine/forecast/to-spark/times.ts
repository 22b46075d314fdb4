import type { SparkType } from "../../schema/spark-type";
import { sparkInteger } from "../../schema/spark-type";
import { instantsOf, wallTimeOf, type Zone, zoneInPandas, zoneNamed } from "../../values/zone";
import { keepNaiveTimes, sendAs } from "../code/column-fixes";
import { type Fix, THROUGH_ARROW } from "../code/fix";
import type { Refusal } from "../conversion";
import type { Range } from "../facts/question";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import type { Profile } from "../profile";
import { type FindingDraft, hitsAt } from "../rule";
import { driverZoneUsed } from "../rules/driver-zone-used";
import { nanosecondsLost } from "../rules/nanoseconds-lost";
import { repeatedHour } from "../rules/repeated-hour";
import { schemaMismatch } from "../rules/schema-mismatch";
import { skippedHour } from "../rules/skipped-hour";
import { typeChanged } from "../rules/type-changed";
import { valueReplaced } from "../rules/value-replaced";
import { wallTimeMoved } from "../rules/wall-time-moved";
import { zoneAssumed } from "../rules/zone-assumed";
import { zoneDropped } from "../rules/zone-dropped";
import { zoneRulesDiffer } from "../rules/zone-rules-differ";
import { lenientInstant, Move, NANOSECOND_YEARS, repeatedLocalTimes, skippedIn } from "../time/moves";
import { conversion, type FieldConversion, joined, refusing } from "./field-conversion";
import type { ContentOf } from "./pandas-values";

type Timestamps = ContentOf<"datetime">;

function keepNanoseconds({ values, unit }: Timestamps | ContentOf<"timedelta">): Fix | null {
  if (unit !== "ns") return null;
  return sendAs(
    values,
    sparkInteger(64),
    (series) => `${series}.astype("int64").astype("Int64").mask(${series}.isna())`,
  );
}

/** Anything finer than a microsecond is cut, or refused where casts are safe. */
export function cutToMicroseconds(
  content: Timestamps | ContentOf<"timedelta">,
  type: SparkType,
  safe: boolean,
): FieldConversion {
  const { values, unit } = content;
  if (unit !== "ns") return conversion(type);
  if (!safe) return conversion(type, nanosecondsLost(values, keepNanoseconds(content)));
  const floor = sendAs(values, type, (series) => `${series}.dt.floor("us")`);
  // An INT96 instant that wrapped around as pandas read it has nanoseconds that the file does not.
  const wrapped =
    content.kind === "datetime" && content.instants ? values.outside(NANOSECOND_YEARS.bounds) : values.none();
  return conversion(
    type,
    [],
    [
      ...refusing(values, "because it has nanoseconds", floor, values.where({ is: "subMicrosecond" })),
      ...refusing(values, "because an out-of-range timestamp wrapped around and now has nanoseconds", null, wrapped),
    ],
  );
}

function markAsUtc(values: Values): Fix | null {
  return sendAs(values, { kind: "timestamp" }, (series) => `${series}.dt.tz_localize("UTC")`);
}

/** A shift of naive values, shown as the local time in Spark, or as an instant if the source stored instants. */
function naiveMove(
  content: Timestamps,
  name: string,
  zones: Zone[],
  profile: Profile,
  taken: (local: number) => number,
): Move {
  const session = zoneNamed(profile.sessionZone);
  if (content.instants)
    return new Move({ name: `${name}, instants`, zones, right: (local) => local, actual: taken, gives: "instant" });
  return new Move({
    name,
    zones: [session, ...zones],
    right: (local) => local,
    actual: (local) => wallTimeOf(session, taken(local)),
    gives: "local",
  });
}

function storedInstantsMoved(content: Timestamps, zoneName: string, zone: Zone, profile: Profile): FindingDraft[] {
  const { values } = content;
  const move = naiveMove(content, "localized", [zone], profile, (local) => lenientInstant(zone, local));
  const message = `pandas reads ${named(values)} as naive UTC times, but Spark then assumes ${zoneName}.`;
  return wallTimeMoved(values, move, message, markAsUtc(values));
}

/** Naive values that pandas places in the session's zone. */
function localized(content: Timestamps, profile: Profile): FindingDraft[] {
  const { values } = content;
  const zone = zoneInPandas(profile.sessionZone, profile.pandas);
  if (content.instants) return storedInstantsMoved(content, profile.sessionZone, zone, profile);
  // A skipped time raises before it can move.
  const move = naiveMove(content, "localized", [zone], profile, (local) =>
    instantsOf(zone, local).length > 0
      ? lenientInstant(zone, local)
      : lenientInstant(zoneNamed(profile.sessionZone), local),
  );
  return [
    ...zoneAssumed(values, profile),
    ...repeatedHour(values, repeatedLocalTimes(values, zone), profile.sessionZone, "spark"),
    ...(profile.pandas === 2 ? zoneRulesDiffer(values, move, profile.sessionZone, keepNaiveTimes(values)) : []),
  ];
}

function localizeRefusals({ values, instants }: Timestamps, profile: Profile): Refusal[] {
  const zone = zoneInPandas(profile.sessionZone, profile.pandas);
  const fix = instants ? markAsUtc(values) : keepNaiveTimes(values);
  // PySpark resolves ambiguous times only in top-level columns.
  const repeated = values.nested ? repeatedLocalTimes(values, zone) : values.none();
  const tooEarly = profile.pandas === 2 && !zone.fixed ? [[null, String(NANOSECOND_YEARS.bounds[0])] as Range] : [];
  return [
    ...refusing(values, "because pandas 2 cannot localize a time before 1677", fix, values.within(tooEarly)),
    ...refusing(
      values,
      `because of a time that does not exist in ${profile.sessionZone} (daylight saving time)`,
      fix,
      skippedIn(values, zone),
    ),
    ...refusing(
      values,
      `because of a time that is ambiguous in ${profile.sessionZone} (daylight saving time)`,
      fix,
      repeated,
    ),
  ];
}

function takenAsUtc(content: Timestamps, profile: Profile): FindingDraft[] {
  const { values } = content;
  if (content.instants) return [];
  const move = naiveMove(content, "as UTC", [], profile, (local) => local);
  const message = `Arrow treats the naive timestamps in ${named(values)} as UTC, and Spark shows them in ${profile.sessionZone}.`;
  const moved = wallTimeMoved(values, move, message, keepNaiveTimes(values));
  return moved.length > 0 ? moved : zoneAssumed(values, { ...profile, sessionZone: "UTC" });
}

/** Timestamps that Arrow makes into Spark's instants. */
export function instantsViaArrow(content: Timestamps, profile: Profile): FieldConversion {
  const { values, zone, storage } = content;
  const type: SparkType = { kind: "timestamp" };
  // Nested values pass through Python's datetime, which drops nanoseconds before Arrow can reject them.
  const cut = cutToMicroseconds(content, type, !values.nested && (profile.safeCasts || storage === "arrow"));
  if (zone !== null) return joined(type, [cut, conversion(type, zoneDropped(values, profile, zone))]);
  if (storage !== "numpy" && !values.nested) return joined(type, [cut, conversion(type, takenAsUtc(content, profile))]);
  return joined(type, [cut, conversion(type, localized(content, profile), localizeRefusals(content, profile))]);
}

/** Naive values that the C library places in the driver's zone. */
function readByDriver(content: Timestamps, profile: Profile): FindingDraft[] {
  const { values } = content;
  const driver = zoneNamed(profile.driverZone);
  if (content.instants) return storedInstantsMoved(content, profile.driverZone, driver, profile);
  if (profile.driverZone === profile.sessionZone) {
    return [
      ...zoneAssumed(values, profile),
      ...skippedHour(values, profile.driverZone, keepNaiveTimes(values)),
      ...repeatedHour(values, repeatedLocalTimes(values, driver), profile.driverZone, "spark"),
    ];
  }
  const move = naiveMove(content, "by driver", [driver], profile, (local) => lenientInstant(driver, local));
  const message = `Without Arrow, ${named(values)} is read in the driver's time zone (${profile.driverZone}), not the session's (${profile.sessionZone}).`;
  const moved = driverZoneUsed(
    values,
    move,
    message,
    content.storage === "numpy" ? THROUGH_ARROW : keepNaiveTimes(values),
  );
  return moved.some((draft) => draft.holds)
    ? moved
    : [...moved, ...zoneAssumed(values, { ...profile, sessionZone: profile.driverZone })];
}

/** Instants that pandas turns into the driver's local times, for the C library to read back. */
function handedToDriver(
  content: Timestamps,
  instantOf: (stored: number) => number,
  name: string,
  zones: Zone[],
  profile: Profile,
): FindingDraft[] {
  const { values } = content;
  const [driver, pandasDriver] = [zoneNamed(profile.driverZone), zoneInPandas(profile.driverZone, profile.pandas)];
  const readBack = (stored: number): number[] => instantsOf(driver, wallTimeOf(pandasDriver, instantOf(stored)));
  const common = { zones: [...zones, driver, pandasDriver], right: instantOf, gives: "instant" } as const;
  // Which of two instants the C library picks depends on the value that it converted last.
  const ambiguous = new Move({
    ...common,
    name: `${name}, ambiguous to driver`,
    actual: (stored) =>
      (readBack(stored).length > 1 && readBack(stored).find((each) => each !== instantOf(stored))) || instantOf(stored),
    unsure: true,
  });
  const misread = new Move({
    ...common,
    name: `${name}, by pytz to driver`,
    actual: (stored) => (readBack(stored).length === 1 && readBack(stored)[0]) || instantOf(stored),
  });
  const message = `Without Arrow, a timestamp in ${named(values)} may shift by an hour if it falls in the hour that repeats in ${profile.driverZone}.`;
  return [
    ...driverZoneUsed(values, ambiguous, message, THROUGH_ARROW),
    ...(profile.pandas === 2 ? zoneRulesDiffer(values, misread, profile.driverZone, THROUGH_ARROW) : []),
  ];
}

/**
 * Timestamps that become Spark's instants without Arrow. Under a schema, PySpark first places them in the session's
 * zone.
 */
export function instantsViaRows(content: Timestamps, declared: boolean, profile: Profile): FindingDraft[] {
  const { values, zone, storage } = content;
  const cut = cutToMicroseconds(content, { kind: "timestamp" }, false).drafts;
  if (zone !== null) {
    const handed = storage === "numpy" ? handedToDriver(content, (instant) => instant, "aware", [], profile) : [];
    return [...cut, ...zoneDropped(values, profile, zone), ...handed];
  }
  const placed = declared && (values.nested || (storage === "numpy" && profile.driverZone !== profile.sessionZone));
  if (!placed) return [...cut, ...readByDriver(content, profile)];
  const session = zoneInPandas(profile.sessionZone, profile.pandas);
  const found = hitsAt(values, skippedIn(values, session));
  const message = `With a schema, a time in ${named(values)} that does not exist in ${profile.sessionZone} (daylight saving time) raises an error.`;
  return [
    ...cut,
    ...localized(content, profile),
    ...schemaMismatch(values, { ...found, message }, keepNaiveTimes(values)),
    ...handedToDriver(content, (local) => lenientInstant(session, local), "placed", [session], profile),
  ];
}

/** Timestamps under a schema that says `timestamp_ntz` or `date`, which have no zone. */
export function withoutZone(content: Timestamps, type: SparkType, fix: Fix | null): FindingDraft[] {
  const { values, zone } = content;
  if (type.kind === "date") {
    const change = {
      what: "loses its time of day",
      after: (value: string | null) => (value ?? "").replace(/T.*/, ""),
      unsure: false,
    };
    return valueReplaced(values, values.where({ is: "timeOfDay" }), change, fix);
  }
  return zone === null
    ? []
    : typeChanged(values, `${named(values)} is converted to UTC and loses its time zone.`, fix, values.present().any());
}
