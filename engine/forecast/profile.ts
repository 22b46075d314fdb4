import { InputError } from "../errors";

export const SPARK_VERSIONS = ["3.5", "4.0", "4.1", "4.2", "4.3"] as const;
export type SparkVersion = (typeof SPARK_VERSIONS)[number];

/** Everything outside the data that decides what a conversion does. */
export interface Profile {
  spark: SparkVersion;
  pandas: 2 | 3;
  /** Such as `3.11`. It sets the size of objects. */
  python: string;
  connect: boolean;
  arrow: boolean;
  fallback: boolean;
  safeCasts: boolean;
  ansi: boolean;
  sessionZone: string;
  driverZone: string;
  /** `spark.sql.execution.arrow.maxRecordsPerBatch`; 0 or less is no limit. */
  batchRows: number;
  /** `spark.driver.maxResultSize` in bytes; 0 is no limit. */
  maxResultBytes: number;
  /** `spark.driver.memory` in bytes. */
  driverMemoryBytes: number;
  /** Spark's default parallelism, where it is known. */
  parallelism: number | null;
  maxPandasRows: number;
  maxPandasMegabytes: number;
  maxSparkMegabytes: number;
}

/** Where a part of the profile came from, from lowest to highest priority. */
const PROFILE_ORIGINS = ["default", "packages", "spark-defaults.conf", "code", "session", "choice"] as const;
export type ProfileOrigin = (typeof PROFILE_ORIGINS)[number];

/** Installed versions in full, such as `3.5.1`, for the check that they work together. */
export type Packages = Partial<Record<"pyspark" | "pandas" | "pyarrow" | "numpy" | "setuptools" | "python", string>>;

export interface ProfileLayer {
  origin: ProfileOrigin;
  settings: Partial<Profile>;
  packages?: Packages;
  /** What the user should be told of this layer, such as a version that was replaced by the nearest. */
  notes?: string[];
}

export interface ResolvedProfile extends Profile {
  origins: Record<keyof Profile, ProfileOrigin>;
  packages: Packages;
  notes: string[];
}

const GIBIBYTE = 2 ** 30;

export function sparkAtLeast(profile: Pick<Profile, "spark">, version: SparkVersion): boolean {
  return SPARK_VERSIONS.indexOf(profile.spark) >= SPARK_VERSIONS.indexOf(version);
}

function defaultsFor(spark: SparkVersion, driverZone: string): Profile {
  return {
    spark,
    pandas: spark === "4.3" ? 3 : 2,
    python: "3.11",
    connect: false,
    arrow: sparkAtLeast({ spark }, "4.2"),
    fallback: true,
    safeCasts: sparkAtLeast({ spark }, "4.1"),
    ansi: sparkAtLeast({ spark }, "4.0"),
    sessionZone: driverZone,
    driverZone,
    batchRows: 10_000,
    maxResultBytes: GIBIBYTE,
    driverMemoryBytes: GIBIBYTE,
    parallelism: null,
    maxPandasRows: 1_000_000,
    maxPandasMegabytes: 2048,
    maxSparkMegabytes: 100,
  };
}

/** A zone's name or offset. Where Python and the JVM differ, or the zone is in doubt, both zones and a note for the user. */
export type MachineZone = string | { driver: string; session: string; note: string };

export function driverZoneOf(zone: MachineZone): string {
  return typeof zone === "string" ? zone : zone.driver;
}

/** Merges layers by the priority of their origins. For equal priority, the later layer wins. */
export function resolveProfile(layers: readonly ProfileLayer[], machineZone: MachineZone): ResolvedProfile {
  const rank = (layer: ProfileLayer): number => PROFILE_ORIGINS.indexOf(layer.origin);
  const given: Partial<Profile> = {};
  const origins: Record<string, ProfileOrigin> = {};
  const packages: Packages = {};
  const notes: string[] = [];
  for (const layer of layers.toSorted((a, b) => rank(a) - rank(b))) {
    for (const [key, value] of Object.entries(layer.settings)) {
      if (value === undefined) continue;
      Object.assign(given, { [key]: value });
      origins[key] = layer.origin;
    }
    Object.assign(packages, layer.packages);
    notes.push(...(layer.notes ?? []));
  }
  const profile = { ...defaultsFor(given.spark ?? "4.3", given.driverZone ?? driverZoneOf(machineZone)), ...given };
  if (typeof machineZone !== "string" && given.driverZone === undefined) {
    profile.sessionZone = given.sessionZone ?? machineZone.session;
    notes.push(machineZone.note);
  }
  if (profile.connect) {
    if (given.arrow === false) notes.push("Spark Connect always uses Arrow, whatever the setting.");
    Object.assign(profile, { arrow: true, fallback: false });
  }
  for (const key of Object.keys(profile)) origins[key] ??= "default";
  return { ...profile, origins: origins as ResolvedProfile["origins"], packages, notes };
}

/** The zone as given, or an `InputError` where it is neither an IANA name nor an offset such as `+05:30`. */
export function checkedZone(zone: string): string {
  if (/^[+-](0\d|1[0-8]):[0-5]\d$/.test(zone)) return zone;
  try {
    new Intl.DateTimeFormat("en-US", { timeZone: zone });
    return zone;
  } catch {
    throw new InputError(`"${zone}" is not a time zone; use a name such as Europe/Berlin.`);
  }
}

/** Such as `Spark 4.3 · pandas 3 · Arrow · Europe/Berlin`. */
export function describeProfile(profile: Profile): string {
  const { sessionZone, driverZone } = profile;
  return [
    `Spark ${profile.spark}${profile.connect ? " Connect" : ""}`,
    `pandas ${profile.pandas}`,
    profile.arrow ? "Arrow" : "no Arrow",
    sessionZone === driverZone ? sessionZone : `${sessionZone} (driver ${driverZone})`,
  ].join(" · ");
}
