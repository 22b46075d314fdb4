import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { UdfQuestion } from "../../engine/udf/types";
import { OLDEST } from "../setup/python.mjs";
import { IMPORTS, rowsOf, udfWorkspace } from "./workspace";

const { folder, write, run, tryScript } = udfWorkspace(OLDEST);

/** The first row's team is 2. */
const TIMES = (factor: string) => `@pandas_udf("int")\ndef f(s):\n    return s * ${factor}\n`;
const JOB = 'open("ran", "w")\nraise SystemExit\n';
const first = async (result) => (await rowsOf(await result))[0][0];
const indented = (text: string) => text.replace(/^(?=.)/gm, "    ");

describe("only what the function needs is loaded", () => {
  it.each([
    ["imports that are missing", `import not_installed, math\n${TIMES("math.floor(3.5)")}`],
    ["constants built on each other", `A = 1\nB = {k: A + 2 for k in "xy"}\nA = 9\n${TIMES('B["x"]')}`],
    ["a constant that comes later", `${TIMES("LATE")}LATE = 3\n`],
    ["the value at its first use", `N = 3\n${TIMES("N")}df.select(f("a"))\nN = 4\n`],
    [
      "changes in place",
      `T = {}\nT["a"] = 1\nfor k in "bc":\n    T[k] = 1\nT.update(d=0)\n${TIMES("sum(T.values())")}`,
    ],
    ["a change through another name", `T = {"n": 1}\nsame = T\nsame["n"] = 3\n${TIMES('T["n"]')}`],
    ["a change of what another name holds", `T = [1]\nALL = {"t": T}\nT[0] = 3\n${TIMES('ALL["t"][0]')}`],
    [
      "a change through a part",
      `T = {"a": {"n": [1]}}\na = T["a"]\nn = a.get("n")\nn.append(2)\n${TIMES('sum(T["a"]["n"])')}`,
    ],
    [
      "a change through a loop's variable",
      `T = {"a": [1]}\nfor key, each in T.items():\n    each[0] = 3\n${TIMES('T["a"][0]')}`,
    ],
    [
      "no change of a copy, a holder or a name that is bound anew",
      `T = [3]\na = T[:]\nb = {"t": T}\nc = T\nc = {}\na[0] = b["f"] = c["f"] = open("ran", "w")\n${TIMES("T[0]")}`,
    ],
    ["a function that sets a global", `N = 0\ndef setup():\n    global N\n    N = 3\nsetup()\n${TIMES("N")}`],
    ["a function that fills its argument", `T = []\ndef fill(t):\n    t.append(3)\nfill(T)\n${TIMES("T[0]")}`],
    [
      "a registry of decorated functions",
      `R = {}\ndef rule(name):\n    def add(g):\n        R[name] = g\n        return g\n    return add\n@rule("a")\ndef three():\n    return 3\n${TIMES('R["a"]()')}`,
    ],
    [
      "a dataclass",
      `from dataclasses import dataclass\n@dataclass\nclass C:\n    n: int = 3\nc = C()\n${TIMES("c.n")}`,
    ],
    ["a fallback import", `try:\n    import not_installed\n    N = 1\nexcept ImportError:\n    N = 3\n${TIMES("N")}`],
    ["a fallback after a check", `try:\n    float("x")\n    N = 1\nexcept ValueError:\n    N = 3\n${TIMES("N")}`],
    [
      "a file whose first line is skipped",
      `with open(__file__) as file:\n    next(file)\n    N = file.readline().index("m")\n${TIMES("N")}`,
    ],
    ["a factory", 'def make(n):\n    return pandas_udf(lambda s: s * n, "int")\nf = make(3)\n'],
    ["a cached helper", `import functools\n@functools.lru_cache\ndef n():\n    return 3\n${TIMES("n()")}`],
    ["a broadcast", `spark = start()\nB = spark.sparkContext.broadcast({"n": 3})\n${TIMES('B.value["n"]')}`],
    ["a context by another name", `ctx = start().sparkContext\nB = ctx.broadcast(3)\n${TIMES("B.value")}`],
    [
      "a model that only the executors load",
      "from pyspark.ml.functions import predict_batch_udf\nfrom pyspark.sql.types import LongType\ndef load():\n    open(__file__)\n    return lambda x: x * 3\nf = predict_batch_udf(load, return_type=LongType(), batch_size=2)\n",
    ],
    ["a registered function", 'spark = start()\nf = spark.udf.register("triple", lambda x: x * 3, "int")\n'],
    ["a star import", `from pyspark.sql.types import *\nf = udf(lambda x: x * 3, IntegerType())\n`],
    [
      "hints as text",
      'import typing as t\n@pandas_udf("int")\ndef f(b: "t.Iterator[pd.Series]") -> "t.Iterator[pd.Series]":\n    return (s * 3 for s in b)\n',
    ],
    [
      "the main guard, where nothing else defines it",
      `N = 3\n${TIMES("N * M")}if __name__ == "__main__":\n    M = 1\n    N = 5\n${indented(JOB)}`,
    ],
    [
      "the main guard, where it applies the function",
      `import logging\nlog = logging.getLogger()\nN = 5\n${TIMES("(log and N)")}if __name__ == "__main__":\n${indented(`${JOB}N = 3\nlog.setLevel(open("ran", "w"))\ndf.select(f("a"))\n`)}`,
    ],
    ["the main guard, for a placeholder", `N = None\n${TIMES("N")}if __name__ == "__main__":\n    N = 3\n`],
    ["a session's block", `with builder.getOrCreate() as spark:\n${indented(`${JOB}N = 3\n${TIMES("N")}`)}`],
    [
      "a variable of the environment",
      `from os import environ, getenv\nenviron["N"] = "3"\n${TIMES('int(getenv("N"))')}`,
    ],
    [
      "a function inside main()",
      `def main(spark, n=3):\n${indented(`${JOB}m = n\n${TIMES("m")}return f`)}\nmain(start())\n`,
    ],
    ["a job inside try", `try:\n${indented(`${JOB}N = 3\n${TIMES("N")}`)}finally:\n    open("ran", "w")\n`],
    [
      "a logger that the job uses too",
      `import logging\nlog = logging.getLogger()\nlog.info(open("ran", "w"))\n${TIMES("(3 if log else 0)")}`,
    ],
    ["a notebook's magics", `%pip install x\n${TIMES("3")}`],
  ])("%s", async (_, text) => {
    expect(await first(tryScript(`${JOB}${text}${JOB}`))).toBe("6");
    expect(existsSync(join(folder, "ran"))).toBe(false);
  });

  it("finds helper modules beside the script, in its package and on a path that it adds, and sees their edits", async () => {
    write("pkg/__init__.py", "");
    write("pkg/near.py", "def one():\n    return 1\n");
    write("lib/far.py", "TWO = 2\n");
    const imports =
      'import os, sys\nsys.path.append(os.path.join(os.path.dirname(__file__), "..", "lib"))\nimport far\n';
    const file = write(
      "pkg/job.py",
      `${IMPORTS}${imports}from .near import one\nONE = one()\n${TIMES("(ONE + far.TWO)")}`,
    );
    expect(await first(run(file, "f", { args: ["team"] }))).toBe("6");
    write("lib/far.py", "TWO = 3\n");
    expect(await first(run(file, "f", { args: ["team"] }))).toBe("8");
  });

  it("finds a module that is added to the context, wherever the last run went", async () => {
    write("added/extra.py", "N = 3\n");
    const text = `import os\nsc.addPyFile("added/extra.py")\nimport extra\n${TIMES('(os.chdir("added") or extra.N)')}`;
    for (const _ of [1, 2])
      expect(await first(tryScript(text, undefined, { recheck: false, on: "bonuses.parquet" }))).toBe("3");
  });

  it("runs a UDF that a helper module defines, and a static method", async () => {
    write("shared.py", IMPORTS + TIMES("3"));
    expect(await first(tryScript("from shared import f\n"))).toBe("6");
    const file = write("job.py", `${IMPORTS}class Rules:\n    @staticmethod\n${indented(TIMES("3"))}`);
    expect(await first(run(file, "Rules.f", { args: ["team"] }))).toBe("6");
  });
});

