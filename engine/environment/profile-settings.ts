import { type Profile, type ProfileOrigin, SPARK_VERSIONS } from "../forecast/profile";
import { MEGABYTE } from "../values/words";

/** One part of the profile as a user sets it. */
export type ProfileSetting = {
  key: keyof Profile;
  /** Its name below `framelens.` in the settings. */
  setting: string;
  label: string;
  group: "Versions" | "Conversion" | "Time zones" | "Driver" | "Your limits";
} & (
  | { kind: "choice"; values: readonly (string | number | boolean)[] }
  | { kind: "zone" | "pythonVersion" }
  /** The profile holds `scale` times the number that the user gives. */
  | { kind: "count"; least: number; scale: number }
);

export const ORIGIN_NAMES: Record<ProfileOrigin, string> = {
  default: "default",
  packages: "installed",
  "spark-defaults.conf": "spark-defaults.conf",
  code: "your code",
  session: "live session",
  choice: "settings",
};

const SWITCH = { kind: "choice", values: [true, false] } as const;
const COUNT = { kind: "count", least: 0, scale: 1 } as const;
const MEGABYTES = { kind: "count", least: 0, scale: MEGABYTE } as const;

type Entry = ProfileSetting extends infer Each ? (Each extends unknown ? Omit<Each, "group"> : never) : never;

function group(name: ProfileSetting["group"], entries: Entry[]): ProfileSetting[] {
  return entries.map((entry) => ({ ...entry, group: name }));
}

export const PROFILE_SETTINGS: readonly ProfileSetting[] = [
  ...group("Versions", [
    { key: "spark", setting: "profile.spark", label: "Spark", kind: "choice", values: SPARK_VERSIONS },
    { key: "pandas", setting: "profile.pandas", label: "pandas", kind: "choice", values: [2, 3] },
    { key: "python", setting: "profile.pythonVersion", label: "Python", kind: "pythonVersion" },
    { key: "connect", setting: "profile.connect", label: "Spark Connect", ...SWITCH },
  ]),
  ...group("Time zones", [
    { key: "sessionZone", setting: "profile.sessionTimeZone", label: "Session", kind: "zone" },
    { key: "driverZone", setting: "profile.driverTimeZone", label: "Driver", kind: "zone" },
  ]),
  ...group("Conversion", [
    { key: "arrow", setting: "profile.arrow", label: "Arrow", ...SWITCH },
    { key: "fallback", setting: "profile.fallback", label: "Arrow fallback", ...SWITCH },
    { key: "safeCasts", setting: "profile.safeCasts", label: "Safe Arrow casts", ...SWITCH },
    { key: "ansi", setting: "profile.ansi", label: "ANSI mode", ...SWITCH },
    { key: "batchRows", setting: "profile.batchRows", label: "Rows per batch", ...COUNT },
  ]),
  ...group("Driver", [
    { key: "driverMemoryBytes", setting: "profile.driverMemoryMegabytes", label: "Memory (MB)", ...MEGABYTES },
    { key: "maxResultBytes", setting: "profile.maxResultMegabytes", label: "Max result size (MB)", ...MEGABYTES },
    { key: "parallelism", setting: "profile.parallelism", label: "Parallelism", ...COUNT, least: 1 },
  ]),
  ...group("Your limits", [
    { key: "maxPandasRows", setting: "limits.pandasRows", label: "Rows to pandas", ...COUNT },
    { key: "maxPandasMegabytes", setting: "limits.pandasMegabytes", label: "MB to pandas", ...COUNT },
    { key: "maxSparkMegabytes", setting: "limits.sparkMegabytes", label: "MB to Spark", ...COUNT },
  ]),
];
