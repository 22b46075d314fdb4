import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commandLine } from "../cli/run";
import { workspace } from "../frames/helpers";

const cli = commandLine();
const files = workspace();
const TYPO = 'df = spark.range(1)\ndf.select("idd")\n';

function run(...args: string[]) {
  return spawnSync(process.execPath, [cli.script, ...args], { encoding: "utf8", env: cli.env, cwd: files.folder });
}

function checked(...args: string[]) {
  return JSON.parse(run("check", "--json", ...args).stdout).diagnostics.map(
    ({ line, severity, code }) => `${line} ${severity} ${code}`,
  );
}

function notebook(...cells: [string, string][]) {
  return JSON.stringify({ cells: cells.map(([cell_type, text]) => ({ cell_type, source: text.split(/(?<=\n)/) })) });
}

describe("schema", () => {
  test("lists each assignment, with real files found from the script or the workspace", async () => {
    await files.parquet("data/orders.parquet", "SELECT 1::BIGINT AS id, 'x' AS zone");
    files.write("jobs/beside.csv", "n,s\n1,a\n");
    files.write(
      "jobs/job.py",
      `from pathlib import Path
import pandas as pd
orders = (spark.read
    .parquet("data/orders.parquet").withColumn("score", mystery("id")))
near = pd.read_csv(Path(__file__).parent / "beside.csv")
far = spark.table("t")
count = 3
api = spark.read.csv("beside.csv", header=True).pandas_api()`,
    );
    const { status, stdout } = run("schema", "jobs/job.py", "--json", "--pandas", "2");
    const columns = (text) =>
      text.split(", ").map((each) => ({ name: each.split(" ")[0], type: each.split(" ")[1] ?? null }));
    expect(status).toBe(0);
    expect(JSON.parse(stdout).frames).toEqual([
      { line: 3, name: "orders", kind: "spark", complete: true, columns: columns("id bigint, zone string, score") },
      { line: 5, name: "near", kind: "pandas", complete: true, columns: columns("n int64, s object") },
      { line: 6, name: "far", kind: "spark", complete: false, columns: [] },
      { line: 8, name: "api", kind: "pandas-on-spark", complete: true, columns: columns("n object, s object") },
    ]);
    expect(run("schema", "jobs/job.py").stdout).toContain("orders  (spark, line 3)\n  id     bigint");
  });
});

describe("check", () => {
  test("exits with 1 for an error alone, and counts columns in characters", () => {
    files.write("typo.py", '\uFEFFdf = spark.range(1)\r\n"😀"; df.select("idd")\r\n');
    const { status, stdout } = run("check", "typo.py", "--json");
    expect(status).toBe(1);
    expect(JSON.parse(stdout).diagnostics).toEqual([
      {
        path: "typo.py",
        line: 2,
        column: 17,
        code: "unknown-column",
        severity: "error",
        message: expect.stringContaining('Did you mean "id"?'),
      },
    ]);
    expect(run("check", "typo.py").stdout).toMatch(
      /^typo\.py:2:17: error: .* \[unknown-column\]\n1 error in 1 file\.\n$/,
    );
    expect(run("check", "typo.py", "--ignore", "arrow-off,unknown-column").status).toBe(0);
    files.write("large.py", "spark.range(2000).toPandas()");
    expect(run("check", "large.py", "--max-rows", "1000")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("over-row-limit"),
    });
  });

  test("walks folders and notebooks, and passes over environments and stray files", () => {
    files.write("tree/a/job.py", TYPO);
    files.write("tree/env/pyvenv.cfg", "");
    for (const name of ["env/x.py", ".ipynb_checkpoints/x.py"]) files.write(`tree/${name}`, TYPO);
    files.write("tree/bad.ipynb", "{");
    files.write(
      "tree/book.ipynb",
      notebook(
        ["markdown", "df = 1"],
        ["code", "%%time\ndf = spark.range(1)\nx = '''"],
        ["code", "%%sql\ndf = 1"],
        ["code", '!ls\ndf.select("idd")'],
      ),
    );
    const { diagnostics, skipped } = JSON.parse(run("check", "tree", "--json").stdout);
    expect(diagnostics.map(({ path, cell, line }) => [path, cell, line])).toEqual([
      [join("tree", "a", "job.py"), undefined, 2],
      [join("tree", "book.ipynb"), 4, 2],
    ]);
    expect(skipped).toEqual([expect.stringContaining("bad.ipynb")]);
  });

  test("takes facts from the whole of a real file, for as long as they hold", async () => {
    await files.parquet(
      "late.parquet",
      "SELECT range AS n, if(range = 5000, NULL, 9007199254740993) AS id FROM range(6000)",
    );
    files.write("zips.csv", "zip,n\n00501,1\n");
    files.write(
      "facts.py",
      `import pandas as pd
df = spark.read.parquet("late.parquet")
df.toPandas()
df.select("n").toPandas()
df.fillna(0).toPandas()
pd.read_csv("zips.csv")
pd.read_csv("zips.csv", dtype={"zip": str})
pd.read_csv("zips.csv", usecols=["n"])
spark.createDataFrame(pd.read_csv("zips.csv", usecols=["n"]))
spark.range(1).write.parquet("late.parquet")
spark.read.parquet("late.parquet").select("other")`,
    );
    expect(checked("facts.py")).toEqual(["3 warning integer-precision-lost", "6 warning leading-zeros-lost"]);
  });

  test("a large file that goes through pandas is a warning", () => {
    files.write("big.csv", `n\n${"1234567\n".repeat(150_000)}`);
    files.write("through.py", 'import pandas as pd\nspark.createDataFrame(pd.read_csv("big.csv"))');
    expect(checked("through.py")).toEqual([]);
    expect(checked("through.py", "--max-spark-mb", "1")).toContain("2 warning read-through-pandas");
  });

  test("a data file that is damaged or absent raises nothing", () => {
    files.write("torn.parquet", "PAR1 and no more");
    files.write(
      "torn.py",
      'spark.read.parquet("torn.parquet").select("a")\nspark.read.json("absent.json").select("a")',
    );
    expect(checked("torn.py")).toEqual([]);
  });

  test("loads DuckDB only when a file is read", () => {
    const hook = files.write(
      "hook.cjs",
      'process.on("exit", () => console.error(Object.keys(require.cache).some((name) => /duckdb/.test(name))))',
    );
    const loads = (text) =>
      spawnSync(process.execPath, ["-r", hook, cli.script, "check", files.write("loads.py", text)], {
        encoding: "utf8",
      }).stderr.trim();
    files.write("some.csv", "a\n1\n");
    expect([loads('spark.read.csv("absent.csv")'), loads('spark.read.csv("some.csv")')]).toEqual(["false", "true"]);
  });
});

test.each([
  ["check", "absent.py", "there is no such file"],
  ["schema", ".", "it is a folder"],
  ["check", "binary.py", "not Python source"],
  ["schema", "list.ipynb", "not a Jupyter notebook"],
])("%s %s fails with one line", (command, path, cause) => {
  files.write("binary.py", "\0\0");
  files.write("list.ipynb", "[]");
  const { status, stdout, stderr } = run(command, path, "--json");
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(new RegExp(`^framelens: Cannot read ${path}: .*${cause}.*\n$`));
});
