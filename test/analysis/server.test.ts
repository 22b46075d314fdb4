import { expect, test, vi } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { COMPARE_SCHEMAS, LIST_FRAMES } from "../../engine/protocol";
import { languageServer } from "./language-server";

const { files, uriOf, startServer } = languageServer();
const eventually = (look) => vi.waitFor(look, { timeout: 30_000, interval: 20 });

const JOB = `from pyspark.sql import functions as F
trips = spark.createDataFrame([(9007199254740993, 1.5, (1, 2)), (None, 2.0, None)], "id long, fare double, at struct<x:int,y:int>")
paid = (trips
    .withColumnRenamed("fare", "price")
    .withColumn("at", F.col("at").withField("z", F.lit("a")))
    .withColumn("tip", F.col("price") / 10)
    .drop("id"))
paid.select("tip")
pdf = trips.select("id").toPandas()
pdf["half"] = pdf["id"] / 2
`;

test("hover shows what each step changes, and then the whole schema", async () => {
  const { put, hover } = await startServer();
  put("job.py", JOB);
  expect(await hover("job.py", ".with|ColumnRenamed")).toBe(
    "**Spark frame** · 3 columns · 2 rows\n\n```diff\n! fare → price  double\n```\n\n---\n\n" +
      "```text\nid     bigint\nprice  double\nat     struct<x:int,y:int>\n```",
  );
  expect(await hover("job.py", '.with|Column("at"')).toContain("```diff\n+ at.z  string\n```");
  expect(await hover("job.py", "pa|id.select")).toMatch(
    /Changed on line 3:\n\n```diff\n! fare → price +double\n\+ at.z +string\n\+ tip +double\n- id +bigint\n```/,
  );
  expect(await hover("job.py", 'p|df["half"]')).toContain("+ half  float64");
  expect(await hover("job.py", "imp|ort")).toBeUndefined();
});

test("hover on a column gives its type and the line that made it", async () => {
  const { put, hover } = await startServer();
  put("job.py", JOB);
  const expected =
    '```text\ntip: double\n```\n\nMade on line 6:\n\n```python\n.withColumn("tip", F.col("price") / 10)\n```';
  expect(await hover("job.py", 'select("t|ip')).toBe(expected);
  expect(await hover("job.py", 'withColumn("t|ip')).toBe(expected);
  put("job.py", `${JOB}paid.select("tpi")`);
  expect(await hover("job.py", '"t|pi')).toBeUndefined();
});

test("hover on a conversion gives the types, findings and memory, under the profile of the flags", async () => {
  const { put, hover } = await startServer(["--spark", "3.5"]);
  put("job.py", `${JOB}spark.createDataFrame(pdf)`);
  const text = await hover("job.py", "toP|andas");
  expect(text).toMatch(/2 rows · 16 bytes.*\n\n```text\nid +bigint +→ float64\n```/);
  expect(text).toMatch(
    /command:framelens.showFixes.*Integers lose precision.*9007199254740993 → 9007199254740992.*Spark 3\\\.5/s,
  );
  expect(await hover("job.py", "create|DataFrame(pdf")).toMatch(/half +float64 +→ double/);
});

test("a wide frame is shortened, and a name stays text", async () => {
  const { put, hover } = await startServer();
  put("wide.py", 'wide = spark.createDataFrame([[1] * 500], ["```\\n[x](command:y)"] + [f"c{n}" for n in range(499)])');
  const text = await hover("wide.py", "w|ide");
  expect(text).toContain("````text\n```\\n[x](command:y)  bigint\n");
  expect(text).toMatch(/… and 480 more\n````$/);
});

test.each([
  ['trips.select("|', ["id", "fare", "at"]],
  ['trips.select("id", "fa|")', ["id", "fare", "at"]],
  ['paid.groupBy("at").agg(F.sum(F.col("|")))', ["price", "at", "tip"]],
  ['paid.filter("tip > 1 and at.|")', ["x", "y", "z"]],
  ["pdf['|", ["id", "half"]],
  ["trips.|", ["id", "fare", "at"]],
  ['trips.write.parquet("|")', []],
  ['print("|")', []],
])("completion at %s", async (line, expected) => {
  const { put, ask } = await startServer();
  put("job.py", `${JOB}# here\n${line.replace("|", "")}\nafter = 1\n`);
  expect((await ask("completion", "job.py", `# here\n${line}`)).map(({ label }) => label)).toEqual(expected);
});

