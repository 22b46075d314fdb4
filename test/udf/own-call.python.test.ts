import { statSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { NEWEST } from "../setup/python.mjs";
import { HEAD, ownCall } from "./own-calls";
import { rowsOf, udfWorkspace } from "./workspace";

// The referee compares the steps that are applied with real Spark. These are the ones that are not, and what is said.

const { write, run, tryScript } = udfWorkspace(NEWEST);
const STRICT = '@F.udf("int")\ndef strict(n):\n    return int(n) * 2\n';

async function runOwn(code: string, name = "strict") {
  const file = write("own.py", `${HEAD}${STRICT}df = spark.read.parquet("ledger.parquet")\n${code}\n`);
  return run(file, name, (await ownCall(file, name)).call, { on: "ledger.parquet" });
}

describe("the steps before a UDF", () => {
  it("keep a null from it, and without them its failure is certain", async () => {
    const dropped = await runOwn('df.dropna(subset="n").select(strict("n"))');
    expect(dropped).toMatchObject({ rows: 5, appliedSteps: ['dropna(subset="n")'], skippedSteps: [] });
    expect(dropped.code).toBe('df.dropna(subset=["n"]).select(strict("n"))');
    expect((await runOwn('df.select(strict("n"))')).error).toMatchObject({ type: "TypeError", certain: true });
  });

  it.each([
    ["df.sample(0.5)", "sample(0.5)"],
    ['df.filter(F.rand() < 0.1).orderBy("id")', 'filter(F.rand() < 0.1); orderBy("id")'],
    ['df.join(spark.table("t"), "id")', 'join(spark.table("t"), "id")'],
    ['df.withColumn("h", F.hash("id")).dropna()', "dropna()"],
    ['df.filter(c("name") > 3)', 'filter(c("name") > 3) (it mixes types'],
    ['df.filter(c("x") > 9)', "keeps a NaN"],
    ['df.filter(c("id") / c("n") > 0)', "divides by zero"],
    ['df.withColumn("id", F.lit(0)).filter(df.id > 2)', "filter(df.id > 2)"],
    ["(df if flag else df.dropna())", "a branch"],
  ])("make a failure doubtful where they need Spark: %s", async (frame, named) => {
    const { error, skippedSteps } = await runOwn(`${frame}.select(strict("n"))`);
    expect(error).toMatchObject({ type: "TypeError", certain: false });
    expect(skippedSteps.join("; ")).toContain(named);
  });

  it.each([
    ['df.withColumn("y", strict("n")).select("y", "n").where("n is not null and y > 0")', false],
    ['df.filter(c("n").isNotNull() & (strict("n") > 0))', false],
    ['df.withColumn("y", strict("n")).where("y > 0")', true],
    ['df.filter(strict("n") > 0)', true],
    ['df.select(strict("n"))\ndf.dropna()', true],
  ])("may include a later filter that Spark moves ahead: %s", async (code, certain) => {
    expect((await runOwn(code)).error).toMatchObject({ type: "TypeError", certain });
  });

  it("pass on columns of every type", async () => {
    const code =
      'spark.read.parquet("types.parquet").filter(F.lit(True)).select(f("numbers", "pair", "counts", "points", "instant", "wall", "blob", "price"))';
    const file = write("own.py", HEAD + code);
    const { call } = await ownCall(file, "f");
    const rows = async (given) => rowsOf(await run(file, "f", given, { on: "types.parquet" }));
    expect(await rows(call)).toEqual(await rows({ args: call.args }));
  });

  it("see a list as it was when it was passed", async () => {
    const code = 'names = ["n"]\nkept = df.dropna(subset=names)\nnames.append("x")\nkept.select(strict("n"))';
    expect((await runOwn(code)).rows).toBe(5);
  });

  it("are followed through the script's own functions", async () => {
    const code = 'def clean(rows):\n    return rows.fillna(4)\ndf.transform(clean).select(strict("n"))';
    expect((await rowsOf(await runOwn(code))).join()).toBe("14,8,0,-14,50,6");
  });

  it("name a read option that is not followed", async () => {
    write("few.csv", "n\n1\n\n2\n");
    const file = write(
      "own.py",
      `${HEAD}${STRICT}spark.read.csv("few.csv", header=True, mode="DROPMALFORMED", nullValue=marker).select(strict("n"))`,
    );
    const result = await run(file, "strict", (await ownCall(file, "strict")).call, { on: "few.csv" });
    expect(result.skippedSteps).toEqual(['option("mode", "DROPMALFORMED")', 'option("nullvalue", …)']);
  });
});

it.each([
  ['df.select(strict(F.hash("n")))', "strict gets hash(n), which only Spark can compute."],
  ['df.select(strict(f("n")))', "strict gets f(n), which"],
  ['df.withColumn("n", F.hash("n")).fillna(0).select(strict("n"))', '"n" from withColumn("n", F.hash("n"))'],
  ['df.groupBy("ok").agg(F.sum("n").alias("n")).select(strict("n"))', '"n" from a query, a grouping'],
  ['df.select(strict(c("id") / c("n")))', "it divides by zero, which raises in ANSI mode"],
  ['df.select(strict(c("name").cast("int")))', "it casts the text 'Ada'"],
])("an argument that needs Spark is refused, and never dropped: %s", async (code, message) => {
  await expect(runOwn(code)).rejects.toMatchObject({ fault: "needs-spark", message: expect.stringContaining(message) });
});

it("counts every call of the function, and makes none for checks that are off", async () => {
  const log = write("calls.log", "");
  const text = `@pandas_udf("int")\ndef f(s: pd.Series) -> pd.Series:\n    open(${JSON.stringify(log)}, "a").write("x")\n    return s\n`;
  const { calls } = await tryScript(text, { args: ["team"] });
  expect([calls.run, calls.checks > 0, statSync(log).size]).toEqual([3, true, calls.run + calls.checks]);
  expect((await tryScript(text, { args: ["team"] }, { recheck: false })).calls).toEqual({ run: 3, checks: 0 });
  expect(statSync(log).size).toBe(calls.run + calls.checks + 3);
});

it("quotes the present line of a syntax error", async () => {
  await tryScript('@udf("int")\ndef f(team):\n    return team\n');
  const { error } = await tryScript('@udf("int")\ndef f(team):\n    return team +\n');
  expect(error).toMatchObject({ type: "SyntaxError", trace: [{ line: 5, code: "return team +" }] });
});

it("gives the script its arguments, and computes a value again when they change", async () => {
  const text = `import argparse
parser = argparse.ArgumentParser()
parser.add_argument("--by", type=int, required=True)
BY = parser.parse_args().by
f = udf(lambda team: BY, "int")
`;
  const by = async (...scriptArguments: string[]) => tryScript(text, undefined, { scriptArguments, confirmed: true });
  expect((await rowsOf(await by("--by", "3")))[0]).toEqual(["3"]);
  expect((await rowsOf(await by("--by", "4")))[0]).toEqual(["4"]);
  expect((await by()).error).toMatchObject({ stage: "load", type: "SystemExit" });
});
