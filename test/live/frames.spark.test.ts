import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { resolveProfile } from "../../engine/forecast/profile";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { planCollection } from "../../engine/live/collections";
import { openInCluster } from "../../engine/live/open";
import { pythonList } from "../../engine/schema/quoting";
import { formatSparkType } from "../../engine/schema/spark-type";
import { ascending, descending, rowsOf, sql, windowOf, workspace } from "../frames/helpers";
import { NEWEST, OLDEST, pythonProgram } from "../setup/python.mjs";
import { expectCellsTypedAlike, PADDED_CELLS } from "../values/text-cells";
import { startScript } from "./python";
import { expectSameAsFile } from "./same-as-file";

const CLUSTER = "local-cluster[2,1,1024]";
/** LIVE_SESSIONS names others, such as "spark-4.0-pandas-2 classic, spark-4.1-pandas-2 connect". */
const SESSIONS = (process.env.LIVE_SESSIONS ?? `${OLDEST} cluster, ${NEWEST} connect`)
  .split(", ")
  .map((each) => each.split(" "));

const { place } = workspace();

const requestFor = (frame) => ({
  schema: frame.schema,
  to: "pandas",
  profile: resolveProfile(frame.layers, "UTC"),
  variable: frame.variable,
});
const compare = (column, comparison, value) => ({ kind: "compare", column, comparison, value });

