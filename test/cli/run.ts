import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll } from "vitest";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The command line, bundled from today's source for one test file, in UTC and away from any Python environment. */
export function commandLine(variables = {}) {
  const folder = mkdtempSync(join(tmpdir(), "framelens-cli-"));
  const script = join(folder, "cli.cjs");
  const unset = { VIRTUAL_ENV: "", CONDA_PREFIX: "", SPARK_HOME: "", SPARK_CONF_DIR: "" };
  const env = { ...process.env, ...unset, TZ: "UTC", ...variables };
  beforeAll(async () => {
    symlinkSync(fromRoot("node_modules"), join(folder, "node_modules"), "junction");
    const entryPoints = [fromRoot("engine/cli/main.ts")];
    await build({ entryPoints, outfile: script, bundle: true, platform: "node", external: ["@duckdb/node-bindings"] });
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const run = (...args) => spawnSync(process.execPath, [script, ...args], { encoding: "utf8", env, cwd: folder });
  return { script, env, run };
}

export function isRunning(id: number): boolean {
  try {
    // An orphan that has ended stays listed until it is reaped.
    return process.kill(id, 0) && !(existsSync("/proc") && /\) Z /.test(readFileSync(`/proc/${id}/stat`, "utf8")));
  } catch {
    return false;
  }
}
