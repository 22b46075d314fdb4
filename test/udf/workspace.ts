import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { type Profile, resolveProfile } from "../../engine/forecast/profile";
import type { Frame } from "../../engine/frames/frame";
import { closeAllFrames, openFrame } from "../../engine/frames/open";
import { type RunnerOptions, UdfRunner } from "../../engine/udf/runner";
import type { UdfCall, UdfRequest, UdfResult } from "../../engine/udf/types";
import { inputFolder, read } from "../frames/helpers";
import { pythonProgram } from "../setup/python.mjs";
import { writeInputs } from "./referee";

export const IMPORTS = "import pandas as pd\nfrom pyspark.sql.functions import pandas_udf, udf\n";

type Extra = Partial<Omit<UdfRequest, "profile">> & { on?: string; settings?: Partial<Profile>; work?: object };

export async function rowsOf(result: UdfResult): Promise<unknown[][]> {
  if (!result.file) throw new Error(JSON.stringify(result.error ?? result));
  return (await read(result.file)).rows;
}

/** A folder with the referee's inputs, and one warm runner for a file of tests. */
export function udfWorkspace(environment: string, options: Partial<RunnerOptions> = {}) {
  const { folder, write } = inputFolder();
  const python = pythonProgram(environment);
  const runner = new UdfRunner({ interpreter: python, cwd: folder, ...options });
  const frames = new Map<string, Frame>();
  beforeAll(() => {
    runner.warm();
    writeInputs(python, folder);
  });
  afterAll(() => Promise.all([runner.close(), closeAllFrames()]));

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