test("quick fixes remove or silence a diagnostic, which links to its explanation", async () => {
  const { put, ask, codes, published, documents } = await startServer();
  const text = 'df = spark.range(1)\r\nif df:\r\n    df.select("idd")\r\n';
  put("fix.py", text);
  const actions = await ask("codeAction", "fix.py", '"i|dd');
  await eventually(() =>
    expect(published.get(uriOf("fix.py"))[0].codeDescription.href).toMatch(
      /^file:.*\/docs\/diagnostics\.md#unknown-column$/,
    ),
  );
  const results = actions.map(({ edit }) =>
    TextDocument.applyEdits(documents.get("fix.py"), edit.changes[uriOf("fix.py")]),
  );
  expect(results).toEqual([
    text.replace("idd", "id"),
    text.replace("    df", "    # framelens: ignore[unknown-column]\r\n    df"),
  ]);
  put("fix.py", results[1]);
  await eventually(() => expect(codes(uriOf("fix.py"))).toEqual([]));
});

test("a quick fix gives a read the options that its file needs", async () => {
  const { put, ask, codes, documents } = await startServer();
  files.write("notes.csv", 'id,note\n1,"two\nlines"\n');
  put("notes.py", 'notes = spark.read.csv("notes.csv", header=True)');
  await eventually(() => expect(codes(uriOf("notes.py"))).toEqual(["quotes-garbled"]));
  const [{ edit }] = await ask("codeAction", "notes.py", "read.c|sv");
  const mended = TextDocument.applyEdits(documents.get("notes.py"), edit.changes[uriOf("notes.py")]);
  expect(mended).toBe(`notes = spark.read.csv("notes.csv", header=True, escape='"', multiLine=True)`);
  put("notes.py", mended);
  await eventually(() => expect(codes(uriOf("notes.py"))).toEqual([]));
});

test("settings silence a code and turn hints off", async () => {
  const { connection, put, ask, codes } = await startServer();
  put("job.py", JOB);
  expect(await ask("inlayHint", "job.py")).toEqual([
    { label: "2 rows · 16 bytes", position: { line: 8, character: 35 }, paddingLeft: true },
  ]);
  await eventually(() => expect(codes(uriOf("job.py"))).toEqual(["integer-precision-lost"]));
  const framelens = { diagnostics: { ignore: ["integer-precision-lost"] }, inlayHints: { enabled: false } };
  connection.sendNotification("workspace/didChangeConfiguration", { settings: { framelens } });
  await eventually(() => expect(codes(uriOf("job.py"))).toEqual([]));
  expect(await ask("inlayHint", "job.py")).toEqual([]);
});

test("a hover does not wait for a data file, and everything follows once it is read or changes", async () => {
  const { connection, put, ask, hover, codes } = await startServer();
  await files.parquet("orders.parquet", "SELECT 1 AS id");
  put("read.py", 'orders = spark.read.parquet("orders.parquet")\norders.select("total")');
  expect(await hover("read.py", "ord|ers")).toContain("columns unknown");
  await eventually(() => expect(codes(uriOf("read.py"))).toEqual(["unknown-column"]));
  const [lens] = await ask("codeLens", "read.py");
  expect(lens.command).toEqual({
    title: "Inspect orders.parquet",
    command: "framelens.inspect",
    arguments: [uriOf("orders.parquet")],
  });
  await files.parquet("orders.parquet", "SELECT 1 AS id, 2.5::DOUBLE AS total");
  connection.sendNotification("workspace/didChangeWatchedFiles", {
    changes: [{ uri: uriOf("orders.parquet"), type: 2 }],
  });
  await eventually(async () => expect(await hover("read.py", "ord|ers")).toContain("total  double"));
  expect(codes(uriOf("read.py"))).toEqual([]);
});

test("an unsaved edit of a module reaches the files that import it", async () => {
  const { put, codes } = await startServer();
  files.write("names.py", 'KEY = "idd"');
  put("uses.py", "from names import KEY\nspark.range(1).select(KEY)");
  await eventually(() => expect(codes(uriOf("uses.py"))).toEqual(["unknown-column"]));
  put("names.py", 'KEY = "id"');
  await eventually(() => expect(codes(uriOf("uses.py"))).toEqual([]));
});

