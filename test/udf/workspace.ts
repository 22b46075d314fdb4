import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { type Profile, resolveProfile } from "../../engine/forecast/profile";
import type { Frame } from "../../engine/frames/frame";
import { closeAllFrames, openFrame } from "../../engine/frames/open";
import { type RunnerOptions, UdfRunner } from "../../engine/udf/runner";
import type { UdfCall, UdfRequest, UdfResult } from "../../engine/udf/types";
import { pythonProgram } from "../setup/python.mjs";
import { writeInputs } from "./referee";

export const IMPORTS = "import pandas as pd\nfrom pyspark.sql.functions import pandas_udf, udf\n";

type Extra = Partial<Omit<UdfRequest, "profile">> & { on?: string; settings?: Partial<Profile>; work?: object };

export async function rowsOf(result: UdfResult): Promise<unknown[][]> {
  if (!result.file) throw new Error(JSON.stringify(result.error ?? result));
  const frame = await openFrame(result.file);
  const columns = [...frame.columns.keys()];
  const window = frame.window({ view: { filters: [], sort: [] }, offset: 0, limit: 100_000, columns });
  return (await window.finally(() => frame.close())).rows;
}

/** A folder with the referee's inputs, and one warm runner for a file of tests. */
export function udfWorkspace(environment: string, options: Partial<RunnerOptions> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "framelens-udf-"));
  const python = pythonProgram(environment);
  const runner = new UdfRunner({ interpreter: python, cwd: folder, ...options });
  const frames = new Map<string, Frame>();
  beforeAll(() => {
    runner.warm();
    writeInputs(python, folder);
  });
  afterAll(async () => {
    await Promise.all([runner.close(), closeAllFrames()]);
    rmSync(folder, { recursive: true, force: true });
  });

  function write(name: string, text: string): string {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return path;
  }

  async function run(file: string, name: string, call: UdfCall, extra: Extra = {}) {
    const { on = "people.parquet", settings = {}, work, ...rest } = extra;
    const frame = frames.get(on) ?? (await openFrame(join(folder, on)));
    frames.set(on, frame);
    const profile = resolveProfile([{ origin: "choice", settings }], "UTC");
    return (await runner.run({ function: { file, name }, call, profile, ...rest }, { frame }, work)) as UdfResult;
  }

  /** Runs `f` of a script whose text starts on line 3. */
  const tryScript = (text: string, call: UdfCall = { args: ["team"] }, extra: Extra = {}) =>
    run(write("job.py", IMPORTS + text), "f", call, extra);

  return { folder, python, runner, write, run, tryScript };
}
