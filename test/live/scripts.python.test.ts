import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { openInCluster, openScript } from "../../engine/live/open";
import { commandLine, isRunning } from "../cli/run";
import { workspace } from "../frames/helpers";
import { OLDEST, pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";
import { closedPort } from "./ports";

const { write, place } = workspace();
const cli = commandLine(SPARK_VARIABLES);
const python = pythonProgram(OLDEST);
/** It has no PySpark. */
const bare = pythonProgram("tools");

let scripts = 0;
const script = (text: string) => write(`script${++scripts}.py`, text);
const run = (command: string, source: string, ...flags: string[]) =>
  cli.run(command, source, "--json", "--python", python, ...flags);

/** pyarrow is quick to import, and a table's only column says which assignment made it. */
const PRELUDE =
  "import contextlib, sys, pyarrow as pa\ndef made(mark): return pa.Table.from_batches([], pa.schema([(mark, pa.int8())]))\n";

async function reached(text: string, line?: number) {
  const frame = await openScript({
    interpreter: python,
    path: script(PRELUDE + text),
    name: "df",
    line: line && line + 2,
  });
  await frame.close();
  return frame.columns[0].name;
}

beforeAll(() => symlinkSync(join(process.cwd(), "engine", "python"), join(dirname(cli.script), "python"), "junction"));

describe("a script runs as far as", () => {
  test.each([
    ["its last assignment", 'df = made("no")\nn, df = 1, made("yes")\ndef f():\n  df = made("no")\nsys.exit(1)'],
    [
      "the branch that is taken",
      'if __name__ == "__main__":\n  df = made("yes")\n  sys.exit(1)\nelse:\n  df = made("no")',
    ],
    ["past a branch that is not", 'df = made("yes")\nif df is None:\n  df = made("no")\nsys.exit(1)'],
    ["the end of a loop", 'for mark in ["no", "yes"]:\n  df = made(mark)\nsys.exit(1)'],
    ["before `finally`", 'try:\n  with contextlib.nullcontext():\n    df = made("yes")\nfinally:\n  sys.exit(1)'],
    ["the `else` of a `try`", 'try:\n  df = made("no")\nexcept OSError:\n  pass\nelse:\n  df = made("yes")'],
    ["its end, for a global", 'def main():\n  global df\n  df = made("yes")\nmain()'],
  ])("%s", async (_, text) => expect(await reached(text)).toBe("yes"));

  test.each([
    ["a statement in a function", 'def f():\n  df = made(\n    "yes")\n  df = made("no")\nf()', 3],
    ["just before one that only uses the frame", 'df = made("yes")\nsys.exit(df)', 2],
    ["a function's parameter", 'def f(df):\n  df = made("no")\nf(made("yes"))', 1],
  ])("%s at the cursor", async (_, text, line) => expect(await reached(text, line)).toBe("yes"));
});

describe("script.py:NAME", () => {
  const noisy = script(`import os, subprocess, sys, threading, time
os.environ["TZ"] = "Asia/Tokyo"
from helper import pd
print("{not json"); os.write(1, b"1 {}\\n"); print("warning", file=sys.stderr); sys.stdin.read()
threading.Thread(target=time.sleep, args=[600]).start()
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
pdf = pd.DataFrame({"id": pd.array([2**53 + 1, None], "Int64"), "child": child.pid, 3: [0.5, None]}, index=["a", "b"])
pdf["later"] = 1
from pyspark.sql import SparkSession
spark = SparkSession.builder.config("spark.sql.ansi.enabled", "true").getOrCreate()
`);
  write("helper.py", "import pandas as pd");

  test("head gives the rows alone, whatever the script prints, and leaves no process", () => {
    const { status, stdout, stderr } = run("head", `${noisy}:pdf`, "--sort", "index:desc");
    expect([status, stderr]).toEqual([0, ""]);
    const document = JSON.parse(stdout);
    const child = document.rows[0][1];
    expect(document).toMatchObject({
      columns: ["id", "child", "3"],
      rows: [
        [null, child, "NaN"],
        ["9007199254740993", child, "0.5"],
      ],
      missing: [
        ["NA", null, "NaN"],
        [null, null, null],
      ],
      index: { columns: ["index"], rows: [["b"], ["a"]] },
      notices: [{ code: "later-lines-not-run", message: expect.stringContaining("Line 8") }],
    });
    expect(isRunning(Number(child))).toBe(false);
  });

  test("inspect takes a pandas frame to Spark, under the profile of the interpreter and the code, unless a flag says otherwise", () => {
    const report = JSON.parse(run("inspect", `${noisy}:pdf`).stdout);
    expect(report).toMatchObject({
      to: "spark",
      rows: 2,
      partitions: 1,
      profile: { spark: "3.5", pandas: 2, arrow: false, ansi: true, driverZone: "Asia/Tokyo" },
    });
    expect(report.findings.map(({ code }) => code)).toEqual(
      expect.arrayContaining(["index-dropped", "integer-precision-lost"]),
    );
    const { profile, columns } = JSON.parse(
      run("inspect", `${noisy}:pdf`, "--spark", "4.3", "--driver-tz", "UTC").stdout,
    );
    expect([profile.arrow, profile.sessionZone, columns[0].spark]).toEqual([true, "UTC", "bigint"]);
  });

  test.each([
    ["raises", 'print("x")\ndf = {}["a\\nb"]', /failed at line 2 with KeyError/],
    ["exits", "import sys\nsys.exit(3)\ndf = 1", /exited at line 2 with status 3/],
    ["dies", "import os\nos._exit(7)\ndf = 1", /ended with status 7/],
    ["is no Python", "df = (", /not valid Python at line 1/],
    ["never assigns the name", "print(1 / 0)", /no top-level assignment to df/],
    ["assigns no frame", "df = [1]", /of type list, not a pandas, Arrow or Spark frame/],
    ["lacks a package", "import no_such_package\ndf = 1", /has no module no_such_package\. Install/],
  ])("a script that %s gives one line and status 2", (_, text, cause) => {
    const path = script(text);
    const { status, stdout, stderr } = run("head", `${path}:df`);
    expect([status, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
    expect(stderr).toContain(path);
    expect(stderr).toMatch(cause);
  });

  test("so do a missing script, name or interpreter", () => {
    expect(run("head", `${place("absent.py")}:df`).stderr).toMatch(/absent\.py: there is no such file/);
    expect(run("head", noisy).stderr).toContain(`as in ${noisy}:df`);
    expect(run("head", `${noisy}:pdf`, "--python", place("nowhere")).stderr).toContain(
      "There is no Python interpreter",
    );
    expect(run("head", `${noisy}:pdf`, "--python", noisy).stderr).toContain("could not be started");
  });

  test.each(["SIGINT", "SIGKILL"])("a script that hangs ends with the command, at %s", async (signal) => {
    const idFile = place(`${signal}.id`);
    const path = script(
      `import os, time\nopen(${JSON.stringify(idFile)}, "w").write(str(os.getpid()))\ntime.sleep(600)\ndf = 1`,
    );
    const command = spawn(process.execPath, [cli.script, "head", `${path}:df`, "--python", python], { env: cli.env });
    const id = await vi.waitUntil(() => existsSync(idFile) && Number(readFileSync(idFile, "utf8")), 30_000);
    command.kill(signal);
    await once(command, "exit");
    await expect.poll(() => isRunning(id), { timeout: 10_000 }).toBe(false);
  });
});

describe("Spark that cannot be had", () => {
  const read = { table: "orders" };

  test("for want of Java or PySpark", async () => {
    const path = script(
      `import os\nos.environ["JAVA_HOME"] = "/no/java"\nfrom pyspark.sql import SparkSession\ndf = SparkSession.builder.getOrCreate()`,
    );
    await expect(openScript({ interpreter: python, path, name: "df" })).rejects.toMatchObject({ fault: "no-java" });
    await expect(openInCluster({ interpreter: bare, target: { conf: {} }, read })).rejects.toMatchObject({
      fault: "missing-package",
    });
  });

  test("at a master that does not answer", async () => {
    const target = { master: `spark://127.0.0.1:${await closedPort()}`, conf: {} };
    await expect(openInCluster({ interpreter: python, target, read })).rejects.toMatchObject({ fault: "unreachable" });
  });
});
