import { readdirSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { resolveProfile } from "../../engine/forecast/profile";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { openVariable } from "../../engine/live/open";
import { formatPandasType } from "../../engine/schema/pandas-type";
import { pythonList } from "../../engine/schema/quoting";
import { OpenFrame } from "../../engine/server/open-frame";
import { ascending, descending, rowsOf, sql, windowOf, workspace } from "../frames/helpers";
import { NEWEST, OLDEST } from "../setup/python.mjs";
import { expectCellsTypedAlike, PADDED_CELLS } from "../values/text-cells";
import { startScript } from "./python";
import { expectSameAsFile } from "./same-as-file";

const { place } = workspace();

const count = (column, where, ...steps) => ({ ask: "count", of: { column, steps, where } });
const requestFor = (frame, to = "spark") => ({
  schema: frame.schema,
  to,
  profile: resolveProfile(frame.layers, "UTC"),
});

describe.each([OLDEST, NEWEST])("frames in memory, in %s", (environment) => {
  let python: Awaited<ReturnType<typeof startScript>>;
  beforeAll(async () => {
    python = await startScript(environment, "memory_frames.py");
  });
  afterAll(() => python.stop());

  test("pandas has the cells of the same data in a file, and the reference's answers", async () => {
    const asInFile = (rows) => rows.map((row) => row.map((cell) => (cell === "NaN" ? null : cell)));
    await expectSameAsFile(await python.open("typed"), place(`${environment}/typed.arrows`), asInFile);
  });

  test("so has an Arrow table, whose chunks have dictionaries of their own", async () => {
    const frame = await python.open("table");
    await expectSameAsFile(frame, place(`${environment}/table.arrows`));
    expect(await frame.partitionCount()).toBe(2);
    expect(await rowsOf(frame, { sort: [descending(1)], columns: [1] })).toEqual([["c"], ["b"], ["a"], [null]]);
    const { report } = await new ForecastRunner(frame).exact(requestFor(frame));
    expect(report.findings.map(({ code }) => code)).toContain("integer-precision-lost");
    expect(report.snippets.conversion).toContain("table.to_pandas()");
  });

  test("code after a step starts from the user's frame, and leaves it whole", async () => {
    const frame = await python.open("typed");
    const view = new OpenFrame({ frame, variable: "typed" }, undefined);
    view.profile = async () => requestFor(frame).profile;
    const steps = [
      { kind: "repartition", count: 2, keys: [] },
      { kind: "partition", index: 1 },
    ];
    expect((await view.takeSteps({ steps, choices: {} }, {})).directions).toEqual(["spark"]);
    const { report } = await view.forecast({ conversion: { to: "spark", schema: "" }, basis: "everyRow" }, {});
    const steppedOnly = report.snippets.conversion.replace(/^df = spark.createDataFrame\(subset\)$/m, "");
    expect(await python.run(`${steppedOnly}\nanswer = [len(subset), len(typed)]`)).toEqual([
      report.rows,
      await frame.rowCount([]),
    ]);
    await view.close();
  });

  test("text in any white space is typed as it is in a file", async () => {
    await python.run(`padded = pd.DataFrame({"t": ${pythonList(PADDED_CELLS)}}, dtype=object)`);
    await expectCellsTypedAlike(await python.open("padded"));
  });

  test("dtypes and sizes are pandas' own", async () => {
    for (const name of ["typed", "odd"]) {
      const frame = await python.open(name);
      const { report } = await new ForecastRunner(frame).exact(requestFor(frame));
      expect([frame.schema.columns.map(({ type }) => formatPandasType(type)), report.memory.bytes]).toEqual(
        await python.run(
          `answer = [*map(str, ${name}.dtypes)], int(${name}.memory_usage(deep=True, index=False).sum())`,
        ),
      );
    }
  });

  test("the kinds of missing value are told apart, and odd objects are shown", async () => {
    const frame = await python.open("odd");
    const { rows, missing } = await windowOf(frame);
    const column = (table, at) => table.map((row) => row[at]);
    expect(column(rows, 0)).toEqual(["1", "one", "2.5", "true", "[1]", `1${"0".repeat(30)}`]);
    expect(column(rows, 1)).toEqual([null, "NaN", null, null, "None", "NaN"]);
    expect(column(missing, 1)).toEqual(["None", "NaN", "NA", "NaT", null, null]);
    expect(column(rows, 2).slice(1)).toEqual(["[1]", "1j", '[1,"a"]', '{"1":"NaN"}', "\ud800"]);
    expect(rows[0].slice(3)).toEqual(['["…"]', "2024-01", "(-1, 2]"]);
    expect(frame.schema.columns[0].type.holds.map(({ kind }) => kind)).toEqual(["int", "str", "float", "bool", "list"]);
    const questions = [
      count(0, { is: "roundedBy", bits: 64 }, { to: "instances", of: "int" }),
      count(0, { is: "any" }, { to: "instances", of: "list" }, { to: "element" }),
      count(1, { is: "null" }),
      count(1, { is: "missingAs", marker: "NaT" }),
      count(1, { is: "nan" }, { to: "parsed", as: "double" }),
    ];
    expect((await frame.answer(questions, [])).map(({ value }) => value.rows)).toEqual([1, 1, 4, 1, 1]);
    const selection = questions[3].of;
    expect((await windowOf(frame, { filters: [{ kind: "selection", selection }] })).rowNumbers).toEqual([3]);
    expect((await windowOf(frame, { sort: [descending(4), ascending(0), ascending(2)] })).rowNumbers[0]).toBe(5);
  });

  test("an index is shown after the columns, and can be sorted and filtered by", async () => {
    const frame = await python.open("keyed");
    expect(frame.schema.index).toEqual(["city", "year"]);
    expect(frame.columns.map(({ name, index }) => [name, index])).toEqual([
      ["sales", undefined],
      ["city", true],
      ["year", true],
    ]);
    expect(await rowsOf(frame, { sort: [descending(0)], filters: [sql("city <> 'Ulm'")] })).toEqual([
      ["3.5", "Köln", "2023"],
      ["1.0", "Köln", "2024"],
      ["NaN", "Bonn", "2023"],
    ]);
    expect(await frame.rowCount([{ kind: "compare", column: 0, comparison: "=", value: "NaN" }])).toBe(1);
    expect(await frame.summary(0, [sql("year = 2023")])).toMatchObject({ rows: 2, nulls: 1 });
    expect((await frame.answer([count(0, { is: "null" })], [sql("year = 2024")]))[0].value.rows).toBe(0);
    expect((await frame.sketches([1]))[0]).toMatchObject({ exact: true, bins: [{ label: "Köln", count: 2 }, {}, {}] });
    await expect(rowsOf(frame, { filters: [sql("sale > 1")] })).rejects.toThrow(/^Cannot filter keyed: .*"sales"/);

    const series = await python.open('keyed["sales"]');
    expect([series.variable, series.columns.length]).toEqual(['keyed["sales"].to_frame()', 3]);
    expect((await python.open("keyed.reset_index()")).schema.index).toEqual([]);
    expect((await python.open("typed[1:]")).schema.index).toEqual([null]);
  });

  test("levels that are named by numbers keep their places", async () => {
    const frame = await python.open('pd.DataFrame([[7, "a", "x"]]).set_index([1, 2])');
    expect(await rowsOf(frame)).toEqual([["7", "a", "x"]]);
  });

  test("rows that lie far apart take no memory for those between them", async () => {
    await python.run('import tracemalloc; long = pd.DataFrame({"n": np.zeros(3_000_000, "int8")})');
    const frame = await python.open("long");
    await frame.examine();
    await python.run("tracemalloc.start()");
    await frame.sketches([0]);
    expect(await python.run("answer = tracemalloc.get_traced_memory()[1]; tracemalloc.stop()")).toBeLessThan(20e6);
  });

  test("a large frame opens unexamined, and a class that comes late is found", async () => {
    await python.run('large = pd.DataFrame({"code": objects(*["a"] * 600_000, 7), "n": np.arange(600_001)})');
    const frame = await python.open("large");
    expect(frame.schema.columns[0].type).toEqual({ kind: "object", holds: null });
    const { report } = await new ForecastRunner(frame).exact(requestFor(frame));
    expect(report.findings).toContainEqual(expect.objectContaining({ column: "code", certain: true }));
    const of = { column: 1, steps: [], where: { is: "within", ranges: [["300000", null]] } };
    const [first, different] = await frame.answer(
      [
        { ask: "first", of },
        { ask: "distinct", of },
      ],
      [],
    );
    expect(first.value).toEqual({ row: 300_000, value: "300000" });
    expect([different.exact, Math.round(different.value / 20_000)]).toEqual([false, 15]);
  });

  test("no reply is larger than its bound, however long the cells", async () => {
    const frame = await python.open('pd.DataFrame({"text": objects(*["x" * 5_000_000] * 8)})');
    python.requests.length = 0;
    expect((await rowsOf(frame)).map(([cell]) => cell.length)).toEqual(Array(8).fill(5_000_000));
    expect(Math.max(...python.requests.map(({ replyLength }) => replyLength))).toBeLessThan(2 ** 24);
    expect(await rowsOf(frame, { limit: 1, maxCellLength: 3 })).toEqual([[{ start: "xxx", length: 5_000_000 }]]);
  });

  test("a frame is written whole, in part, or through the channel where Python has another disk", async () => {
    const call = (message) => python.channel.call(message.replace(/"proof":"[^"]*"/, '"proof":"elsewhere"'));
    const remote = await openVariable({ ...python.channel, call }, "keyed");
    const path = place(`${environment}/keyed.parquet`);
    expect(await remote.write(path, { format: "parquet", limit: 3, index: true })).toEqual({
      rows: 3,
      cut: true,
      asText: [],
    });
    expect(python.requests.at(-1).request).toBe("fetch");
    expect((await rowsOf(await openFrame(path)))[2]).toEqual(["1.0", "Köln", "2024"]);
    await expect((await python.open("odd")).toFile(place(environment))).rejects.toThrow('"mixed", "others"');
    await expect(remote.write(path, { format: "arrow" })).rejects.toThrow("EEXIST");
    expect(readdirSync(place(environment))).toContain("keyed.parquet");
  });

  test("frames with no rows or no columns", async () => {
    const empty = await python.open("typed[:0]");
    expect(await rowsOf(empty, { sort: [ascending(0)] })).toEqual([]);
    expect((await new ForecastRunner(empty).exact(requestFor(empty))).report.rows).toBe(0);
    expect(await rowsOf(await python.open("typed[[]]"))).toEqual([[], [], [], []]);
  });

  test("a variable that is changed, deleted or no frame says so", async () => {
    await python.run("brief = keyed.copy()");
    const frame = await python.open("brief");
    await python.run('brief["more"] = 1');
    await expect(rowsOf(frame)).rejects.toMatchObject({ fault: "frame-changed" });
    await python.run("del brief");
    await expect(rowsOf(frame)).rejects.toThrow("Cannot read brief: there is no such variable now.");
    await expect(python.open("loop")).rejects.toThrow("it is of type list, not a pandas, Arrow or Spark frame");
  });

  test("with no pyarrow, pandas is still sorted and filtered", async () => {
    await python.run('import sys; plain = pd.DataFrame({"n": [2, BIG, 1], "t": objects("a", None, "b")})');
    const frame = await python.open("plain");
    await python.run('sys.modules["pyarrow"] = None');
    expect(
      (await windowOf(frame, { sort: [descending(0)], filters: [sql("n > 1 AND t IS DISTINCT FROM 'b'")] })).rowNumbers,
    ).toEqual([1, 0]);
  });
});
