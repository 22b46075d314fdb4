import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Packages, ProfileLayer } from "../forecast/profile";
import { layerFromSparkConf, parseSparkDefaults } from "../forecast/spark-conf";
import { layerFromPackages } from "../forecast/versions";
import { type EnvironmentQuery, findPrefix } from "./interpreter";

const DISTRIBUTION =
  /^(pyspark|pyspark_client|pandas|pyarrow|numpy|setuptools)-(\d[^-]*)(?:-py[\d.]+)?\.(?:dist|egg)-info$/i;

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

function packageFolders(prefix: string): string[] {
  const unix = entriesOf(join(prefix, "lib"))
    .filter((name) => /^python3\.\d+t?$/.test(name))
    .map((name) => join(prefix, "lib", name, "site-packages"));
  return [...unix, join(prefix, "Lib", "site-packages")].filter(existsSync);
}

function pythonVersion(prefix: string, sites: string[]): string | undefined {
  return (
    /^version(?:_info)?\s*=\s*(3\.\d+)/m.exec(textOf(join(prefix, "pyvenv.cfg")) ?? "")?.[1] ??
    /python(3\.\d+)t?[\\/]site-packages$/.exec(sites[0] ?? "")?.[1]
  );
}

function installedPackages(prefix: string, sites: string[]): { packages: Packages; clientOnly: boolean } {
  const found = new Map<string, string>();
  for (const entry of sites.flatMap(entriesOf)) {
    const [, name, version] = DISTRIBUTION.exec(entry) ?? [];
    if (name !== undefined && version !== undefined) found.set(name.toLowerCase(), version);
  }
  const { pyspark_client: client, ...packages } = Object.fromEntries(found);
  const python = pythonVersion(prefix, sites);
  return {
    packages: { ...(client && { pyspark: client }), ...packages, ...(python && { python }) },
    clientOnly: client !== undefined && packages.pyspark === undefined,
  };
}

/**
 * Spark reads only one file: in `SPARK_CONF_DIR` if that is set, otherwise in its home. pip installs that in
 * site-packages.
 */
function sparkDefaults(sites: string[], variables: NodeJS.ProcessEnv): string | undefined {
  const homes = variables.SPARK_HOME ? [variables.SPARK_HOME] : sites.map((site) => join(site, "pyspark"));
  const folders = variables.SPARK_CONF_DIR ? [variables.SPARK_CONF_DIR] : homes.map((home) => join(home, "conf"));
  return folders.map((folder) => textOf(join(folder, "spark-defaults.conf"))).find((text) => text !== undefined);
}

/** Builds profile layers from the user's Python environment. It only reads files: nothing is run. */
export function readEnvironment(query: EnvironmentQuery): ProfileLayer[] {
  const prefix = findPrefix(query);
  const sites = prefix === undefined ? [] : packageFolders(prefix);
  const layers: ProfileLayer[] = [];
  if (prefix !== undefined) {
    const { packages, clientOnly } = installedPackages(prefix, sites);
    layers.push(layerFromPackages(packages));
    if (clientOnly) layers.push({ origin: "packages", settings: { connect: true } });
  }
  const defaults = sparkDefaults(sites, query.variables ?? process.env);
  if (defaults !== undefined) layers.push(layerFromSparkConf("spark-defaults.conf", parseSparkDefaults(defaults)));
  return layers;
}
