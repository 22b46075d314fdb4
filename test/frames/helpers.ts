import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { afterAll, afterEach } from "vitest";
import { closeAllFrames, openFrame } from "../../engine/frames/open";

export const SAMPLES = fileURLToPath(new URL("../../../shared/samples", import.meta.url));

/** A folder for one test file's inputs, which goes at the end. */
export function inputFolder() {
  const folder = mkdtempSync(join(tmpdir(), "framelens-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const place = (name) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  return {
    folder,
    place,
    write(name, content) {
      writeFileSync(place(name), content);
      return place(name);
    },
    /** A Parquet file of a query's rows, written by DuckDB. */
    async parquet(name, query, options = "") {
      const instance = await DuckDBInstance.create();
      const connection = await instance.connect();
      await connection.run(`COPY (${query}) TO '${place(name).replaceAll("'", "''")}' (FORMAT parquet${options})`);
      connection.closeSync();
      instance.closeSync();
      return place(name);
    },
  };
}

/** The same, where frames are closed after each test. */
export function workspace() {
  afterEach(closeAllFrames);
  return inputFolder();
}

/** Runs a `commandLine()` under limits, each of them the options of one `ulimit`. Windows has none. */
export function runLimited({ script, env }, limits, ...args) {
  const shell = `${limits.map((limit) => `ulimit ${limit}; `).join("")}exec "$@"`;
  return spawnSync("sh", ["-c", shell, "sh", process.execPath, script, ...args], { encoding: "utf8", env });
}

export function windowOf(frame, { filters = [], sort = [], work = undefined, ...rest } = {}) {
  const columns = frame.columns.map((_, column) => column);
  return frame.window({ view: { filters, sort }, offset: 0, limit: 1_000_000, columns, ...rest }, work);
}

export async function rowsOf(frame, request = {}) {
  return (await windowOf(frame, request)).rows;
}

/** All of a source: its names, its cells and the codes of its notices. */
export async function read(path, dialect = undefined) {
  const frame = await openFrame(path, { dialect });
  const rows = await rowsOf(frame);
  const result = {
    columns: frame.columns.map(({ name }) => name),
    rows,
    notices: frame.notices().map(({ code }) => code),
  };
  await frame.close();
  return result;
}

export const sql = (condition) => ({ kind: "sql", condition });
export const ascending = (column) => ({ column, descending: false });
export const descending = (column) => ({ column, descending: true });
