import { execFileSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { exportFrame } from "../../engine/export/export";
import { resolveProfile } from "../../engine/forecast/profile";
import { openFrame } from "../../engine/frames/open";
import { pythonString } from "../../engine/schema/quoting";
import { NEWEST, pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";

/** With the session's zone that read_back.py gives Spark. */
export const profileWith = (settings = {}) =>
  resolveProfile([{ origin: "choice", settings: { sessionZone: "America/Chicago", ...settings } }], "UTC");

export async function convert(source, path, request = {}, work = {}) {
  const frame = await openFrame(source);
  return exportFrame(frame, { path, ...request }, { profile: profileWith() }, work).finally(() => frame.close());
}

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();

function python(environment, script, args, options = {}) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const folders = ["../formats", "../referee/python"].map((folder) => fileURLToPath(new URL(folder, import.meta.url)));
  // Java takes file names for ASCII without a locale.
  const env = { ...process.env, ...SPARK_VARIABLES, LC_ALL: "C.UTF-8", PYTHONPATH: folders.join(delimiter) };
  const settings = { env, stdio: "pipe", maxBuffer: 2 ** 28, ...options } as const;
  return execFileSync(pythonProgram(environment), ["-B", path, ...args], settings).toString();
}

export const writeSources = (folder) => python(NEWEST, "write_sources.py", [folder]);

// biome-ignore lint/suspicious/noExplicitAny: a snippet may answer with any JSON
export type Readings = Record<string, any>;

/** What each snippet of Python reads, by the snippet's name. */
export function readBack(environment, snippets, { spark = false, cwd = undefined } = {}): Readings {
  const output = python(environment, "read_back.py", spark ? ["spark"] : [], { input: JSON.stringify(snippets), cwd });
  return JSON.parse(output.trim().split("\n").at(-1));
}

export function withPyarrow(path) {
  const name = pythonString(path);
  if (path.endsWith(".parquet")) return `table = pq.ParquetFile(${name}).read()`;
  return `table = pa.ipc.open_${path.endsWith(".arrows") ? "stream" : "file"}(${name}).read_all()\ntable.validate(full=True)`;
}

/** A folder's keys in the order of its `row` column. */
export function keysByRow({ values, error }) {
  if (error) throw new Error(error);
  return values.row.map((_, row) => values["_k=1"][values.row.indexOf(String(row))]);
}

/** How the two unions and the struct without fields come out where there are no such types. */
export const RESHAPED = {
  sparse: [["1", null], [null, "b"], ["3", null], [null, "d"], null, null],
  dense: [["1", null], [null, "a"], null, [null, "b"], [null, "c"], ["3", null]],
  nothing: ["{}", null, null, null, null, null],
};
