import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writePartitions } from "../../engine/export/export";
import { asSpreadsheetText } from "../../engine/export/spreadsheet";
import { openFrame } from "../../engine/frames/open";
import { applySteps } from "../../engine/steps/apply";
import { descending, read, sql, workspace } from "../frames/helpers";
import { convert, filesIn, profileWith } from "./helpers";

const { parquet, place, write } = workspace();
const context = { profile: profileWith() };
const numbers = (name, rows) =>
  parquet(name, `SELECT range AS n, range % 3 AS k FROM range(${rows})`, ", ROW_GROUP_SIZE 4096");

describe("text that nobody has typed takes the first type that keeps every value", () => {
  test.each([
    [["1", "-9223372036854775808", ""], "int64", ["1", "-9223372036854775808", null]],
    [["1", "NA", " 2"], "int64", ["1", null, "2"]],
    [["1", "9223372036854775808"], "decimal128(38, 0)"],
    [["00501", "10001"], "string"],
    [["+4930123", "4930"], "string"],
    [["1.50", "1e3", "-inf"], "double", ["1.5", "1000.0", "-Infinity"]],
    [["0.10000000000000001", "1.000000000000000056e-01"], "double", ["0.1", "0.1"]],
    [["9007199254740993", "0.5"], "decimal128(17, 1)", ["9007199254740993.0", "0.5"]],
    [["1e400", "1"], "string"],
    [["True", "false"], "bool", ["true", "false"]],
    [["2024-02-29", "0001-01-01"], "date32[day]"],
    [["2024-02-29", "2023-02-29"], "string"],
    [["03/04/2024", "13/04/2024"], "string"],
    [["2024-01-15 12:00", "2024-01-15"], "timestamp[us]", ["2024-01-15T12:00:00", "2024-01-15T00:00:00"]],
    [["2024-01-15T12:00:00+01:00"], "timestamp[us, tz=UTC]", ["2024-01-15T11:00:00Z"]],
    [["2024-01-15T12:00:00.000000001"], "string"],
    [["NA", "DE"], "string"],
    [[...Array(5000).fill("1"), "x"], "string"],
  ])("case %#", async (cells, type, values = cells) => {
    const source = write("typed.csv", `id,v\n${cells.map((cell) => `0,${cell}\n`).join("")}`);
    const { columns } = await convert(source, place("typed.parquet"), { overwrite: true });
    expect(columns[1].type).toBe(type);
    expect((await read(place("typed.parquet"))).rows.map((row) => row[1])).toEqual(values);
  });
});

test("JSON keeps its nesting, its long integers and its mixed values", async () => {
  const source = write(
    "records.jsonl",
    '{"a":{"b":[9007199254740993,null],"c":[1,"x"]},"m":1,"e":{}}\n{"m":"007","t":"2024-01-01"}\n',
  );
  for (const extension of ["parquet", "arrow"]) {
    await convert(source, place(`records.${extension}`));
    expect((await read(place(`records.${extension}`))).rows).toEqual([
      ['{"b":[9007199254740993,null],"c":["1","\\"x\\""]}', "1", "{}", null],
      [null, "007", null, "2024-01-01"],
    ]);
  }
  await convert(source, place("again.jsonl"));
  expect(readFileSync(place("again.jsonl"), "utf8")).toBe(
    '{"a":{"b":[9007199254740993,null],"c":[1,"x"]},"m":1,"e":{},"t":null}\n{"a":null,"m":"007","e":null,"t":"2024-01-01"}\n',
  );
});

test("many columns that are alike are each typed by their own cells", async () => {
  const columns = [...Array(12).keys()];
  const last = { 3: "007", 5: "0.5", 8: "NA" };
  const lines = [columns.map((at) => `c${at}`), columns, columns.map((at) => last[at] ?? 1)];
  const result = await convert(write("alike.csv", lines.join("\n")), place("alike.parquet"));
  expect(result.columns.map(({ type }) => type)).toEqual(
    columns.map((at) => ({ 3: "string", 5: "double" })[at] ?? "int64"),
  );
  expect(result.notes.map(({ column }) => column)).toEqual(["c8"]);
});

