import {
  type Profile,
  type ProfileLayer,
  type ResolvedProfile,
  resolveProfile,
  sparkAtLeast,
} from "../forecast/profile";
import { layerFromPackages } from "../forecast/versions";
import type { UdfSettings, Versions } from "./messages";

/** The profile with the installed versions, because Spark's defaults depend on its version. */
export function installedProfile(profile: ResolvedProfile, versions: Versions): ResolvedProfile {
  const keys = Object.keys(profile.origins) as (keyof Profile)[];
  const given = keys.filter((key) => profile.origins[key] !== "default" && key !== "spark" && key !== "pandas");
  const layers = given.map(
    (key): ProfileLayer => ({ origin: profile.origins[key], settings: { [key]: profile[key] } }),
  );
  const installed = layerFromPackages({ ...profile.packages, pyspark: versions.spark, pandas: versions.pandas });
  return resolveProfile([installed, ...layers], profile.driverZone);
}

/** What the session and the JVM would tell Python. */
export function settingsOf(profile: Profile, conf: Record<string, string> = {}): UdfSettings {
  const switches = Object.entries(conf).map(([key, value]) => [
    key,
    value.replace(/^(True|False)$/, (word) => word.toLowerCase()),
  ]);
  return {
    driverZone: profile.driverZone,
    conf: {
      "spark.sql.execution.pythonUDF.arrow.enabled": String(sparkAtLeast(profile, "4.2")),
      "spark.sql.ansi.enabled": String(profile.ansi),
      ...Object.fromEntries(switches),
      "spark.sql.session.timeZone": profile.sessionZone,
      "spark.sql.execution.pandas.convertToArrowArraySafely": String(profile.safeCasts),
      "spark.sql.execution.arrow.maxRecordsPerBatch": String(profile.batchRows),
      // Profilers and large variable-width types need support from the JVM.
      "spark.sql.pyspark.udf.profiler": "",
      "spark.sql.execution.arrow.useLargeVarTypes": "false",
    },
  };
}
