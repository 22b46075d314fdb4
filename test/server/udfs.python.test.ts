import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { CLOSE_UDF_TAB, LIST_UDFS, RUN_UDF, UDF_PRINTED } from "../../engine/protocol";
import { writeRows } from "../editor/write-rows";
import { NEWEST, pythonProgram } from "../setup/python.mjs";
import { useEngine } from "./engine-process";

const startEngine = useEngine();

const SCRIPT = `import os
from pyspark.sql.functions import udf

@udf("string")
def tagged(n):
    return f"{n!r} {os.getpid()}"

@udf("int")
def endless(n):
    print("looping", flush=True)
    while True: pass

numbers = spark.read.parquet("numbers.parquet")
numbers.select(tagged("n"))
numbers.where("n > 1").select(tagged("n"))
numbers.withColumnRenamed("m", "k").select(tagged("k"))
spark.read.csv("numbers.csv", header=True).select(tagged("n"))
`;

async function start(python = pythonProgram(NEWEST)) {
  const engine = await startEngine({ python: { path: python } });
  const [file, parquet] = ["job.py", "numbers.parquet"].map((name) => join(engine.folder, name));
  writeFileSync(file, SCRIPT);
  writeFileSync(join(engine.folder, "numbers.csv"), "n\n7\n");
  await writeRows(parquet, "select 1 as n, 2 as m");
  const run = (name = "tagged", udfTab = 1, token = new CancellationTokenSource().token) => {
    const inputs = [{ kind: "file", path: parquet, options: {} }];
    const params = { udfTab, inputs, function: { file, name }, call: { args: ["n"] }, conf: {} };
    return engine.connection.sendRequest<never>(RUN_UDF, { params }, token);
  };
  return { ...engine, file, parquet, run };
}

test("a call lists its file and steps, and its stamp follows only the code that makes its input", async () => {
  const { connection, file, parquet } = await start();
  const textDocument = { uri: pathToFileURL(file).href, version: 1, languageId: "python", text: SCRIPT };
  await connection.sendNotification("textDocument/didOpen", { textDocument });
  const callsIn = async (text: string, name = "tagged") => {
    textDocument.version++;
    await connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    const { udfs } = await connection.sendRequest<never>(LIST_UDFS, { uri: textDocument.uri });
    return udfs.find((udf) => udf.name === name).calls;
  };
  expect((await callsIn(SCRIPT)).map(({ frames: [frame] }) => frame)).toMatchObject([
    { file: { path: parquet }, steps: [] },
    { file: { path: parquet }, steps: [{ kind: "filter", code: 'where("n > 1")' }] },
    { file: { path: parquet }, steps: [{ kind: "rename", from: "m", to: "k" }], args: ["k"] },
    { file: { read: { format: "csv", options: { header: "True" } } } },
  ]);

  const called = `${SCRIPT}numbers.select(endless("n"))\n`;
  const stampOf = async (text: string) => (await callsIn(text, "endless"))[0].stamp;
  const stamp = await stampOf(called);
  expect(await stampOf(`# note\n${called.replace("while True: pass", "return 1  # done")}print(1)\n`)).toBe(stamp);
  expect(await stampOf(called.replace("numbers.parquet", "others.parquet"))).not.toBe(stamp);
});

test("a UDF tab follows its input, keeps a result for as long as it is shown, and leaves no Python", async () => {
  const { connection, ask, run, parquet } = await start();
  const show = async () => {
    await ask("open", { kind: "udfTab", udfTab: 1, part: "result" });
    const { rows } = await ask("window", { view: { filters: [], sort: [] }, offset: 0, limit: 1, columns: [1] });
    return rows[0][0].split(" ").map(Number);
  };
  const first = await run();
  expect((await show())[0]).toBe(1);
  await writeRows(parquet, "select 50 as n");
  const second = await run();
  expect(existsSync(first.file)).toBe(true);
  const [n, worker] = await show();
  expect([n, existsSync(first.file)]).toEqual([50, false]);

  await ask("close", null);
  await connection.sendRequest(CLOSE_UDF_TAB, { params: { udfTab: 1 } });
  expect(existsSync(second.file)).toBe(false);
  expect(() => process.kill(worker, 0)).toThrow("ESRCH");
  await expect(show()).rejects.toThrow("Run the UDF again");
});

test("an endless loop in one UDF tab holds up no other", async () => {
  const { connection, run } = await start();
  const printed = new Promise((resolve) => connection.onNotification(UDF_PRINTED, resolve));
  const source = new CancellationTokenSource();
  const looping = run("endless", 2, source.token).catch((error) => error.message);
  expect(await printed).toMatchObject({ udfTab: 2, text: expect.stringContaining("looping") });
  expect(await run()).toMatchObject({ outcome: "ok", rows: 1 });
  source.cancel();
  expect(await looping).toMatch(/cancelled/);
  await Promise.all([1, 2].map((udfTab) => connection.sendRequest(CLOSE_UDF_TAB, { params: { udfTab } })));
});

test("a missing interpreter is a fault for which the editor has a next step", async () => {
  const { run } = await start("nowhere/python");
  await expect(run()).rejects.toMatchObject({ data: { fault: "no-interpreter" } });
});

test("a script's variable is an input that is computed once, and can be shown, previewed, narrowed and exported", async () => {
  const { connection, ask, folder, file } = await start();
  const text = `import pandas as pd
open("runs", "a").write("x")
frame = pd.DataFrame({"n": [1, 2, 3], "x": [0.5, None, 1.5]}, index=pd.Index([*"abc"], name="key"))`;
  const inputs = [{ kind: "live", in: "script", path: join(folder, "made.py"), name: "frame", line: 3, text }];
  const params = { udfTab: 1, inputs, function: { file, name: "tagged" }, call: { args: ["n"] }, conf: {} };
  for (const renew of [true, false]) {
    expect(await connection.sendRequest(RUN_UDF, { params: { ...params, renew } })).toMatchObject({ rows: 3 });
  }
  const info = await ask("open", { kind: "udfTab", udfTab: 1, part: 0 });
  expect(info).toMatchObject({
    directions: ["spark"],
    metered: false,
    bytes: null,
    columns: [{}, {}, { index: true }],
  });
  expect(readFileSync(join(folder, "runs"), "utf8")).toBe("x");

  const { id } = await ask("forecast", { conversion: { to: "spark", schema: "", choices: {} }, basis: "everyRow" });
  const columns = [
    { column: 1, cells: ["0.5"] },
    { column: 2, cells: ["a"] },
  ];
  expect(await ask("preview", { forecast: id, columns })).toMatchObject([[{ text: "0.5", missing: false }], [null]]);
  const steps = [
    { kind: "repartition", count: 3, keys: [] },
    { kind: "partition", index: 2 },
  ];
  await ask("steps", { steps, choices: {} });
  expect((await ask("recipe", { steps, choices: {} })).code).toContain("spark.createDataFrame(frame)");
  await ask("export", { request: { path: join(folder, "last.csv") }, choices: {} });
  expect(readFileSync(join(folder, "last.csv"), "utf8")).toMatch(/^n,x.*\n3,1\.5.*\n$/);
  await ask("close", null);
  await connection.sendRequest(CLOSE_UDF_TAB, { params: { udfTab: 1 } });
});
