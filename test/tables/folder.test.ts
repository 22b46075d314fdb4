import { copyFileSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { openFrame, TableFormatError } from "../../engine/frames/open";
import { convert } from "../export/helpers";
import { ascending, read, rowsOf, sql, windowOf, workspace } from "../frames/helpers";

const { parquet, place, write } = workspace();

test("keys are shown as stored, and markers are ignored", async () => {
  const keys = ["007", "042", "__HIVE_DEFAULT_PARTITION__", "a%2Fb%3D%25", "caf%C3%A9 100%"];
  for (const [id, key] of keys.entries())
    await parquet(`hive/k=${key}/year=${id + 8}/part-0.parquet`, `SELECT ${id} AS id`);
  for (const name of ["_SUCCESS", ".part-0.parquet.crc", "_temporary/0/part-9.parquet", "k=007/_started_1"])
    write(`hive/${name}`, "x");
  const frame = await openFrame(place("hive"));
  expect(await rowsOf(frame)).toEqual([
    ["0", "007", "8"],
    ["1", "042", "9"],
    ["2", null, "10"],
    ["3", "a/b=%", "11"],
    ["4", "café 100%", "12"],
  ]);
  expect(frame.notices()).toEqual([]);
  expect(frame.schema.columns[1].partitionValues).toEqual(["007", "042", null, "a/b=%", "café 100%"]);
  expect(await frame.rowCount([sql("year > 9 AND k IS NOT NULL")])).toBe(2);
  expect((await frame.partitions())[0]).toMatchObject({
    name: "k=007/year=8/part-0.parquet",
    rows: 1,
    groups: [{ rows: 1 }],
  });
});

test("a key that hides a stored column is said to", async () => {
  await parquet("twice/k=1/a.parquet", "SELECT 5 AS k, 'x' AS t");
  expect(await read(place("twice"))).toMatchObject({ rows: [["x", "1"]], notices: ["key-hides-column"] });
});

test("rows are numbered through the files, and a window spans them", async () => {
  for (const part of [0, 1, 2]) await parquet(`run/${part}.parquet`, `SELECT range + ${part * 5} AS n FROM range(5)`);
  await parquet("run/1a.parquet", "SELECT range AS n FROM range(0)");
  expect(await windowOf(await openFrame(place("run")), { offset: 4, limit: 7 })).toEqual({
    rowNumbers: [4, 5, 6, 7, 8, 9, 10],
    rows: [4, 5, 6, 7, 8, 9, 10].map((n) => [String(n)]),
  });
});

test("names are names, not patterns", async () => {
  const odd =
    process.platform === "win32"
      ? ["a [1]", "it's", "数据"]
      : ["a [1]", 'it\'s "x"', "数据", "*", "a?", "b\\*", "c\\d"];
  const source = await parquet("one.parquet", "SELECT 1 AS n");
  await parquet("names/a 1/ab.parquet", "SELECT 2 AS n");
  for (const name of odd) copyFileSync(source, place(`names/${name}/${name}.parquet`));
  for (const name of odd) expect((await read(place(`names/${name}/${name}.parquet`))).rows, name).toEqual([["1"]]);
  expect((await read(place("names"))).rows).toHaveLength(odd.length + 1);
});

test("files whose schemas differ are named, and no value is changed", async () => {
  await parquet("drift/a.parquet", "SELECT 'x' AS v, 1::INT AS n, {p: 1} AS s, 5 AS gone, TIMESTAMP '2024-01-01' AS t");
  await parquet(
    "drift/b.parquet",
    "SELECT 9007199254740993 AS n, 1.5::DOUBLE AS v, {q: 'y', p: 2} AS s, true AS added, '2024-01-01 00:00:00.000000001'::TIMESTAMP_NS AS t",
  );
  const frame = await openFrame(place("drift"));
  expect(frame.columns.map(({ name }) => name)).toEqual(["v", "n", "s", "gone", "t", "added"]);
  expect(await rowsOf(frame, { sort: [ascending(1)] })).toEqual([
    ["x", "1", '{"p":1,"q":null}', "5", "2024-01-01T00:00:00", null],
    ["1.5", "9007199254740993", '{"p":2,"q":"y"}', null, "2024-01-01T00:00:00.000000001", "true"],
  ]);
  expect(frame.schema.groups.map(({ files }) => files)).toEqual([["a.parquet"], ["b.parquet"]]);
  expect(frame.notices()[0].message).toMatch(
    /b\.parquet differs from that of a\.parquet: "n" is int64 instead of int32, "v" is double instead of string/,
  );
  expect(frame.known({ ask: "count", of: { column: 5, steps: [], where: { is: "null" } } }).value.rows).toBe(1);
});

describe("one bad file among good ones is named", () => {
  const folderWith = async (name, damage) => {
    const good = readFileSync(await parquet(`${name}/a.parquet`, "SELECT range::VARCHAR AS n FROM range(1000)"));
    write(`${name}/b.parquet`, damage(good));
    write(`${name}/c.parquet`, good);
    return place(name);
  };

  test.each([["cut", (good) => good.subarray(0, 100), "truncated"]])("%s", async (name, damage, cause) => {
    await expect(openFrame(await folderWith(name, damage))).rejects.toThrow(new RegExp(`b\\.parquet: it is ${cause}`));
  });

  test("with a sound footer and garbled pages", async () => {
    const frame = await openFrame(await folderWith("garbled", (good) => Buffer.from(good).fill(0xff, 4, 200)));
    expect(await rowsOf(frame, { limit: 1 })).toEqual([["0"]]);
    await expect(frame.rowCount([sql("n LIKE '%5'")])).rejects.toThrow(/b\.parquet: it is damaged/);
  });

  test("unless a filter on the keys has no need of it", async () => {
    await folderWith("keyed/k=1", (good) => Buffer.from(good).fill(0xff, 4, 200));
    await folderWith("keyed/k=2", (good) => good);
    expect(await (await openFrame(place("keyed"))).rowCount([sql("n LIKE '%5' AND k > 1")])).toBe(300);
  });

  test("of another kind", async () => {
    await parquet("notes/a.parquet", "SELECT 1");
    write("notes/README.md", "About");
    expect((await openFrame(place("notes"))).notices()).toMatchObject([
      { code: "files-left-out", message: expect.stringContaining("README.md") },
    ]);
    write("texts/a.md", "About");
    await expect(openFrame(place("texts"))).rejects.toThrow(
      "the folder holds no Parquet, Arrow, CSV, JSON or Excel files, only a.md",
    );
  });
});

describe("a folder of text files", () => {
  test("is one table, with its keys, read as its first file is", async () => {
    write("csv/k=007/part-0.csv", "1;a\n2;b;extra\n3;c\n");
    write("csv/k=007/part-1.csv", "");
    write("csv/k=a%2Fb/part-0.csv", "x;d\n");
    write("csv/_SUCCESS", "");
    const frame = await openFrame(place("csv"));
    expect(await windowOf(frame, { offset: 1 })).toEqual({
      rowNumbers: [1, 2, 3],
      rows: [
        ["2", "b", "007"],
        ["3", "c", "007"],
        ["x", "d", "a/b"],
      ],
      extraCells: ['["extra"]', null, null],
    });
    expect(frame.notices().at(-1).message).toMatch(/^k=007\/part-0.csv: 1 row has more than 2 cells/);
    expect(await frame.rowCount([{ kind: "ragged" }])).toBe(1);
  });

  test("of JSON has every file's fields", async () => {
    write("json/a.json", '{"a":1,"s":{"p":1}}\n');
    write("json/b.json", '{"b":"x","a":9007199254740993,"s":{"q":true}}\n');
    expect(await read(place("json"))).toMatchObject({
      columns: ["a", "s", "b"],
      rows: [
        ["1", '{"p":1,"q":null}', null],
        ["9007199254740993", '{"p":null,"q":true}', "x"],
      ],
    });
  });

  test("of JSON takes its types from the records of every file", async () => {
    write("typed/k=1/a.json", '{"price":1,"note":"1"}\n');
    write("typed/k=2/b.json", '{"price":2.5,"note":1}\n');
    write("typed/k=2/c.json", "[]");
    const frame = await openFrame(place("typed"));
    expect(frame.schema.columns.map(({ type }) => type.kind)).toEqual(["float", "extension", "string"]);
    expect(frame.notices().map(({ code }) => code)).toEqual(["folder-not-parquet", "mixed-values"]);
    await convert(place("typed"), place("typed.jsonl"));
    expect(readFileSync(place("typed.jsonl"), "utf8")).toBe(
      '{"price":1.0,"note":"1","k":1}\n{"price":2.5,"note":1,"k":2}\n',
    );
  });

  test("has decimal commas that only a later file shows", async () => {
    write("commas/a.csv", "n;t\n1;x\n");
    write("commas/b.csv", "n;t\n2,5;y\n");
    const frame = await openFrame(place("commas"));
    expect(await rowsOf(frame, { columns: [0] })).toEqual([["1"], ["2.5"]]);
    expect(frame.schema).toMatchObject({ dialect: { decimal: "," }, columns: [{ decimalComma: true }, {}] });
  });

  test("may hold empty gzipped parts, files of no known kind, and files without keys", async () => {
    write("untidy/k=1/part-0.csv.gz", gzipSync(""));
    write("untidy/k=1/part-1.csv.gz", gzipSync("n,t\n1,x\n"));
    write("untidy/more.csv", "n,t\n2,y\n");
    write("untidy/LICENSE", "Free for all");
    expect(await read(place("untidy"))).toMatchObject({
      rows: [
        ["1", "x", "1"],
        ["2", "y", null],
      ],
      notices: ["folder-not-parquet", "files-left-out", "uneven-partitions"],
    });
  });

  test.each([
    ["n,id", "(they are in another order); Spark would match them by place"],
    ["id,m", '("m" is added and "n" is missing); Spark would match them by place'],
    ["Ana,Lima", "if the files have no header, choose that"],
  ])("whose headers differ is refused: %s", async (header, cause) => {
    write("unlike/a.csv", "id,n\n1,2\n");
    write("unlike/b.csv", `${header}\n1,2\n`);
    await expect(openFrame(place("unlike"))).rejects.toThrow("b.csv does not have the columns of a.csv");
    await expect(openFrame(place("unlike"))).rejects.toThrow(cause);
  });
});

test("Arrow files whose types differ are named", async () => {
  write("arrow/a.arrow", tableToIPC(tableFromArrays({ n: Int32Array.of(1) }), "file"));
  write("arrow/b.arrow", tableToIPC(tableFromArrays({ n: Float64Array.of(1.5) }), "file"));
  expect((await openFrame(place("arrow"))).notices().at(-1).message).toBe(
    'The schema of b.arrow differs from that of a.arrow: "n" is double instead of int32.',
  );
});

test("a scan of more than 500 files keeps each one's key, and reports its progress", async () => {
  const file = await parquet("single.parquet", "SELECT 1 AS n");
  for (let key = 0; key < 520; key++) copyFileSync(file, place(`many/k=${key}/0.parquet`));
  const frame = await openFrame(place("many"));
  expect(await frame.rowCount([sql("n + k > 500")])).toBe(20);
  // Progress is polled, so a quick scan may report none. This one goes on until it has.
  const slow = sql("levenshtein(repeat(n::VARCHAR, 3000), repeat('x', 3000)) < k");
  const controller = new AbortController();
  const work = { signal: controller.signal, onProgress: () => controller.abort("reported") };
  await expect(frame.rowCount([slow], work)).rejects.toBe("reported");
});

test.each([
  ["delta", "_delta_log/0.json"],
  ["iceberg", "metadata/v1.metadata.json"],
  ["hudi", ".hoodie/hoodie.properties"],
])("a %s table is never read as plain Parquet", async (format, marker) => {
  const file = await parquet(`${format}/table/data/a.parquet`, "SELECT 1");
  write(`${format}/table/${marker}`, "{}");
  for (const folder of [`${format}/table`, `${format}/table/data`, format]) {
    const error = await openFrame(place(folder)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TableFormatError);
    expect(error).toMatchObject({ format, table: expect.stringMatching(/table.?$/) });
  }
  expect((await read(file)).notices).toEqual(["part-of-table"]);
});
