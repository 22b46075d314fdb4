import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { UdfRunner } from "../../engine/udf/runner";
import { NEWEST } from "../setup/python.mjs";
import { FUNCTIONS } from "./cases";
import { rowsOf, udfWorkspace } from "./workspace";

const GROUPING_BYTES = 1_000_000;
const { folder, run, tryScript } = udfWorkspace(NEWEST, {
  workers: 2,
  memoryLimit: 600e6,
  groupingBytes: GROUPING_BYTES,
});

const scalar = (body: string, type = "bigint") => `@pandas_udf("${type}")\ndef f(s):\n    ${body}\n`;
const UNSAFE = { settings: { safeCasts: false } };
const LONG = { on: "long.parquet" };
const brief = ({ findings }) =>
  findings.map(({ code, column, rows, example }) => [code, column, rows, example?.before, example?.after]);

describe("findings", () => {
  it.each([
    ["same", { args: ["id"] }, {}, [["integer-precision-lost", "id", 1, "9007199254740993", "9007199254740992"]]],
    ["long_dog_years", {}, {}, [["integer-overflow", "long_dog_years(age)", null, "2800000000", "-1494967296"]]],
    ["halved", {}, UNSAFE, [["fraction-cut", "halved(age)", 4, "12.5", "12"]]],
    ["halved", {}, {}, [["udf-result-mismatch", null, null, undefined, undefined]]],
    ["too_short", {}, {}, [["udf-result-mismatch", null, null, undefined, undefined]]],
    [
      "rolling_mean",
      { args: ["team"] },
      {},
      [["batch-dependent-result", "rolling_mean(team)", null, "1.6666666666666667", "null"]],
    ],
    ["ratio", { args: ["team", "score"] }, {}, [["nan-null-merged", "score", 2, "NaN", "null"]]],
    [
      "an_hour_later",
      { args: ["instant"] },
      { on: "types.parquet", settings: { sessionZone: "America/Chicago" } },
      [["instants-merged", "instant", 1, "2023-11-05T06:15:00Z", "2023-11-05T01:15:00"]],
    ],
    [
      "centred",
      { keys: ["team"], returns: "team int, age int" },
      UNSAFE,
      [["fraction-cut", "age", 3, "-13.333333333333336", "-13"]],
    ],
    [
      "group_size",
      { keys: ["team"], returns: "size long" },
      { settings: { maxPandasRows: 2 } },
      [["group-too-large", null, 3, undefined, undefined]],
    ],
    [
      "same",
      { args: ["zip"] },
      { on: "sales.csv" },
      [
        ["leading-zeros-lost", "zip", 1, "00501", "501"],
        ["integer-becomes-float", "zip", 3, "501", "501.0"],
      ],
    ],
  ])("%s %j", async (name, call, extra, expected) => {
    expect(brief(await run(FUNCTIONS, name, call, extra))).toEqual(expected);
  });

  it("sees a wrap on the way out, and a plain UDF's value that becomes null", async () => {
    const wrapped = await tryScript(scalar('return s.astype("int64") * 7', "int"), { args: ["age"] }, UNSAFE);
    expect(brief(wrapped)).toEqual([["integer-overflow", "f(age)", 1, "2800000000", "-1494967296"]]);
    const nulled = await tryScript('f = udf(lambda x: x, "double", useArrow=False)\n');
    expect(brief(nulled)).toEqual([["udf-result-mismatch", "<lambda>(team)", 7, "2", "null"]]);
  });

  it.each([
    ["arithmetic on each value", scalar("return s * 0.1 + 1", "double"), { args: ["team"] }],
    [
      "random numbers",
      `import numpy as np\n${scalar("return s + np.random.rand(len(s))", "double")}`,
      { args: ["team"] },
    ],
    [
      "a sort within each batch",
      'def f(frames):\n    for each in frames:\n        yield each[["team"]].sort_values("team")\n',
      { returns: "team int" },
    ],
    [
      "integers that arrive as Int64",
      "def f(frames):\n    return frames\n",
      { args: ["id", "name"], kind: "mapInPandas", returns: "id long" },
    ],
  ])("has none for %s", async (_, text, call) => {
    expect(await tryScript(text, call)).toMatchObject({ outcome: "ok", findings: [] });
  });
});

