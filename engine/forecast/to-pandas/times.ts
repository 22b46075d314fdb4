import { instantsOf, wallTimeOf, type Zone, zoneInPandas, zoneNamed } from "../../values/zone";
import { carryAsText, keepInstants } from "../code/column-fixes";
import { editing, type Fix } from "../code/fix";
import type { Conversion, SparkColumn } from "../conversion";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { type Profile, sparkAtLeast } from "../profile";
import type { FindingDraft } from "../rule";
import { driverZoneUsed } from "../rules/driver-zone-used";
import { instantsMerged } from "../rules/instants-merged";
import { repeatedHour } from "../rules/repeated-hour";
import { timeOutOfRange } from "../rules/time-out-of-range";
import { zoneDropped } from "../rules/zone-dropped";
import { zoneRulesDiffer } from "../rules/zone-rules-differ";
import {
  lenientInstant,
  Move,
  NANOSECOND_DURATIONS,
  NANOSECOND_YEARS,
  PYTHON_YEARS,
  repeatedInstants,
  type TimeRange,
} from "../time/moves";

/** The range of times that the conversion supports: the nanosecond range, unless no step uses nanoseconds. */
function rangeOf(column: SparkColumn, path: Conversion["path"], profile: Profile): TimeRange | null {
  const nanoseconds = column.type.kind === "daytime" ? NANOSECOND_DURATIONS : NANOSECOND_YEARS;
  const python = column.type.kind === "daytime" ? null : PYTHON_YEARS;
  if (path === "arrow") {
    if (column.values.nested) return python;
    return column.type.kind === "timestamp" && profile.spark === "3.5" ? null : nanoseconds;
  }
  return column.values.nested || (profile.pandas === 3 && sparkAtLeast(profile, "4.2")) ? python : nanoseconds;
}

function rangeFix({ type, values, naiveTimes }: SparkColumn): Fix {
  if (type.kind === "timestamp" && !naiveTimes) return keepInstants(values);
  if (type.kind === "daytime") return editing({ at: values, before: (column) => `${column}.cast("decimal(20,6)")` });
  if (values.nested) return carryAsText(values);
  return editing({
    at: values,
    before: (column) => `${column}.cast("string")`,
    after: (series) => `${series}.to_numpy(dtype=object, na_value=None).astype("datetime64[us]")`,
  });
}

/**
 * Timestamps on their way to pandas. The source stores instants, or naive times that the reader put in the session time
 * zone.
 */
interface Collected {
  values: Values;
  storedAs: "instants" | "naive times";
  instantOf: (stored: number) => number;
  fix: Fix | null;
}

function collectedOf({ values, naiveTimes }: SparkColumn, session: Zone): Collected {
  if (!naiveTimes) return { values, storedAs: "instants", instantOf: (instant) => instant, fix: keepInstants(values) };
  return {
    values,
    storedAs: "naive times",
    instantOf: (local) => instantsOf(session, local)[0] ?? lenientInstant(session, local),
    fix: editing({ at: values, before: (column) => `${column}.cast("timestamp_ntz")` }),
  };
}

/** Without Arrow an instant becomes a naive time in the driver's zone, which pandas reads back as the later of two. */
function throughDriver({ values, storedAs, instantOf, fix }: Collected, profile: Profile): FindingDraft[] {
  const [session, driver] = [zoneNamed(profile.sessionZone), zoneNamed(profile.driverZone)];
  const move = new Move({
    name: `collected ${storedAs}`,
    zones: [session, driver],
    right: (stored) => wallTimeOf(session, instantOf(stored)),
    actual: (stored) => wallTimeOf(session, lenientInstant(driver, wallTimeOf(driver, instantOf(stored)))),
    gives: "local",
  });
  const message = `Without Arrow, a timestamp in ${named(values)} shifts an hour later if it falls in the hour that repeats in ${profile.driverZone}.`;
  return driverZoneUsed(values, move, message, fix);
}

function byPandasRules(
  { values, storedAs, instantOf, fix }: Collected,
  path: Conversion["path"],
  profile: Profile,
): FindingDraft[] {
  const [session, driver] = [zoneNamed(profile.sessionZone), zoneNamed(profile.driverZone)];
  const pandasSession = zoneInPandas(profile.sessionZone, profile.pandas);
  const pandasDriver = zoneInPandas(profile.driverZone, profile.pandas);
  const collected = (from: Zone, to: Zone) => (stored: number) =>
    wallTimeOf(to, path === "arrow" ? instantOf(stored) : lenientInstant(from, wallTimeOf(driver, instantOf(stored))));
  const move = new Move({
    name: `collected ${storedAs} by pytz, ${path}`,
    zones: path === "arrow" ? [session, pandasSession] : [session, pandasSession, driver, pandasDriver],
    right: collected(driver, session),
    actual: collected(pandasDriver, pandasSession),
    gives: "local",
  });
  const zone = session.fixed ? profile.driverZone : profile.sessionZone;
  return zoneRulesDiffer(values, move, zone, fix);
}

function zoneLost(values: Values, profile: Profile): FindingDraft[] {
  const session = zoneNamed(profile.sessionZone);
  const repeated = repeatedInstants(values, session);
  const merged = instantsMerged(values, repeated, profile.sessionZone, session);
  return [
    ...zoneDropped(values, profile),
    ...(merged.length > 0 ? merged : repeatedHour(values, repeated, profile.sessionZone, "pandas")),
  ];
}

function timestampFindings(column: SparkColumn, path: Conversion["path"], profile: Profile): FindingDraft[] {
  const collected = collectedOf(column, zoneNamed(profile.sessionZone));
  // With one zone on both sides PySpark skips the conversion, and the C library's local times are kept.
  const converted = path === "arrow" || profile.driverZone !== profile.sessionZone;
  return [
    ...(column.naiveTimes ? [] : zoneLost(column.values, profile)),
    ...(path === "rows" && converted ? throughDriver(collected, profile) : []),
    ...(profile.pandas === 2 && converted ? byPandasRules(collected, path, profile) : []),
  ];
}

/** What `toPandas()` does to a timestamp or duration, nested or not. */
export function timeFindings(column: SparkColumn, path: Conversion["path"], profile: Profile): FindingDraft[] {
  const range = rangeOf(column, path, profile);
  // pyarrow checks the range of timestamps when it makes nanoseconds, and not that of durations.
  const wraps = column.type.kind === "daytime" && path === "arrow" && profile.spark !== "3.5";
  return [
    ...(range ? timeOutOfRange(column.values, range, rangeFix(column), wraps) : []),
    ...(column.type.kind === "timestamp" ? timestampFindings(column, path, profile) : []),
  ];
}
