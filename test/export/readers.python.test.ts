import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { LossError } from "../../engine/export/errors";
import { pythonString } from "../../engine/schema/quoting";
import { read, workspace } from "../frames/helpers";
import { NEWEST, OLDEST } from "../setup/python.mjs";
import { convert, keysByRow, RESHAPED, type Readings, readBack, withPyarrow, writeSources } from "./helpers";

const { folder, place } = workspace();
beforeAll(() => void writeSources(folder));

const lossesOf = (source, out, request) =>
  convert(place(source), place(out), request).then(
    () => [],
    (error) => (error instanceof LossError ? error.losses.map(({ column }) => column) : Promise.reject(error)),
  );

describe("with no reader named, pyarrow reads back", () => {
  const SOURCES = ["every.arrow", "every.parquet", "zero-rows.parquet", "noisy.parquet", "frame.feather"];
  const PAIRS = SOURCES.flatMap((source) => ["parquet", "arrow", "arrows"].map((extension) => [source, extension]));
  let tables: Readings;

  beforeAll(async () => {
    const names = [...SOURCES, "interval.arrow"];
    for (const [source, extension] of [...PAIRS, ["interval.arrow", "arrow"]]) {
      await convert(place(source), place(`${source}.${extension}`));
      names.push(`${source}.${extension}`);
    }
    tables = readBack(NEWEST, Object.fromEntries(names.map((name) => [name, withPyarrow(place(name))])));
  });

  test.each(PAIRS)("every value of %s from .%s", (source, extension) => {
    const { names, values } = tables[source];
    const reshaped = source === "every.arrow" && extension === "parquet" ? RESHAPED : {};
    expect(tables[`${source}.${extension}`]).toEqual({
      names,
      types: expect.anything(),
      values: { ...values, ...reshaped },
    });
  });

  test("the same types, where the format stays", () => {
    for (const name of SOURCES.filter((each) => each.endsWith(".parquet"))) {
      const unnamed = (types) => JSON.parse(JSON.stringify(types).replace(/ \('\w+'\)/g, ""));
      expect(unnamed(tables[`${name}.parquet`].types)).toEqual(unnamed(tables[name].types));
    }
    expect(tables["every.arrow.arrow"].types).toEqual({
      ...tables["every.arrow"].types,
      view: "string",
      binary_view: "binary",
      list_view: "list<item: int32>",
      numbers: "int64",
      runs: "string",
    });
    expect(tables["interval.arrow.arrow"]).toEqual(tables["interval.arrow"]);
  });
});

describe.each(["every.arrow", "every.parquet", "noisy.parquet", "int96-far.parquet"])("%s as text", (name) => {
  test("has the grid's cells in CSV", async () => {
    for (const extension of ["csv", "tsv.gz"]) {
      await convert(place(name), place(`${name}.${extension}`));
      const { rows } = await read(place(name));
      expect((await read(place(`${name}.${extension}`))).rows).toEqual(rows);
    }
  });

  test("is a JSON object on each line", async () => {
    await convert(place(name), place(`${name}.jsonl`));
    const { columns, rows } = await read(place(name));
    const lines = readFileSync(place(`${name}.jsonl`), "utf8").split("\n");
    expect(lines.pop()).toBe("");
    expect(lines.map((line) => Object.keys(JSON.parse(line)))).toEqual(rows.map(() => columns));
    for (const [row, cells] of rows.entries()) {
      for (const [column, cell] of cells.entries()) {
        const member = `${JSON.stringify(columns[column])}:`;
        expect(
          [`${cell}`, JSON.stringify(cell)].some((json) => lines[row].includes(member + json)),
          member,
        ).toBe(true);
      }
    }
  });
});

test("INT96 becomes the unit that holds it", async () => {
  for (const [name, unit] of [
    ["far", "us"],
    ["fine", "ns"],
  ]) {
    const { columns } = await convert(place(`int96-${name}.parquet`), place(`${name}.parquet`));
    expect(columns).toEqual([{ name: "at", type: `timestamp[${unit}, tz=UTC]` }]);
    expect(await read(place(`${name}.parquet`))).toEqual(await read(place(`int96-${name}.parquet`)));
  }
});