describe("a run", () => {
  it("puts the arguments beside the result, and counts rows that it does not keep", async () => {
    const result = await run(
      FUNCTIONS,
      "all_at_once",
      { args: ["k"] },
      { ...LONG, withArguments: true, keepRows: 5000 },
    );
    expect(result).toMatchObject({
      rows: 25_000,
      argumentColumns: 1,
      diff: expect.arrayContaining([{ change: "added", path: "all_at_once(k)", type: "bigint" }]),
    });
    const rows = await rowsOf(result);
    expect(rows).toEqual(Array.from({ length: 5000 }, (_, row) => [`${row % 2}`, `${row % 2}`]));
  });

  it("measures each group", async () => {
    const { units } = await tryScript(
      'import time\ndef f(group):\n    time.sleep(0.1 * (group.team[0] == 3))\n    return group[["team"]].head(1)\n',
      { keys: ["team"], returns: "team int" },
    );
    expect(units.map(({ label, rowsIn, rowsOut }) => `${label}: ${rowsIn} ${rowsOut}`)).toEqual([
      "team = 1: 3 1",
      "team = 2: 3 1",
      "team = 3: 1 1",
    ]);
    expect(units[2].milliseconds).toBeGreaterThanOrEqual(100);
    expect(units[0].bytesIn).toBeGreaterThan(units[2].bytesIn);
  });

  it("keeps groups whole and in row order when the frame is too large to hold", async () => {
    const text =
      "def f(key, group):\n    return pd.DataFrame([(key[0], len(group), group.v.is_monotonic_increasing)])\n";
    const rows = await rowsOf(await tryScript(text, { keys: ["k"], returns: "k long, n long, ordered boolean" }, LONG));
    expect(rows.sort()).toEqual([
      ["0", "12500", "true"],
      ["1", "12500", "true"],
    ]);
  });

  it("gives an old grouped map only the columns that its call has", async () => {
    const text = 'f = pandas_udf(lambda group: group, "team int, age int", 201)\n';
    expect(await tryScript(text, { args: ["team", "age"], keys: ["team"] })).toMatchObject({ outcome: "ok", rows: 7 });
  });

  it("takes an undecorated function of a Series for a scalar UDF", async () => {
    const text = "def f(team: pd.Series) -> pd.Series:\n    return team\n";
    expect(await tryScript(text, { returns: "int" })).toMatchObject({ kind: "scalar", rows: 7 });
    await expect(tryScript("f = abs\n", { args: ["team"], returns: "int" })).rejects.toThrow("--kind");
  });

  it("reads CSV columns as the code declares them", async () => {
    const call = { args: ["zip"], inputs: [{ read: { format: "csv", options: { header: "True" } }, steps: [] }] };
    expect((await rowsOf(await tryScript(scalar("return s", "string"), call, { on: "sales.csv" })))[0]).toEqual([
      "00501",
    ]);
  });

  it("streams what is printed, once, and gives each run a fresh function", async () => {
    const text = `import os\nSEEN = []\n${scalar('SEEN.append(1); print("batch", len(SEEN)); return s')}`;
    for (const _ of [1, 2]) {
      let printed = "";
      await tryScript(text, undefined, { work: { onPrint: (more) => (printed += more) } });
      expect(printed).toBe("batch 1\nbatch 2\nbatch 3\n");
    }
  });

  it("has what it writes to a file descriptor cut short, like what it prints", async () => {
    let printed = "";
    const text = scalar('import os; [os.write(1, b"x" * 1000) for _ in range(3000)]; return s');
    const { rows } = await tryScript(text, undefined, { work: { onPrint: (more) => (printed += more) } });
    expect(rows).toBe(7);
    expect(printed.replace(/x{1000000}/g, "")).toMatch(/^(\n\[The rest of the output is left out.\]\n)+$/);
  });
});