test("a range index that cannot be kept is said to go", async () => {
  const pandas = JSON.stringify({ index_columns: [{ kind: "range", start: 10, stop: 11, step: 1 }], columns: [] });
  const source = await parquet("ranged.parquet", "SELECT 1 AS n", `, KV_METADATA {pandas: '${pandas}'}`);
  expect((await convert(source, place("ranged.arrow"))).notes).toEqual([]);
  expect((await convert(source, place("ranged.csv"))).notes[0].message).toContain("a range from 10");
});

test("cells past the last column are a loss", async () => {
  const source = write("ragged.csv", "a,b\n1,2\n3,4,5\n6,7\n8\n");
  await expect(convert(source, place("ragged.parquet"))).rejects.toThrow("has 1 row with more values than columns");
  expect((await convert(source, place("ragged.parquet"), { allowLoss: true })).losses).toHaveLength(1);
});

test("any text comes back from every format, and from a folder's name", async () => {
  const unit = fc.oneof(
    fc.constantFrom(..."\"'\\,;|\t\r\n /=%.#\0\ufeff_"),
    fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
  );
  const texts = [...new Set([null, ...fc.sample(fc.string({ unit, maxLength: 6 }), { seed: 7, numRuns: 150 })])];
  const source = write("texts.jsonl", texts.map((text, id) => `${JSON.stringify({ id, text })}\n`).join(""));
  const expected = texts.map((text, id) => [String(id), text]);
  for (const extension of ["parquet", "arrow", "csv", "tsv", "jsonl.gz"]) {
    await convert(source, place(`texts.${extension}`));
    expect((await read(place(`texts.${extension}`))).rows, extension).toEqual(expected);
  }
  await convert(source, place("texts"), { partitionBy: [1] });
  expect((await read(place("texts"))).rows.sort((a, b) => Number(a[0]) - Number(b[0]))).toEqual(expected);
});

describe("for a spreadsheet", () => {
  const CELLS = ["=1+1", "+cmd|x", "-2+3", "@SUM(A1)", " \t=x", "＝x", "-5", "+1.5e3", "a=b"];
  const source = () =>
    write("formulas.jsonl", CELLS.map((cell) => `${JSON.stringify({ "=name": cell, n: -1 })}\n`).join(""));

  test("formulas stay text, and numbers stay numbers", async () => {
    await convert(source(), place("sheet.csv"), { for: "spreadsheet" });
    expect(readFileSync(place("sheet.csv"), "utf8")).toMatch(/^\ufeff"'=name",n\r\n"'=1\+1",-1\r\n/);
    const guarded = CELLS.map((cell, index) => (index < 6 ? `'${cell}` : cell));
    expect((await read(place("sheet.csv"))).rows.map(([cell]) => cell)).toEqual(guarded);
    expect(CELLS.map(asSpreadsheetText)).toEqual(guarded);
  });

  test("any other CSV file keeps them, with a note", async () => {
    const { notes } = await convert(source(), place("plain.csv"));
    expect(notes.map(({ message }) => message)).toEqual([expect.stringContaining("formula")]);
    expect((await read(place("plain.csv"))).rows.map(([cell]) => cell)).toEqual(CELLS);
  });
});

test("every power of two is written with its own digits", async () => {
  const source = await parquet("powers.parquet", "SELECT pow(2::DOUBLE, range) AS x FROM range(-1074, 1024)");
  await convert(source, place("powers.csv"));
  expect((await read(place("powers.csv"))).rows).toEqual((await read(source)).rows);
});

test("a null in a CSV file of one column is still a row", async () => {
  await convert(write("one.jsonl", '{"a":1}\n{}\n{"a":2}\n'), place("one.csv"));
  expect(readFileSync(place("one.csv"), "utf8")).toBe('a\n1\n""\n2\n');
});