test("losses are refused by column, and made when they are allowed", async () => {
  const forSpark = ["TEXT", "naive", "duration", "tokyo", "stamps", "wide", "alike"];
  expect(await lossesOf("every.arrow", "lossy.parquet", { for: "spark" })).toEqual(forSpark);
  expect(await lossesOf("every.arrow", "lossy.parquet", { for: "pandas" })).toEqual(["stamps"]);
  expect(await lossesOf("frame.parquet", "lossy.parquet", { for: "spark" })).toEqual(["month"]);
  expect(await lossesOf("repeats.arrow", "lossy.parquet", {})).toEqual(["m"]);
  await convert(place("repeats.arrow"), place("last.parquet"), { allowLoss: true });
  expect((await read(place("last.parquet"))).rows).toEqual([['{"2":2,"1":3}']]);
  await convert(place("every.arrow"), place("lossy.parquet"), { for: "spark", allowLoss: true });
  const { columns, rows } = await read(place("lossy.parquet"));
  const cell = (row, name) => rows[row][columns.indexOf(name)];
  expect([cell(2, "naive"), cell(0, "TEXT_2"), cell(1, "wide")]).toEqual([
    "1969-12-31T23:59:59.999999",
    "upper",
    "0.000001",
  ]);
});

describe.each([OLDEST, NEWEST])("pandas in %s", (environment) => {
  const KEYS = ["text", "numerals", "days", "empty", "integer", "float", "bool", "date", "instant"];
  let frames: Readings;
  let sources: Readings;

  beforeAll(async () => {
    const out = (name) => place(`${environment}/${name}`);
    const snippets = {};
    const add = async (name, source, request = {}) => {
      snippets[name] = (await convert(place(source), out(name), { for: "pandas", ...request })).read;
    };
    for (const name of ["all.parquet", "all.arrow"]) await add(name, "pandas.arrow");
    for (const name of ["all.csv", "all.jsonl"]) await add(name, "pandas.arrow", { allowLoss: true });
    for (const key of KEYS) await add(key, `key-${key}.parquet`, { partitionBy: [0] });
    for (const [index, request] of [{}, { for: "pandas" }, { for: "pandas", partitions: 2 }].entries()) {
      await convert(place(index === 1 ? "frame.feather" : "frame.parquet"), out(`frame${index}`), request);
      const [before, after] = [place("frame.parquet"), out(`frame${index}`)].map(
        (path) => `pd.read_parquet(${pythonString(path)})`,
      );
      snippets[`frame${index}`] = `pd.testing.assert_frame_equal(${after}, ${before})\nanswer = "equal"`;
    }
    frames = readBack(environment, snippets);
    const originals = ["pandas.arrow", ...KEYS.map((key) => `key-${key}.parquet`)];
    sources = readBack(NEWEST, Object.fromEntries(originals.map((name) => [name, withPyarrow(place(name))])));
  });

  test.each(["all.parquet", "all.arrow"])("reads every value of %s, with nullable dtypes", (name) => {
    expect(frames[name].error).toBeUndefined();
    const values = { ...sources["pandas.arrow"].values, ...RESHAPED };
    if (name === "all.arrow") values.nothing = sources["pandas.arrow"].values.nothing;
    expect(frames[name].values).toEqual(values);
    expect(frames[name].types).toMatchObject({
      int64: "Int64",
      uint8: "UInt8",
      bool: "boolean",
      text: "string",
      missing: "Float64",
      double: "double[pyarrow]",
      category: "category",
      tokyo: "datetime64[ns, Asia/Tokyo]",
    });
  });

  test.each(["all.csv", "all.jsonl"])("reads the numbers and text of %s with the code that is given", (name) => {
    expect(frames[name].error).toBeUndefined();
    for (const column of ["int64", "uint64", "bool", "a.b c", "large"])
      expect(frames[name].values[column]).toEqual(sources["pandas.arrow"].values[column]);
  });

  test.each(KEYS)("reads back %s keys from the names of folders", (key) => {
    expect(keysByRow(frames[key])).toEqual(sources[`key-${key}.parquet`].values["_k=1"]);
  });

  test("gets its own frame back: index, periods, intervals, and categories in their order", () => {
    expect([frames.frame0, frames.frame1, frames.frame2]).toEqual(["equal", "equal", "equal"]);
  });
});

test("keys that pandas would change are refused", async () => {
  for (const key of ["zeros", "marker"])
    expect(await lossesOf(`key-${key}.parquet`, "refused", { for: "pandas", partitionBy: [0] })).toEqual(["_k=1"]);
});
