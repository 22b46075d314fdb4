import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { namedFrames } from "../../engine/analysis/frames";
import { resolveProfile } from "../../engine/forecast/profile";
import { openFrame } from "../../engine/frames/open";
import { openScript } from "../../engine/live/open";
import { readSource } from "../../engine/server/language/workspace/sources";
import { withWorkspace } from "../../engine/server/language/workspace/workspace";
import type { UdfResult } from "../../engine/udf/types";
import { NEWEST, OLDEST, pythonProgram } from "../setup/python.mjs";
import { CASES, EXAMPLES, FUNCTIONS } from "./cases";
import { HEAD, ownCall, writeOwnCalls } from "./own-calls";
import { disagreements, onRealSpark, withoutSpark } from "./referee";
import { IMPORTS, rowsOf, udfWorkspace } from "./workspace";

const { folder, python, runner, write, run } = udfWorkspace(NEWEST);

const OWN_CALLS = writeOwnCalls(folder);

// The long round runs every case on every version. Here each of the two takes every other one, which covers each kind.
const CHOSEN = {
  [OLDEST]: [...CASES.filter((_, index) => index % 2 === 0), ...OWN_CALLS],
  [NEWEST]: [...CASES.filter((_, index) => index % 2 === 1), ...OWN_CALLS, ...EXAMPLES],
};

describe("real Spark", () => {
  const real = {};
  beforeAll(() =>
    Promise.all(
      Object.entries(CHOSEN).map(async ([environment, cases]) => {
        real[environment] = await onRealSpark(environment, folder, cases);
      }),
    ),
  );

  it.concurrent.each([OLDEST, NEWEST])("in %s gives the same values and failures", async (environment) => {
    const [cases, { verdicts }] = [CHOSEN[environment], real[environment]];
    const ours = await withoutSpark(pythonProgram(environment), folder, cases);
    expect(disagreements(cases, verdicts, ours)).toEqual([]);
    const refused = cases.filter(({ isOwnCall }, index) => isOwnCall && "error" in verdicts[index]);
    expect(refused.map(({ on }) => on)).toEqual([expect.stringContaining(".apply(f)")]);
    expect(verdicts.filter((verdict) => "error" in verdict).length).toBeGreaterThan(8);
    expect(verdicts.filter((verdict) => verdict.rows?.length > 0).length).toBeGreaterThan(30);
  });

  it.each([...new Set(EXAMPLES.map(({ file }) => file))])("runs %s, whose frames are as hover says", async (file) => {
    const setting = { layers: [], root: process.cwd(), ignoredCodes: [] };
    const analysis = await withWorkspace((workspace) => workspace.settled(readSource(file), setting));
    const frames = namedFrames(analysis).filter(({ kind }) => kind === "spark");
    const hovered = frames.map(({ name, columns }) => [name, columns.map((column) => [column.name, column.type])]);
    expect(Object.fromEntries(hovered)).toEqual(real[NEWEST].schemas[file]);
    expect(EXAMPLES.every((_, index) => real[NEWEST].verdicts.at(-1 - index).rows?.length > 0)).toBe(true);
  });
});