describe.each(SESSIONS)("Spark frames in %s, %s", (environment, mode) => {
  const connect = mode === "connect";
  let python: Awaited<ReturnType<typeof startScript>>;
  let before: unknown;
  const state = () =>
    python.run(
      "answer = sorted(map(tuple, spark.sql('SET').collect())), str(typed.storageLevel), spark.catalog.listTables()",
    );
  const queries = () => python.requests.filter(({ request }) => request === "query").length;

  beforeAll(async () => {
    const master = mode === "cluster" ? CLUSTER : "local[2]";
    python = await startScript(environment, "spark_frames.py", {
      LIVE_CONNECT: connect,
      LIVE_MASTER: master,
    });
    before = await state();
  });
  afterAll(() => python?.stop());

  test("the schema, the profile and the possible findings take no job, and the first rows take one", async () => {
    const frame = await python.open("orders");
    const runner = new ForecastRunner(frame);
    const { report } = runner.fromSchema(requestFor(frame));
    expect(report.profile).toMatchObject({ spark: environment.split("-")[1], connect, sessionZone: "America/Chicago" });
    expect(report.profile.origins).toMatchObject({ sessionZone: "session", ansi: "default" });
    expect(report.findings).toContainEqual(expect.objectContaining({ code: "integer-precision-lost", certain: false }));
    expect(connect ? queries() : (await python.run("answer = jobs_run()")).length).toBe(0);

    const [first] = await Promise.all([
      rowsOf(frame, { limit: 50, columns: [0], maxCellLength: 500 }),
      runner.provisional(requestFor(frame)),
    ]);
    expect(first[49]).toEqual(["49"]);
    expect(await rowsOf(frame, { offset: 107, limit: 1, columns: [2, 1] })).toEqual([["xx", null]]);
    expect(connect ? queries() : (await python.run("answer = jobs_run()")).length).toBe(1);
  });

  test("text in any white space matches the patterns that it matches in a file", async () => {
    await python.run(`padded = spark.createDataFrame(pd.DataFrame({"t": ${pythonList(PADDED_CELLS)}}))`);
    await expectCellsTypedAlike(await python.open("padded"), { parses: false });
  });

  test("cells, answers and filters are those of the same data in a file", async () => {
    const frame = await python.open("typed");
    expect(frame.schema.columns.map(({ name, type }) => [name, formatSparkType(type)])).toEqual(
      await python.run("answer = typed.dtypes"),
    );
    const file = await expectSameAsFile(frame, place(`${environment}${mode}/typed.arrows`));
    const views = [
      {
        filters: [
          compare(0, ">", "9007199254740992.5"),
          compare(3, "!=", "-127.25"),
          compare(2, "=", "0.1"),
          compare(4, "contains", "é"),
        ],
      },
      {
        filters: [
          compare(8, ">=", "2023-11-05T01:15:00-06:00"),
          compare(9, "<", "1970-01-01"),
          compare(7, "<", "0001-01-02"),
        ],
      },
      { filters: [sql(`"text" <> 'it''s' AND price >= 0`)], sort: [descending(1)] },
      { sort: [descending(6), ascending(10)] },
    ];
    for (const view of views) {
      const expected = await rowsOf(file, view);
      expect(expected.length).toBeGreaterThan(0);
      expect(await rowsOf(frame, view)).toEqual(expected);
    }
    for (const column of [3, 4, 8]) expect(await frame.summary(column, [])).toEqual(await file.summary(column, []));
    await expect(rowsOf(frame, { filters: [sql("prize > 1")] })).rejects.toThrow(
      /^Cannot read typed: AnalysisException.*prize.*price/,
    );
  });

  if (environment > "spark-4.1") {
    test("times of day are shown and forecast, though Spark's functions of them are off", async () => {
      await python.run(`clock = spark.sql("VALUES (time'23:59:07.000120'), (time'01:30:00'), (NULL) AS t(c)")`);
      const frame = await python.open("clock");
      expect(await rowsOf(frame, { filters: [compare(0, ">", "01:00:00")], sort: [ascending(0)] })).toEqual([
        ["01:30:00"],
        ["23:59:07.000120"],
      ]);
      const { report } = await new ForecastRunner(frame).exact(requestFor(frame));
      const outcome = await python.run(
        'try:\n    clock.toPandas()\n    answer = "ok"\nexcept Exception:\n    answer = "fails"',
      );
      expect([report.outcome, outcome]).toEqual(Array(2).fill(connect ? "fails" : "ok"));
    });
  }

  test("the forecast is what toPandas() then does", async () => {
    await python.run('usual = typed.drop("day")');
    const frame = await python.open("usual");
    const { report } = await new ForecastRunner(frame).exact(requestFor(frame));
    const [dtypes, bytes] = await python.run(
      "pdf = usual.toPandas(); answer = [*map(str, pdf.dtypes)], int(pdf.memory_usage(deep=True, index=False).sum())",
    );
    expect(report).toMatchObject({ outcome: "ok", rows: 4, settled: true });
    expect(report.columns.map(({ pandas }) => pandas)).toEqual(dtypes);
    expect(report.memory.bytes / bytes).toBeCloseTo(1, 1);
    expect(report.findings.filter(({ certain }) => certain).map(({ code, column }) => `${code} ${column}`)).toEqual(
      expect.arrayContaining(["integer-precision-lost id", "instants-merged instant", "nan-null-merged single"]),
    );
  });

  test("repeated names, intervals and long cells", async () => {
    const frame = await python.open(
      `spark.sql("""SELECT named_struct('a', 1, 'A', 2) AS x, INTERVAL '-1-2' YEAR TO MONTH AS x,
        array_repeat('a"b', 9000) AS long, repeat('😀', 20000) AS text""")`,
    );
    const [cut] = await rowsOf(frame, { maxCellLength: 14 });
    expect(cut.slice(0, 3)).toEqual(['{"a":1,"A":2}', "-P14M", { start: '["a\\"b","a\\"b"', length: 63_001 }]);
    const [whole] = await rowsOf(frame, { columns: [2, 3] });
    expect(whole).toEqual([JSON.stringify(Array(9000).fill('a"b')), "😀".repeat(20_000)]);
  });

  test("a sample's bounds hold what one pass over every row finds", async () => {
    const frame = await python.open("orders");
    const runner = new ForecastRunner(frame);
    const { report: sampled, bounds } = await runner.sampled(requestFor(frame));
    const passes = queries();
    const { report } = await runner.exact(requestFor(frame));
    expect(queries() - passes).toBe(1);
    const lost = (each) => each.findings.findIndex(({ code }) => code === "integer-precision-lost");
    expect(sampled).toMatchObject({ rows: 300_000, settled: false, memory: { exact: false } });
    expect(sampled.findings[lost(sampled)]).toMatchObject({ certain: true, rows: null });
    expect(report.columns[1].nulls).toBe(3000);
    const pairs = [
      [bounds.bytes, report.memory.bytes],
      [bounds.nulls[1], 3000],
      [bounds.findings[lost(sampled)], report.findings[lost(report)].rows],
    ];
    for (const [{ low, high }, truth] of pairs)
      expect([low < truth, truth < high, high / low < 1.2]).toEqual([true, true, true]);
    expect((await frame.partitions()).map(({ rows }) => rows)).toEqual([100_000, 100_000, 100_000]);
    expect((await frame.sketches([1]))[0]).toMatchObject({ exact: false, nullShare: expect.closeTo(0.01, 1) });
    expect((await windowOf(frame, { offset: 199_999, limit: 2, columns: [0] })).rows).toEqual([["199999"], ["200000"]]);
    expect(await rowsOf(frame, { offset: 50_000, limit: 1, columns: [0], sort: [descending(2)] })).toEqual([["0"]]);
  });

  test("paging neither repeats nor skips rows that come in another order each time", async () => {
    // The clock differs from one job to the next, and Spark cannot know that it does.
    const frame = await python.open(`spark.range(0, 1500, 1, 2).repartition(2).sortWithinPartitions(
      __import__("pyspark.sql.functions").sql.functions.expr("hash(id, current_timestamp())")).selectExpr("id", "id % 2")`);
    for (const sort of [[], [ascending(1)]]) {
      const seen = [];
      for (let offset = 0; offset < 1600; offset += 200)
        seen.push(...(await rowsOf(frame, { offset, limit: 200, sort })));
      expect(seen.map(([id]) => Number(id)).sort((a, b) => a - b)).toEqual([...Array(1500).keys()]);
    }
  });

  test("nor past the first block, where rows are equal or tie in the frame's own sort", async () => {
    const frame = await python.open(
      `spark.range(0, 22_000, 1, 2).repartition(2).selectExpr("id % 3 AS k", "CAST(id % 15000 AS STRING) AS n")
      .orderBy("k", __import__("pyspark.sql.functions").sql.functions.expr("hash(n, current_timestamp())"))`.replace(
        "\n",
        "",
      ),
    );
    const rows = await rowsOf(frame);
    const all = Array.from({ length: 22_000 }, (_, id) => `${id % 3},${id % 15_000}`);
    expect(rows.map(String).sort()).toEqual(all.sort());
    expect(rows.findIndex(([key], at) => at > 0 && key < rows[at - 1][0])).toBe(-1);
    expect(frame.notices()).toMatchObject([{ code: "order-not-kept" }]);
  });

  test("a job shows progress, and is cancelled while the user's own goes on", async () => {
    await python.run(
      "import threading; theirs = []; user = threading.Thread(target=lambda: theirs.append(slow(4).count())); user.start()",
    );
    const frame = await python.open("slow(600, 600)");
    const stop = new AbortController();
    // Before 4.0 Connect tells nothing of progress.
    const counting = frame.rowCount([], { signal: stop.signal, onProgress: (done) => done > 0 && stop.abort() });
    await expect(counting).rejects.toMatchObject({ name: "AbortError" });
    expect(await python.run("user.join(); answer = theirs")).toEqual([40]);
    // Jobs run in their order, so this one could not end before the ten minutes of ours.
    expect(await python.run("answer = spark.range(5).count()")).toBe(5);
  });

  test("all that leaves the session's settings, cache and tables as they were", async () => {
    expect(await state()).toEqual(before);
  });

  test("each way to collect a frame runs, keeps the digits, and stays within the limits", async () => {
    await python.run(
      `pdf = "the user's"; wide = orders.where("id < 3000").selectExpr("*", "repeat('y', 2000) AS long")`,
    );
    const frame = await python.open("wide");
    const plan = (settings) =>
      planCollection(frame, resolveProfile([...frame.layers, { origin: "choice", settings }], "UTC"), "got");
    const [roomy, tight] = [await plan({}), await plan({ maxResultBytes: 4_000_000 })];
    expect([roomy.fits, tight.fits]).toEqual([true, false]);
    const observe =
      "seen.append([len(got), len(got.columns), all(got.parent.isna() | (got.parent - got.id == 9007199254740000)), str(got.parent.dtype)])";
    const seen = {};
    for (const { way, code } of [...roomy.collections, ...tight.collections]) {
      const watched =
        way === "batches"
          ? code.replace("...", observe)
          : `${code}\n${way === "pandas-api" ? "seen.append(len(got))" : observe}`;
      seen[way] = await python.run(`seen = []\n${watched}\nanswer = seen`);
    }
    await python.run(
      'spark.conf.unset("spark.sql.ansi.enabled"); spark.conf.unset("spark.sql.execution.arrow.pyspark.enabled")',
    );
    const part = [expect.toSatisfy((rows) => rows > 500 && rows * 2000 < 4_000_000), 4, true, "Int64"];
    expect(seen).toEqual({
      whole: [[3000, 4, true, "Int64"]],
      columns: [[3000, 3, true, "Int64"]],
      sample: [part],
      batches: seen.batches.map(() => part),
      ...(environment.endsWith("pandas-2") && { "pandas-api": [3000] }),
    });
    expect(seen.batches.reduce((sum, [rows]) => sum + rows, 0)).toBe(3000);
    expect(await python.run("answer = pdf")).toBe("the user's");
  });

  test("steps are taken in Spark, and a stream has only a schema", async () => {
    const orders = await python.open("orders");
    const stepped = await orders.withSteps({ source: orders.schema, steps: [{ kind: "partition", index: 2 }] });
    expect(await rowsOf(stepped, { limit: 1, columns: [0] })).toEqual([["200000"]]);
    const stream = await python.open('spark.readStream.format("rate").load()');
    const { report } = await new ForecastRunner(stream).exact(requestFor(stream));
    expect([report.rows, report.columns.map(({ spark }) => spark)]).toEqual([null, ["timestamp", "bigint"]]);
    await expect(rowsOf(stream)).rejects.toThrow("it is a stream");
  });

  // pyspark.pandas cannot be imported beside pandas 3.1.
  if (environment.endsWith("pandas-2")) {
    test("pandas-on-Spark shows its columns and its named index", async () => {
      await python.run('spark.conf.set("spark.sql.ansi.enabled", "false"); psdf = orders.pandas_api("id")');
      const frame = await python.open("psdf");
      expect(frame.variable).toBe("psdf.to_spark()");
      expect(frame.columns.map(({ name, index }) => `${name}${index ? " (index)" : ""}`)).toEqual([
        "parent",
        "note",
        "id (index)",
      ]);
      expect(await rowsOf(frame, { filters: [sql("id = 7")] })).toEqual([[null, "xx", "7"]]);
      expect(await rowsOf(await python.open('orders.pandas_api()["note"]'), { limit: 1 })).toEqual([["xx"]]);
      await python.run('spark.conf.unset("spark.sql.ansi.enabled")');
    });
  }

  if (connect) {
    test("a query is opened by the server's address and token, and a command is not run", async () => {
      const [port, token] = await python.run("answer = spark.client._builder._port, spark.client.token");
      const call = {
        interpreter: pythonProgram(environment),
        target: { remote: `sc://localhost:${port}`, conf: { "spark.sql.session.timeZone": "Asia/Tokyo" } },
        token,
      };
      const frame = await openInCluster({ ...call, read: { query: "SELECT 7 AS n -- seven\n;" } });
      expect([await rowsOf(frame), requestFor(frame).profile.sessionZone]).toEqual([[["7"]], "Asia/Tokyo"]);
      await frame.close();
      const [command, wrong] = await Promise.all(
        [
          { read: { query: "CREATE TABLE made (n int) USING parquet" } },
          { read: { table: "any" }, token: "not-the-token" },
        ].map((rest) => openInCluster({ ...call, ...rest }).catch((error) => error)),
      );
      expect(command.message).toMatch(/^Cannot read the query: ParseException/);
      expect(wrong).toMatchObject({ fault: "token-refused" });
      expect(wrong.message + wrong.details).not.toContain("not-the-token");
    });
  }

  test("a session that has been stopped says so", async () => {
    const frame = await python.open("orders");
    await python.run("spark.stop()");
    await expect(rowsOf(frame)).rejects.toMatchObject({ fault: "session-stopped" });
  });
});