describe("what is computed", () => {
  const FITTED = 'def fit():\n    open("fits", "a").write("x")\n    return 3\nprint("job")\nN = fit()\nM = N + 0\n';
  const ask = async (text) => (await tryScript(text)) as unknown as UdfQuestion;

  it("is asked about, run once it is agreed to, and kept until those lines change", async () => {
    const question = await ask(FITTED + TIMES("M"));
    expect(question).toMatchObject({ outcome: "confirm", lines: [{ first: 7, text: "N = fit()" }, { first: 8 }] });
    expect(existsSync(join(folder, "fits"))).toBe(false);
    const agreed = (text) => tryScript(text, undefined, { confirmed: question.token });
    expect(await first(agreed(FITTED + TIMES("M")))).toBe("6");
    expect(await first(agreed(`\n${FITTED}${TIMES("M * 2")}`))).toBe("12");
    expect(readFileSync(join(folder, "fits"), "utf8")).toBe("x");
    expect((await agreed(FITTED.replace("return 3", "return 4") + TIMES("M"))).outcome).toBe("confirm");
  });

  it.each([
    ["a file that is written", 'with open("c.txt", "w") as file:\n    print(1)\n    N = file.write("")\n', [3, 5]],
    ["a model that is fitted in place", "import lib\nN = lib.Model()\nN.fit([1])\nN.save()\n", [5]],
    [
      "no use of a frame that leaves it as it is",
      'import lib\ndf = lib.sql()\ndf.sort("a").write.save()\nN = df.count()\n',
      [4, 6],
    ],
    [
      "a global that main() gives its value",
      'N = None\ndef main():\n    global N\n    N = open("n", "w")\nif __name__ == "__main__":\n    main()\n',
      [8],
    ],
    ["a helper that fits", "from trainer import load\nN = load()\n", [4]],
    ["a helper that starts Spark as it is imported", "from session import N\n", [3]],
  ])("includes %s", async (_, text, lines) => {
    write("trainer.py", "import lib\ndef load():\n    return lib.Model().fit([1])\n");
    write("session.py", "from pyspark.sql import SparkSession\nN = SparkSession.builder.getOrCreate()\n");
    expect((await ask(text + TIMES("N"))).lines.map((line) => line.first)).toEqual(lines);
  });
});