test("a notebook's cells are read in order, and again when they move", async () => {
  const { connection, codes, published } = await startServer();
  const notebook = { uri: uriOf("book.ipynb"), version: 1 };
  const cellTextDocuments = ["df = spark.range(1)", 'df = df.toDF("n")', '%matplotlib inline\ndf.select("id")'].map(
    (text, at) => ({
      uri: `cell:/book.ipynb#${at}`,
      languageId: "python",
      version: 1,
      text,
    }),
  );
  const cells = cellTextDocuments.map(({ uri }) => ({ kind: 2, document: uri }));
  const last = cells[2].document;
  connection.sendNotification("notebookDocument/didOpen", {
    notebookDocument: { ...notebook, notebookType: "jupyter-notebook", cells },
    cellTextDocuments,
  });
  await eventually(() => expect(published.get(last)?.[0].range.start).toEqual({ line: 1, character: 11 }));
  const structure = { array: { start: 1, deleteCount: 2, cells: [cells[2], cells[1]] } };
  connection.sendNotification("notebookDocument/didChange", {
    notebookDocument: { ...notebook, version: 2 },
    change: { cells: { structure } },
  });
  await eventually(() => expect(codes(last)).toEqual([]));
});

test("schemas compare between frames and files", async () => {
  const { connection, put } = await startServer();
  const compare = (before, after) => connection.sendRequest(COMPARE_SCHEMAS, { before, after });
  put("job.py", JOB);
  const [trips, paid] = await connection.sendRequest<never>(LIST_FRAMES, { uri: uriOf("job.py") });
  const old = { path: await files.parquet("old.parquet", "SELECT 1::UTINYINT AS id, {'x': 1} AS at") };
  const now = { path: await files.parquet("new.parquet", "SELECT 1::SMALLINT AS id, {'x': 1, 'y': 'a'} AS at") };
  expect(await compare(trips.comparand, paid.comparand)).toMatch(
    /^--- trips \(Spark frame, line 2\)\n.*! fare → price/s,
  );
  expect(await compare(old, now)).toMatch(/! id +uint8 → int16\n\+ at\.y +string\n/);
  expect(await compare(old, trips.comparand)).toMatch(/as Spark reads it.*! id +smallint → bigint/s);
  await expect(compare(old, { path: files.write("torn.parquet", "PAR1") })).rejects.toThrow(/torn\.parquet/);
});

test("the server ends when the editor says so", async () => {
  const { connection, exited } = await startServer();
  await connection.sendRequest("shutdown");
  connection.sendNotification("exit");
  expect(await exited).toEqual([0, null]);
});

test("the hover on a wide conversion is short, and links to the fix and to the file", async () => {
  const { put, hover, codes } = await startServer();
  const ids = Array.from({ length: 30 }, (_, n) => `if(range = 0, NULL, 9007199254740993) AS id${n}`);
  await files.parquet("ids.parquet", `SELECT 'a' AS name, ${ids.join()} FROM range(2)`);
  put("ids.py", 'spark.read.parquet("ids.parquet").toPandas()');
  await eventually(() => expect(codes(uriOf("ids.py"))).toContain("integer-precision-lost"));
  const text = await hover("ids.py", "toP|andas");
  expect(text.split("\n").length).toBeLessThan(22);
  expect(text.match(/Integers lose precision/g)).toHaveLength(1);
  expect(text).toContain(`(command:framelens.inspect?${encodeURIComponent(JSON.stringify([uriOf("ids.parquet")]))})`);
});

test("an editor that can resolve an action gets its edit when it is chosen, unless the code has changed", async () => {
  const capabilities = { textDocument: { codeAction: { resolveSupport: { properties: ["edit"] } } } };
  const { connection, put, ask, documents } = await startServer([], {}, capabilities);
  put("job.py", JOB);
  const [action] = await ask("codeAction", "job.py", "toP|andas");
  expect(action).toMatchObject({ title: 'Keep every digit of "id"', isPreferred: true });
  expect(action.edit).toBeUndefined();
  const { edit } = await connection.sendRequest("codeAction/resolve", action);
  expect(TextDocument.applyEdits(documents.get("job.py"), edit.changes[uriOf("job.py")])).toContain('.astype("Int64")');
  put("job.py", "pass");
  await expect(connection.sendRequest("codeAction/resolve", action)).rejects.toThrow("The code has changed");
});
