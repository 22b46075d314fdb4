// UDFs from a cold start, after an edit and over many groups, beside Spark, Sail and a pandas loop.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";
import { written } from "./data.mjs";
import { here, medians, percentile, timed } from "./measure.mjs";
import { loadSources } from "./sources.mjs";

/** The PySpark, pandas and pyarrow that Sail runs with, so that the function itself costs everyone the same. */
const LIKE_SAIL = "spark-4.1-pandas-2";

const table = (rows) =>
  written(
    `keyed-${rows}.parquet`,
    `SELECT (hash(range) % 1000)::BIGINT k, (hash(range + 1) % 100000) / 100 v FROM range(${rows})`,
    "FORMAT parquet",
  );

const scriptText = (factor) => `import pandas as pd
from pyspark.sql.functions import pandas_udf

@pandas_udf("double")
def scaled(v: pd.Series) -> pd.Series:
    return v * ${factor}

def centred(group):
    return group.assign(v=group.v - group.v.mean())
`;

/** The time to a peer's first result from the start of its process, and with `warm`, the medians of its later runs. */
async function peer(name, files, warm) {
  const python = pythonProgram(name === "sail" ? "sail" : LIKE_SAIL);
  const began = performance.now();
  const child = spawn(python, [here("udf_peers.py"), name, ...files], {
    env: { ...process.env, ...SPARK_VARIABLES },
    stdio: ["pipe", "pipe", "ignore"],
  });
  const ended = once(child, "exit");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  if ((await lines.next()).value !== "first") throw new Error(`${name} gave no result.`);
  const cold = performance.now() - began;
  child.stdin.end(warm ? "warm\n" : "\n");
  const later = warm ? JSON.parse((await lines.next()).value) : {};
  await ended;
  return { cold, ...Object.fromEntries(Object.entries(later).map(([key, times]) => [key, percentile(times, 0.5)])) };
}

/** The sum of the peaks of a process and its children, in MB, which only Linux tells. */
async function peakOfAll(child) {
  const peaks = new Map();
  const look = (pid) => {
    try {
      peaks.set(pid, Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024);
      for (const each of readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? []) look(each);
    } catch {
      // It has just ended.
    }
  };
  const timer = setInterval(() => look(child.pid), 50);
  const [status] = await once(child, "exit");
  clearInterval(timer);
  if (status !== 0) throw new Error("The command failed.");
  return [...peaks.values()].reduce((sum, peak) => sum + peak, 0);
}

/** As the editor runs them: every row is kept, and the checks that call the function again are on. */
async function warmTimes(dist, interpreter, [file, small, grouped]) {
  const modules = ["engine/udf/runner", "engine/frames/open", "engine/forecast/profile"];
  const { UdfRunner, openFrame, closeAllFrames, resolveProfile } = await loadSources(dist, "udf", modules);
  const runner = new UdfRunner({ interpreter, cwd: dist });
  const profile = resolveProfile([], "UTC");
  const run = async (name, call, frame, rows) => {
    const result = await runner.run({ function: { file, name }, call, profile, withArguments: true }, { frame });
    if (result.rows !== rows) throw new Error(`${name} gave ${JSON.stringify(result)}`);
    runner.release(result);
  };
  try {
    const [few, many] = [await openFrame(small), await openFrame(grouped)];
    let factor = 7;
    const edit = () => {
      writeFileSync(file, scriptText(factor++));
      return timed(() => run("scaled", { args: ["v"] }, few, 1000));
    };
    const group = () => timed(() => run("centred", { keys: ["k"], returns: "k long, v double" }, many, 1_000_000));
    await edit();
    const [again] = await medians(21, edit);
    await medians(2, group);
    return { again, groups: (await medians(5, group))[0] };
  } finally {
    await Promise.all([runner.close(), closeAllFrames()]);
  }
}

export default async function ({ dist, report }) {
  const python = pythonProgram(LIKE_SAIL);
  const script = join(dist, "functions.py");
  writeFileSync(script, scriptText(7));
  const files = [script, table(1000), table(1_000_000)];
  const command = (source) => [
    join(dist, "cli.js"),
    "udf",
    `${script}:scaled`,
    "--on",
    source,
    "--args",
    "v",
    "--python",
    python,
    "--json",
  ];

  const [cold, sailCold, pandasCold] = await medians(
    5,
    () => timed(() => execFileSync(process.execPath, command(files[1]))),
    async () => (await peer("sail", files)).cold,
    async () => (await peer("pandas", files)).cold,
  );
  const ours = { cold, ...(await warmTimes(dist, python, files)) };
  const peers = {
    Sail: { ...(await peer("sail", files, true)), cold: sailCold },
    Spark: await peer("spark", files, true),
    pandas: { ...(await peer("pandas", files, true)), cold: pandasCold },
  };
  const figures = [
    ["cold", "first result, from a cold start", { mostRatio: 1 }],
    ["again", "again after an edit, 1,000 rows", { most: 50 }],
    ["groups", "1M rows in 1,000 groups, warm", { mostRatio: 0.7 }],
  ];
  for (const [key, name, goal] of figures) {
    for (const [peerName, times] of Object.entries(peers)) {
      report({
        name,
        value: ours[key],
        peer: { name: peerName, value: times[key] },
        goal: peerName === "Sail" ? goal : undefined,
      });
    }
  }

  if (process.platform !== "linux") return;
  const large = [...command(table(100_000_000)), "--out", join(dist, "scaled.parquet")];
  const began = performance.now();
  const peak = await peakOfAll(spawn(process.execPath, large, { stdio: ["ignore", "ignore", "inherit"] }));
  report({ name: "100M rows through a scalar UDF, into a file", value: performance.now() - began });
  report({ name: "its peak memory, all processes together", value: peak, unit: "MB", goal: { most: 1024 } });
}
