import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { commandLine, isRunning } from "./cli/run";
import { workspace } from "./frames/helpers";
import { OLDEST, pythonProgram } from "./setup/python.mjs";

const cli = commandLine();
const { write, place } = workspace();

beforeAll(() => cpSync("engine/python", join(dirname(cli.script), "python"), { recursive: true }));

/** Its children are a plain one, one in a session of its own, and one that has no environment either. */
const job = (ids, end) => `
import os, re, subprocess, sys, time
def start():
    ways = [{}, {"start_new_session": True}, {"start_new_session": True, "env": {}}]
    children = [subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"], **way) for way in ways]
    with open(${JSON.stringify(ids)}, "w") as file:
        print(os.getpid(), *(child.pid for child in children), file=file)
    ${end}
def f(frames):
    yield start()
df = start()
`;
const HOLDS_THE_GIL = 're.match("(a+)+$", "a" * 34 + "b")';
const udf = (path) => ["udf", `${path}:f`, "--on", write("a.csv", "a\n1\n"), "--returns", "a int"];

test.each([
  ["a UDF that is stuck in C code", udf, HOLDS_THE_GIL],
  ["a UDF that waits", udf, "time.sleep(60)"],
  ["a script that is stuck in C code", (path) => ["head", `${path}:df`], HOLDS_THE_GIL],
])("%s ends with a command that is killed, and so does all that it started", async (name, argsOf, end) => {
  const file = place(`${name}.ids`);
  const args = [cli.script, ...argsOf(write("job.py", job(file, end))), "--python", pythonProgram(OLDEST)];
  const command = spawn(process.execPath, args, { env: cli.env });
  const text = await vi.waitUntil(() => existsSync(file) && readFileSync(file, "utf8"), 30_000);
  const ids = text.split(" ").map(Number);
  expect(ids.map(isRunning)).toEqual([true, true, true, true]);
  command.kill("SIGKILL");
  await once(command, "exit");
  await expect.poll(() => ids.filter(isRunning), { timeout: 10_000 }).toEqual([]);
});