describe("a failure", () => {
  it("is at the user's line with its batch, which a plain Python replays", async () => {
    const text = `def check(s):\n    print(len(s), s.iloc[0])\n    return s.astype("int64")\n${scalar("return check(s)")}`;
    const { error } = await tryScript(text, { args: ["n"] }, LONG);
    expect(error).toMatchObject({ stage: "function", type: "IntCastingNaNError", line: 5 });
    expect(error.trace.map((frame) => [frame.function, frame.code])).toEqual([
      ["f", "return check(s)"],
      ["check", 'return s.astype("int64")'],
    ]);
    expect(error.batch).toEqual({ label: "batch 3 of partition 0", rows: 2904, firstRow: 11_096 });
    const { python, program, args, cwd } = error.replay;
    const { stdout, stderr } = spawnSync(python, [program, ...args], { cwd, encoding: "utf8" });
    expect(stdout.trim()).toBe("2904 11096.0");
    expect(stderr).toMatch(/job\.py", line 5[\s\S]*IntCastingNaNError/);
  });

  it("in a function of an iterator is the function's, and not the read's", async () => {
    const text = 'def f(frames):\n    for each in frames:\n        yield each["height"]\n';
    expect((await tryScript(text, { returns: "n int" })).error).toMatchObject({ stage: "function", line: 5 });
  });

  it.each(["C().ids", "C()"])("of %s is Spark's, which counts `self` and so passes the key", async (value) => {
    const text = `class C:\n    def ids(self, group):\n        return group[["id"]]\n    __call__ = ids\nf = ${value}\n`;
    const { error } = await tryScript(text, { keys: ["team"], returns: "id long" });
    expect(error.message).toMatch(/takes 2 positional arguments but 3 were given/);
  });

  it.each([
    ["an exception", "1 / (key != ('g77',))", "function"],
    ["a refused result", "1 + (key == ('g77',)) / 2", "result"],
  ])("names the group of %s among many", async (_, value, stage) => {
    const text = `def f(key, group):\n    return pd.DataFrame({"n": [${value}]})\n`;
    const { error } = await tryScript(text, { keys: ["tag"], returns: "n int" }, { on: "many.parquet" });
    expect(error).toMatchObject({ stage, batch: { label: "tag = 'g77'", rows: 5, firstRow: null } });
  });

  it.each([
    ["a crash", "import ctypes; ctypes.string_at(0)", { stage: "crash", line: 5, batch: { rows: 3 } }],
    ["an exit", "import os; os._exit(3)", { stage: "crash", message: "Python ended with status 3." }],
    ["sys.exit", "raise SystemExit(1)", { stage: "function", type: "SystemExit" }],
    ...(process.platform === "linux"
      ? [["too much memory", 'import time; held = b"x" * 700_000_000; time.sleep(60)', { stage: "memory", line: 5 }]]
      : []),
  ])("by %s is reported, and the next run works", async (_, body, expected) => {
    let printed = "";
    const { error } = await tryScript(scalar(body), undefined, { work: { onPrint: (more) => (printed += more) } });
    expect(error).toMatchObject(expected);
    if (error.stage === "memory") expect(printed).toBe("");
    expect((await tryScript(scalar("return s"))).rows).toBe(7);
  });

  it("does not stop an endless loop from being cancelled", async () => {
    const controller = new AbortController();
    let pid = 0;
    const onPrint = (text: string) => {
      pid = Number(text);
      controller.abort(new Error("cancelled"));
    };
    const endless = tryScript(`import os\n${scalar("print(os.getpid())\n    while True: pass")}`, undefined, {
      work: { signal: controller.signal, onPrint },
    });
    await expect(endless).rejects.toThrow("cancelled");
    expect((await tryScript(scalar("return s"))).rows).toBe(7);
    expect(() => process.kill(pid, 0)).toThrow("ESRCH");
  });

  it("to start Python names the interpreter", async () => {
    const broken = new UdfRunner({ interpreter: process.execPath, cwd: folder });
    await expect(broken.run({} as never, {} as never)).rejects.toThrow(`${process.execPath} did not start`);
    await broken.close();
  });
});
