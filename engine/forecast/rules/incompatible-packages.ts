import type { Fix } from "../code/fix";
import type { Refusal } from "../conversion";
import type { Packages, ResolvedProfile } from "../profile";
import { defineRule } from "../rule";
import { compareVersions } from "../versions";

type Pin = [name: keyof Packages, version: string];

interface Conflict {
  /** A package and its first version that does not conflict. */
  before: Pin;
  /** The package that it conflicts with, from this version on. */
  against: Pin;
}

// PySpark checks its minimums in `pyspark.sql.pandas.utils`. The others were built against NumPy 1 and fail to import.
const CONFLICTS: Conflict[] = [
  { before: ["pandas", "2.2"], against: ["pyspark", "4.1"] },
  { before: ["pandas", "2.0"], against: ["pyspark", "4.0"] },
  { before: ["pandas", "1.0.5"], against: ["pyspark", "3.5"] },
  { before: ["pandas", "2.2.2"], against: ["numpy", "2"] },
  { before: ["pyarrow", "18"], against: ["pyspark", "4.2"] },
  { before: ["pyarrow", "15"], against: ["pyspark", "4.1"] },
  { before: ["pyarrow", "11"], against: ["pyspark", "4.0"] },
  { before: ["pyarrow", "4"], against: ["pyspark", "3.5"] },
  { before: ["pyarrow", "16"], against: ["numpy", "2"] },
];

/** The installed packages, or none if the user chose other versions to forecast for. */
function packagesToCheck({ packages, origins }: ResolvedProfile): Packages {
  const chosen = origins.spark !== "packages" || origins.pandas !== "packages";
  return chosen ? {} : packages;
}

function installing(requirement: string): Fix {
  return { remark: `pip install "${requirement}"` };
}

function conflictOf(name: keyof Packages, packages: Packages): { why: string; fix: Fix } | undefined {
  const conflict = CONFLICTS.find(({ before: [old, fixed], against: [other, from] }) => {
    const [version, otherVersion] = [packages[name], packages[other]];
    return (
      old === name &&
      version &&
      otherVersion &&
      compareVersions(version, fixed) < 0 &&
      compareVersions(otherVersion, from) >= 0
    );
  });
  if (!conflict) return undefined;
  const [other] = conflict.against;
  return {
    why: `${name} ${packages[name]} is too old for ${other} ${packages[other]}`,
    fix: installing(`${name}>=${conflict.before[1]}`),
  };
}

/** PySpark 3.5 imports `distutils`, which Python 3.12 dropped and setuptools brings back. */
function lacksDistutils({ pyspark, python, setuptools }: Packages): { why: string; fix: Fix } | undefined {
  if (!pyspark || !python || setuptools || compareVersions(pyspark, "4") >= 0 || compareVersions(python, "3.12") < 0)
    return undefined;
  return { why: `pyspark ${pyspark} needs setuptools on Python ${python}`, fix: installing("setuptools") };
}

/** Why the installed packages rule Arrow out, if they do. */
export function packageRefusals(profile: ResolvedProfile): Refusal[] {
  const packages = packagesToCheck(profile);
  const missing = packages.pyspark &&
    !packages.pyarrow && { why: "pyarrow is not installed", fix: installing("pyarrow") };
  const obstacle = missing || conflictOf("pyarrow", packages);
  return obstacle ? [{ at: null, holds: true, reason: `because ${obstacle.why}`, fix: obstacle.fix }] : [];
}

export const incompatiblePackages = defineRule(
  {
    code: "incompatible-packages",
    title: "The installed packages are incompatible",
    effect: "fails",
    about:
      "Each PySpark version requires a minimum pandas version. pandas before 2.2.2 cannot be imported with NumPy " +
      "2. PySpark 3.5 needs setuptools on Python 3.12 and later. If pyarrow is missing or too old, Arrow cannot " +
      "be used, which is reported as a fallback.",
    avoid: "Install compatible versions.",
  },
  (profile: ResolvedProfile) => {
    const packages = packagesToCheck(profile);
    const obstacle = conflictOf("pandas", packages) ?? lacksDistutils(packages);
    return obstacle ? { at: null, holds: true, message: `The installed ${obstacle.why}.`, fix: obstacle.fix } : null;
  },
);