describe("a type that is given for a computed one", () => {
  const FRAME = 'import lib\ndf = lib.sql()\nTYPE = df.schema["a"].dataType\n';
  const call = { args: ["team"], declared: "bigint" };

  it.each([
    "@pandas_udf(TYPE)\ndef f(s):\n    return s\n",
    "@udf(returnType=TYPE)\ndef f(n):\n    return n\n",
    "f = udf(lambda n: n, TYPE)\n",
  ])("spares its lines: %j", async (text) => {
    expect(await tryScript(FRAME + text, call)).toMatchObject({ rows: 7, columns: [{ spark: "bigint" }] });
  });

  it("leaves a type alone that needs none", async () => {
    const text = `N = len(open(__file__).name)\n${TIMES("N")}`;
    expect((await tryScript(text, call, { confirmed: true })).columns).toMatchObject([{ spark: "int" }]);
  });
});

describe("a function that cannot be loaded", () => {
  it("prints no trace of PySpark's where it cannot be pickled", async () => {
    let printed = "";
    const text = `import threading\nLOCK = threading.Lock()\n${TIMES("LOCK.locked()")}`;
    const { error } = await tryScript(text, undefined, { work: { onPrint: (more) => (printed += more) } });
    expect([error.type, printed]).toEqual(["PicklingError", ""]);
  });

  it("is a bad call where it is a method with no object", async () => {
    const file = write("job.py", "class Job:\n    def f(self, group):\n        return group\n");
    await expect(run(file, "Job.f", { keys: ["team"], returns: "a int" })).rejects.toThrow("needs an instance");
  });

  it.each([
    [`import not_installed\n${TIMES("not_installed.N")}`, "ModuleNotFoundError", 3],
    ['\n@pandas_udf("integr")\ndef f(s):\n    return s\n', "ParseException", 4],
    ["def f(:\n", "SyntaxError", 3],
  ])("fails at its line: %s", async (text, type, line) => {
    expect((await tryScript(text)).error).toMatchObject({ stage: "load", type, line });
  });

  it.each([
    ["g = 1\n", /defines no function "f"/],
    ["f = 1\n", /is not a function: its type is int/],
    ["def f(x):\n    return x\n", /Give the schema of its result/],
    [`def make(n):\n${indented(TIMES("n"))}`, /"n", a parameter of make\(\)/],
  ])("is a bad call: %s", (text, message) => expect(tryScript(text)).rejects.toThrow(message));
});