describe("Run on Spark", () => {
  const profile = resolveProfile([], "UTC");
  const target = { master: "local[1]", conf: { "spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "1" } };
  let frame: Awaited<ReturnType<typeof openScript>>;
  beforeAll(async () => {
    const text = 'people = spark.read.parquet("people.parquet")';
    frame = await openScript({ interpreter: python, cwd: folder, path: "people.py", name: "people", text, target });
    return () => frame.close();
  });
  const onSpark = async (file, name, call, rest = {}, other = undefined) =>
    (await runner.runOnSpark({ function: { file, name }, call, profile, ...rest }, { frame, other })) as UdfResult;

  it("takes helper modules along, keeps the first rows and counts them all", async () => {
    write("rates.py", "def doubled(s):\n    return s * 2\n");
    const file = write("job.py", `${IMPORTS}from rates import doubled\nf = pandas_udf(lambda s: doubled(s), "int")\n`);
    const result = await onSpark(file, "f", { args: ["team"] }, { keepRows: 2 });
    expect(result).toMatchObject({ rows: 7, columns: [{ name: "<lambda>(team)", spark: "int" }] });
    expect(await rowsOf(result)).toEqual([["4"], ["2"]]);
  });

  it("cogroups with a file", async () => {
    const other = await openFrame(join(folder, "bonuses.parquet"));
    const result = await onSpark(
      FUNCTIONS,
      "both_sides",
      { keys: ["team"], returns: "left int, right int" },
      {},
      other,
    );
    expect((await rowsOf(result)).map(String).sort()).toEqual(["0,1", "1,0", "3,1", "3,2"]);
  });

  it("shows an exception at the user's line", async () => {
    const file = write("job.py", `${IMPORTS}@udf("int")\ndef f(team):\n    return 1 // (team - 3)\n`);
    expect((await onSpark(file, "f", {})).error).toMatchObject({ type: "ZeroDivisionError", file, line: 5 });
  });

  it("takes the code's steps and arguments as a run without Spark does", async () => {
    const steps =
      '.fillna({"age": 1}).replace("Ada", "A\'").withColumn("h", F.hash("id")).where("team < 3").dropna(subset="name")';
    const code = `spark.read.parquet("people.parquet")${steps}.select(f(c("age") / 2.5, "name", F.lit("a\\\\b")))`;
    const file = write("job.py", `${HEAD}${code}`);
    const { call } = await ownCall(file, "f");
    const [there, here] = [await onSpark(file, "f", call), await run(file, "f", call)];
    expect([there.columns, await rowsOf(there)]).toEqual([here.columns, await rowsOf(here)]);
    expect([there.rows > 1, there.skippedSteps]).toEqual([true, []]);
  });

  it("is not needed to keep a Spark frame's partitions", async () => {
    const halves = await frame.derive("result = frame.sparkSession.range(0, 5, 1, 2)");
    const request = { function: { file: FUNCTIONS, name: "partition_of" }, call: {}, profile };
    const result = (await runner.run(request, { frame: halves }).finally(() => halves.close())) as UdfResult;
    expect((await rowsOf(result)).join()).toBe("0,0,1,1,1");
  });

  it("is not needed for a sample of a Spark frame", async () => {
    const request = { function: { file: FUNCTIONS, name: "dog_years" }, call: {}, profile, sampleRows: 2 };
    const result = (await runner.run(request, { frame })) as UdfResult;
    expect([result.sampledRows, await rowsOf(result)]).toEqual([2, [["175"], ["210"]]]);
  });
});

it("a script is stopped inside its call of a UDF, and gives that call's own frame", async () => {
  const text = `${HEAD}def pair(left, right):
    return left
def main(rows):
    "naïve 🙂"; return rows.groupBy("id").cogroup(rows.where(F.hash("n") != 42).groupBy("id")).applyInPandas(pair, "id long")
main(spark.read.parquet("ledger.parquet")).count() / 0
`;
  const path = write("paired.py", text);
  const { ends } = await ownCall(path, "pair");
  const udfCall = { methodEnd: ends.method, side: 1, computed: [] };
  const target = { master: "local[1]", conf: { "spark.ui.enabled": "false" } };
  const interpreter = pythonProgram(OLDEST);
  const frame = await openScript({ interpreter, cwd: folder, path, name: "frame", text, target, udfCall });
  try {
    expect(await frame.rowCount([])).toBe(5);
    // A filter after the UDF keeps the null from it, which is why such a failure is only possible.
    const moved = await frame.derive(`from pyspark.sql import functions as F
rows = frame.sparkSession.read.parquet("ledger.parquet").withColumn("y", F.udf(lambda n: n * 2, "int")("n"))
result = frame.sparkSession.createDataFrame(rows.where("n is not null and y > 0").select("y").collect())`);
    expect(await moved.rowCount([]).finally(() => moved.close())).toBe(3);
  } finally {
    await frame.close();
  }
});
