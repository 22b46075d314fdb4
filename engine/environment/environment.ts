import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { InputError } from "../errors";
import type { Packages, ProfileLayer } from "../forecast/profile";
import { layerFromSparkConf, parseSparkDefaults } from "../forecast/spark-conf";
import { layerFromPackages } from "../forecast/versions";

export interface EnvironmentQuery {
  /** The workspace, whose `.venv` or `venv` is used where no interpreter is given. */
  folder?: string;
  /** An interpreter's path, or its name on the PATH. */
  python?: string;
  variables?: NodeJS.ProcessEnv;
}

const DISTRIBUTION =
  /^(pyspark|pyspark_client|pandas|pyarrow|numpy|setuptools)-(\d[^-]*)(?:-py[\d.]+)?\.(?:dist|egg)-info$/i;

export function machineZone(): string {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return zone === undefined || zone === "Etc/Unknown" ? "UTC" : zone;
}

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

function locateInterpreter(python: string, folder: string, variables: NodeJS.ProcessEnv): string {
  const folders = basename(python) === python ? (variables.PATH ?? "").split(delimiter) : [folder];
  const found = folders.flatMap((each) => [resolve(each, python), resolve(each, `${python}.exe`)]).find(existsSync);
  if (found === undefined) throw new InputError(`There is no Python interpreter at ${python}.`);
  return found;
}

/** The folder that holds an interpreter's `lib`. A virtual environment's link is not followed, since it leads out. */
function prefixOf(interpreter: string): string {
  const above = (path: string): string =>
    /^(bin|scripts)$/i.test(basename(dirname(path))) ? dirname(dirname(path)) : dirname(path);
  return existsSync(join(above(interpreter), "pyvenv.cfg")) ? above(interpreter) : above(realpathSync(interpreter));
}

function findPrefix({ folder, python, variables = process.env }: EnvironmentQuery): string | undefined {
  if (python) return prefixOf(locateInterpreter(python, folder ?? ".", variables));
  const local = folder === undefined ? [] : [".venv", "venv"].map((name) => join(folder, name));
  return [variables.VIRTUAL_ENV, ...local, variables.CONDA_PREFIX].find((prefix) => prefix && existsSync(prefix));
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

/** Spark reads one file only: that of `SPARK_CONF_DIR`, else that of its home, which pip puts among the packages. */
function sparkDefaults(sites: string[], variables: NodeJS.ProcessEnv): string | undefined {
  const homes = variables.SPARK_HOME ? [variables.SPARK_HOME] : sites.map((site) => join(site, "pyspark"));
  const folders = variables.SPARK_CONF_DIR ? [variables.SPARK_CONF_DIR] : homes.map((home) => join(home, "conf"));
  return folders.map((folder) => textOf(join(folder, "spark-defaults.conf"))).find((text) => text !== undefined);
}

/** What the user's Python environment says of the profile. It only reads files: nothing is run. */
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
