import type { Fix } from "../code/fix";
import type { Refusal } from "../conversion";
import type { Packages, ResolvedProfile, SparkVersion } from "../profile";
import { defineRule } from "../rule";
import { compareVersions } from "../versions";

interface Conflict {
  /** A package, the first version that conflicts, and the first that no longer does. */
  with: [name: keyof Packages, from: string, below: string];
  spark: readonly SparkVersion[];
  /** Whether only Arrow is lost. */
  arrowOnly?: true;
  install: string;
}

const SINCE_4_1: SparkVersion[] = ["4.1", "4.2", "4.3"];

// The minimums are those that each PySpark checks in `pyspark.sql.pandas.utils`.
const CONFLICTS: Conflict[] = [
  { with: ["pandas", "0", "1.0.5"], spark: ["3.5"], install: "pandas>=1.0.5" },
  { with: ["pandas", "0", "2.0"], spark: ["4.0"], install: "pandas>=2.0" },
  { with: ["pandas", "0", "2.2"], spark: SINCE_4_1, install: "pandas>=2.2" },
  { with: ["pyarrow", "0", "4"], spark: ["3.5"], arrowOnly: true, install: "pyarrow>=4" },
  { with: ["pyarrow", "0", "11"], spark: ["4.0"], arrowOnly: true, install: "pyarrow>=11" },
  { with: ["pyarrow", "0", "15"], spark: ["4.1"], arrowOnly: true, install: "pyarrow>=15" },
  { with: ["pyarrow", "0", "18"], spark: ["4.2", "4.3"], arrowOnly: true, install: "pyarrow>=18" },
];

/** Only what is installed is judged, and only where the profile has not been set to other versions. */
function conflictsIn({ packages, spark, origins }: ResolvedProfile): (Conflict & { installed: string })[] {
  if (packages.pyspark === undefined || origins.spark !== "packages" || compareVersions(packages.pyspark, spark) !== 0)
    return [];
  return CONFLICTS.flatMap((conflict) => {
    const [name, from, below] = conflict.with;
    const version = packages[name];
    if (
      version === undefined ||
      !conflict.spark.includes(spark) ||
      (name === "pandas" && origins.pandas !== "packages")
    )
      return [];
    const applies = compareVersions(version, from) >= 0 && compareVersions(version, below) < 0;
    return applies ? [{ ...conflict, installed: `${name} ${version}` }] : [];
  });
}

function installing(requirement: string): Fix {
  return { remark: `pip install "${requirement}"` };
}

/** Why the installed packages rule Arrow out, if they do. */
export function packageRefusals(profile: ResolvedProfile): Refusal[] {
  const { pyspark, pandas, pyarrow } = profile.packages;
  if (pyspark !== undefined && pandas !== undefined && pyarrow === undefined) {
    return [{ at: null, holds: true, reason: "since pyarrow is not installed", fix: installing("pyarrow") }];
  }
  return conflictsIn(profile)
    .filter((conflict) => conflict.arrowOnly)
    .map(({ installed, install }) => ({
      at: null,
      holds: true,
      reason: `since ${installed} is too old for Spark ${profile.spark}`,
      fix: installing(install),
    }));
}

export const incompatiblePackages = defineRule(
  {
    code: "incompatible-packages",
    title: "The installed packages do not work together",
    effect: "fails",
    about:
      "Each PySpark refuses a pandas that is too old. A pyarrow that is missing or too old rules out Arrow, which is " +
      "reported as a fallback.",
    avoid: "Install versions that work together.",
  },
  (profile: ResolvedProfile) => {
    const conflict = conflictsIn(profile).find((each) => !each.arrowOnly);
    if (!conflict) return null;
    const message = `PySpark ${profile.packages.pyspark} refuses ${conflict.installed}.`;
    return { at: null, holds: true, message, fix: installing(conflict.install) };
  },
);