describe("partitions", () => {
  test("keys are spelled as Spark spells them, and rows keep their order", async () => {
    const source = write("keys.csv", "k,n\na/b,1\n,2\nx=1:%,3\na/b,4\né y,5\n");
    await convert(source, place("keyed"), { partitionBy: [0], for: "spark" });
    const folders = [
      "__HIVE_DEFAULT_PARTITION__",
      "a%2Fb",
      "x%3D1%3A%25",
      process.platform === "win32" ? "é%20y" : "é y",
    ];
    expect(filesIn(place("keyed"))).toEqual(folders.map((key) => `k=${key}/part-00000.parquet`));
    expect((await read(place("keyed/k=a%2Fb"))).rows).toEqual([["1"], ["4"]]);
  });

  test("a count gives so many even files, in order, and so many at most for each key", async () => {
    const source = await numbers("ten.parquet", 10);
    await convert(source, place("four"), { partitions: 4 });
    expect((await (await openFrame(place("four"))).partitions()).map(({ rows }) => rows)).toEqual([3, 3, 2, 2]);
    expect(await read(place("four"))).toEqual(await read(source));
    await convert(source, place("both.csv"), { partitions: 4, partitionBy: [1] });
    expect(filesIn(place("both.csv")).filter((name) => name.endsWith("3.csv"))).toEqual(["k=0/part-00003.csv"]);
    expect(readFileSync(place("both.csv/k=1/part-00002.csv"), "utf8")).toBe("n\n7\n");
  });

  test.each(["arrow", "csv", "jsonl"])("a folder of .%s files is read back", async (extension) => {
    const source = await numbers("six.parquet", 6);
    await convert(source, place(`six.${extension}`), { partitionBy: [1] });
    await convert(place(`six.${extension}`), place(`six-${extension}.parquet`));
    expect((await read(place(`six-${extension}.parquet`))).rows.sort()).toEqual((await read(source)).rows);
  });

  test("no rows give one file with every column", async () => {
    await convert(await numbers("none.parquet", 0), place("none"), { partitionBy: [1] });
    expect(await read(place("none"))).toEqual({ columns: ["n", "k"], rows: [], notices: [] });
  });

  test.each([
    [[0, 1, 2], "every column is a partition column"],
    [[0, 0], '"n" is listed twice'],
    [[1], '"l" has nested or binary values'],
    [[2], '"t" has empty strings'],
  ])("keys %j are refused", async (partitionBy, cause) => {
    const source = await parquet("unfit.parquet", "SELECT 1 AS n, [1] AS l, '' AS t");
    await expect(convert(source, place("unfit/out"), { partitionBy, for: "spark" })).rejects.toThrow(cause);
    expect(readdirSync(place("unfit"))).toEqual([]);
  });

  test("a UDF is given one file for each, with text as it is stored", async () => {
    const frame = await openFrame(write("zips.csv", "zip,n\n00501,1\n00544,2\n00601,3\n"));
    mkdirSync(place("handed"));
    const paths = await writePartitions(
      await applySteps(frame, [{ kind: "repartition", count: 2, keys: [] }], context),
      place("handed"),
    );
    expect(await Promise.all(paths.map(async (path) => (await read(path)).rows.flat()))).toEqual([
      ["00501", "1", "00544", "2"],
      ["00601", "3"],
    ]);
  });
});

test.each(["parquet", "arrow", "csv", "jsonl"])(
  "rows keep their order in .%s, across files whose schemas differ",
  async (extension) => {
    for (const [index, more] of ["", ", 1 AS extra", ""].entries())
      await parquet(
        `mixed/${index}.parquet`,
        `SELECT range + ${index * 100_000} AS n${more} FROM range(100000)`,
        ", ROW_GROUP_SIZE 4096",
      );
    const seen = [];
    await convert(place("mixed"), place(`mixed.${extension}`), {}, { onProgress: (done) => seen.push(done) });
    const { rows } = await read(place(`mixed.${extension}`));
    expect([rows.length, rows.findIndex(([n], index) => n !== String(index))]).toEqual([300_000, -1]);
    expect(seen.at(-1)).toBeCloseTo(1);
  },
);

test("a view is written as it is shown", async () => {
  const view = { filters: [sql("k = 1")], sort: [descending(0)] };
  await convert(await numbers("view.parquet", 10), place("view.csv"), { view });
  expect(readFileSync(place("view.csv"), "utf8")).toBe("n,k\n7,1\n4,1\n1,1\n");
});
