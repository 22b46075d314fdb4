import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export const PEAK_MEMORY = here("peak-memory.cjs");

export const count = (number) => number.toLocaleString("en-US");

/** How many milliseconds something takes. */
export async function timed(act) {
  const start = performance.now();
  await act();
  return performance.now() - start;
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

/** The median of each measurement. They take turns, so that a busy moment falls on all alike. */
export async function medians(rounds, ...measurements) {
  const results = measurements.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measurements.entries()) results[index].push(await measure());
  }
  return results.map((values) => percentile(values, 0.5));
}

/** The same places in every run, spread over the rows. */
export function offsets(count, rows) {
  return Array.from({ length: count }, (_, index) => Math.floor((((index + 1) * 0.6180339887) % 1) * (rows - 100)));
}

/** Runs statements in a bare DuckDB in a process of its own, and gives each one's time and the peak memory. */
export function duckdb(statements) {
  const output = execFileSync(process.execPath, [here("duckdb.mjs")], { input: JSON.stringify(statements) });
  return JSON.parse(output);
}

/** The engine, started and spoken to as the editor does, with one frame open. */
export class Engine {
  #child;
  #pending = new Map();
  #requests = 0;

  static async open(dist, path) {
    const engine = new Engine(dist);
    await engine.#call("initialize", { processId: null, rootUri: null, capabilities: {} });
    engine.info = await engine.ask("open", { kind: "file", path, options: {} });
    return engine;
  }

  constructor(dist) {
    this.#child = fork(join(dist, "engine.js"), {
      execArgv: ["--require", PEAK_MEMORY],
      stdio: ["ignore", "pipe", "inherit", "ipc"],
    });
    this.#child.on("message", ({ id, result, error }) => {
      if (error) this.#pending.get(id)?.reject(new Error(error.message));
      else this.#pending.get(id)?.resolve(result);
    });
    this.#child.on("exit", () => {
      for (const { reject } of this.#pending.values()) reject(new Error("The engine ended."));
    });
  }

  ask(name, params) {
    return this.#call(`framelens/frame/${name}`, { frame: 1, params });
  }

  /** One screen of the grid. */
  async window(offset, view = {}) {
    const columns = this.info.columns.slice(0, 16).map((_, column) => column);
    const { rows } = await this.ask("window", {
      view: { filters: [], sort: [], ...view },
      offset,
      limit: 100,
      columns,
      maxCellLength: 500,
    });
    if (rows.length === 0) throw new Error(`There are no rows at ${offset}.`);
  }

  async forecast() {
    const { report } = await this.ask("forecast", {
      conversion: { to: "pandas", schema: "", choices: { driverZone: "Europe/Berlin" } },
      basis: "everyRow",
    });
    if (!report.settled) throw new Error("The exact forecast left facts open.");
  }

  /** Ends it, and gives its peak memory in MB. */
  async stop() {
    const said = once(this.#child.stdout, "data");
    this.#child.disconnect();
    return Number(String((await said)[0]));
  }

  #call(method, params) {
    const id = ++this.#requests;
    this.#child.send({ jsonrpc: "2.0", id, method, params });
    return new Promise((resolve, reject) => this.#pending.set(id, { resolve, reject }));
  }
}
