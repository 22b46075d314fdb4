import { type Packages, type Profile, type ProfileLayer, type ResolvedProfile, SPARK_VERSIONS } from "./profile";

/** Compares the leading numbers of two versions, as far as `b` has any: `3.5.1` equals `3.5`. */
export function compareVersions(a: string, b: string): number {
  const parts = a.split(".").map((part) => Number.parseInt(part, 10) || 0);
  for (const [index, part] of b.split(".").entries()) {
    const difference = (parts[index] ?? 0) - Number(part);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** Builds a profile layer from installed packages. An unsupported version is replaced by the nearest supported one. */
export function layerFromPackages(packages: Packages): ProfileLayer {
  const settings: Partial<Profile> = {};
  const notes: string[] = [];
  const noteIfNearest = (name: string, installed: string, used: string): void => {
    if (compareVersions(installed, used) === 0) return;
    notes.push(`${name} ${installed} is installed; the forecast is for ${used}, the nearest supported version.`);
  };
  const { pyspark, pandas, python } = packages;
  if (pyspark !== undefined) {
    settings.spark = SPARK_VERSIONS.findLast((version) => compareVersions(pyspark, version) >= 0) ?? "3.5";
    noteIfNearest("PySpark", pyspark, settings.spark);
  }
  if (pandas !== undefined) {
    settings.pandas = compareVersions(pandas, "3") >= 0 ? 3 : 2;
    noteIfNearest("pandas", pandas, String(settings.pandas));
  }
  if (python !== undefined) settings.python = python.split(".").slice(0, 2).join(".");
  return { origin: "packages", settings, packages, notes };
}

/** Where no pyarrow is installed, it is taken to be the one that the profile's versions are tested with. */
export function pyarrowBefore({ packages, spark, pandas }: ResolvedProfile, version: string): boolean {
  const usual = spark === "4.3" || pandas === 3 ? "26" : spark === "3.5" ? "17" : "21";
  return compareVersions(packages.pyarrow ?? usual, version) < 0;
}
