import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { formatArrowType } from "../../engine/schema/arrow-type";
import { ascending, descending, read, rowsOf, SAMPLES, sql, windowOf, workspace } from "../frames/helpers";
import { NEWEST, pythonProgram } from "../setup/python.mjs";

const { folder, place } = workspace();

function python(...args) {
  execFileSync(pythonProgram(NEWEST), ["-B", fileURLToPath(new URL("write_fixtures.py", import.meta.url)), ...args]);
}

/** pyarrow adds the names of a map's parts, which say nothing of its type, and keeps run-end encoding in the type. */
function plainType(type) {
  return type.replace(/ \('\w+'\)/g, "").replace(/^run_end_encoded<.*values: (.*)>$/, "$1");
}

async function expectPyarrowValues(path, amend = (expected) => expected) {
  const expected = amend(JSON.parse(readFileSync(place(`${basename(path)}.expected`), "utf8")));
  const frame = await openFrame(path);
  expect(frame.columns.map(({ name }) => name)).toEqual(expected.columns);
  expect(await rowsOf(frame)).toEqual(expected.rows);
  expect(frame.schema.columns.map(({ type }) => formatArrowType(type))).toEqual(expected.types.map(plainType));
  expect(await frame.rowCount([])).toBe(expected.rows.length);
}

describe("files written by pyarrow and pandas", () => {
  beforeAll(() => python(folder));

  test.each([
    ...["plain", "hard", "no-hints", "zero-rows", "repeated-names", "noisy", "split-1.0", "split-2.0"].map(
      (name) => `${name}.parquet`,
    ),
    ...[
      "every.arrow",
      "lz4.feather",
      "zstd.feather",
      "stream.arrows",
      "old-stream.arrow",
      "zero-rows.arrow",
      "deltas.arrows",
      "pandas.feather",
    ],
  ])("%s has pyarrow's values and types", (name) => expectPyarrowValues(place(name)));

  test("INT96 keeps far years and nanoseconds, as instants", async () => {
    expect((await read(place("int96.parquet"))).rows).toEqual([
      ["1500-01-01T00:00:00.000001Z", '["1970-01-01T00:00:00.000000001Z"]'],
      ["9999-12-31T23:59:59.999999Z", '["1969-12-31T23:59:59.999999999Z",null]'],
    ]);
  });

  test("an interval keeps its months, days and seconds apart", async () => {
    expect((await read(place("interval.arrow"))).rows).toEqual([["P14M-3DT1.500S"]]);
  });

  test.each(["None", "lz4", "zstd"])("one long batch with compression %s is paged in pieces", async (codec) => {
    const frame = await openFrame(place(`long-${codec}.arrow`));
    expect(await rowsOf(frame, { offset: 699_999 })).toEqual([["699999", "699999"]]);
    expect(await frame.rowCount([sql("id::VARCHAR = name")])).toBe(700_000);
  });

  const WITH_ROWS = ["plain.parquet", "hard.parquet", "every.arrow", "int96.parquet"];

  test.each([...WITH_ROWS, "zero-rows.parquet"])(
    "every column of %s can be sorted, sketched, summarised and named in a condition",
    async (name) => {
      const frame = await openFrame(place(name));
      const all = await rowsOf(frame);
      const columns = frame.columns.map((_, column) => column);
      const sketches = await frame.sketches(columns);
      for (const column of columns) {
        const cells = all.map((row) => row[column]);
        const nulls = cells.filter((cell) => cell === null).length;
        const sorted = (await rowsOf(frame, { sort: [descending(column)], columns: [column] })).flat();
        expect(sorted.toSorted()).toEqual(cells.toSorted());
        expect(sorted.slice(cells.length - nulls)).toEqual(Array(nulls).fill(null));
        expect(await frame.summary(column, [])).toMatchObject({ rows: cells.length, nulls });
        expect(sketches[column].nullShare ?? 0).toBeCloseTo(nulls / (cells.length || 1));
        const columnName = frame.columns[column].name;
        if (columnName !== "") expect(await frame.rowCount([sql(`"${columnName}" IS NULL`)]), columnName).toBe(nulls);
      }
    },
  );

  test.each(WITH_ROWS)("every column of %s is found by the text of its own cells", async (name) => {
    const frame = await openFrame(place(name));
    const all = await rowsOf(frame);
    for (const [column, { kind }] of frame.columns.entries()) {
      if (kind === "nested") continue;
      for (const value of new Set(all.map((row) => row[column]).filter((cell) => cell !== null))) {
        const { rowNumbers } = await windowOf(frame, {
          filters: [{ kind: "compare", column, comparison: "=", value }],
          columns: [],
        });
        expect(rowNumbers, `${frame.columns[column].name} = ${value}`).toEqual(
          all.flatMap((row, at) => (row[column] === value ? [at] : [])),
        );
      }
    }
  });

  test("wide decimals sort by value, and a condition sees nanoseconds and field names", async () => {
    const frame = await openFrame(place("hard.parquet"));
    const wide = frame.columns.findIndex(({ name }) => name === "wide");
    expect((await windowOf(frame, { sort: [ascending(wide)] })).rowNumbers).toEqual([0, 1, 2, 3, 4, 5]);
    expect((await windowOf(frame, { sort: [descending(wide)] })).rowNumbers).toEqual([2, 1, 0, 3, 4, 5]);
    for (const condition of [
      "tokyo = '2024-01-15T12:00:00.123456789+09:00'",
      "wide < -1e69",
      "alike.id = 0",
      `"TEXT" = 'upper' AND text = ''`,
      "map[2] = [1.5]",
    ]) {
      expect((await windowOf(frame, { filters: [sql(condition)] })).rowNumbers, condition).toEqual([0]);
    }
  });
});

const PUBLIC = join(SAMPLES, "parquet");

describe.skipIf(!existsSync(PUBLIC))("the public Parquet test files", () => {
  beforeAll(() => python(folder, PUBLIC));
  const names = existsSync(PUBLIC) ? readdirSync(PUBLIC).filter((name) => name.endsWith(".parquet")) : [];

  test.each(names.filter((name) => name !== "incorrect_map_schema.parquet"))("%s", (name) =>
    expectPyarrowValues(join(PUBLIC, name), (expected) => {
      // pyarrow does not undo the overflow with which Spark wrote this year.
      if (name === "int96_from_spark.parquet") expected.rows[5] = ["+290000-12-30T23:00:00Z"];
      return expected;
    }),
  );

  test("a map with optional keys, which pyarrow refuses", async () => {
    expect((await read(join(PUBLIC, "incorrect_map_schema.parquet"))).rows).toEqual([
      ['{"parent":"another","name":"report"}'],
    ]);
  });
});
