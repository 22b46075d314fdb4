import { existsSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { InputError } from "../errors";

export interface EnvironmentQuery {
  /** The workspace, whose `.venv` or `venv` is used where no interpreter is given. */
  folder?: string;
  /** An interpreter's path, or its name on the PATH. */
  python?: string;
  variables?: NodeJS.ProcessEnv;
}

const INTERPRETERS_IN_PREFIX = ["bin/python", "bin/python3", "Scripts/python.exe", "python.exe"];
// On Windows `python3` is often only a link to the store.
const INTERPRETER_NAMES = process.platform === "win32" ? ["python", "python3"] : ["python3", "python"];

function locate(python: string, { folder = ".", variables = process.env }: EnvironmentQuery): string | undefined {
  const path = variables.PATH ?? variables.Path ?? "";
  const folders = basename(python) === python ? path.split(delimiter).filter(Boolean) : [folder];
  return folders.flatMap((each) => [resolve(each, python), resolve(each, `${python}.exe`)]).find(existsSync);
}

function named(python: string, query: EnvironmentQuery): string {
  const found = locate(python, query);
  if (found === undefined) throw new InputError(`There is no Python interpreter at ${python}.`);
  return found;
}

/**
 * The folder that holds an interpreter's `lib`. A virtual environment's link is not followed, because it points outside
 * the environment.
 */
function prefixOf(interpreter: string): string {
  const above = (path: string): string =>
    /^(bin|scripts)$/i.test(basename(dirname(path))) ? dirname(dirname(path)) : dirname(path);
  return existsSync(join(above(interpreter), "pyvenv.cfg")) ? above(interpreter) : above(realpathSync(interpreter));
}

/** The folder of the environment that the user has chosen, activated or keeps in the workspace. */
export function findPrefix(query: EnvironmentQuery): string | undefined {
  const { folder, python, variables = process.env } = query;
  if (python) return prefixOf(named(python, query));
  const local = folder === undefined ? [] : [".venv", "venv"].map((name) => join(folder, name));
  return [variables.VIRTUAL_ENV, ...local, variables.CONDA_PREFIX].find((prefix) => prefix && existsSync(prefix));
}

/** The interpreter that runs the user's code: that of their environment, or else the first on the PATH. */
export function findInterpreter(query: EnvironmentQuery): string {
  if (query.python) return named(query.python, query);
  const prefix = findPrefix(query);
  const inPrefix = prefix === undefined ? [] : INTERPRETERS_IN_PREFIX.map((path) => resolve(prefix, path));
  const found = inPrefix.find(existsSync) ?? INTERPRETER_NAMES.map((name) => locate(name, query)).find(Boolean);
  if (found !== undefined) return found;
  throw new InputError("No Python interpreter was found. Set one with --python or framelens.python.path.");
}
