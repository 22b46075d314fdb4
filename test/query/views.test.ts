import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { encodeFooter, readFooter } from "../../engine/formats/parquet/footer";
import { openFrame } from "../../engine/frames/open";
import { ascending, descending, rowsOf, sql, windowOf, workspace } from "../frames/helpers";

const { parquet, write } = workspace();

// The two sizes lie either side of where a view stops being an order in memory and is written out.
describe.each([500, 120_000])("a frame of %i rows", (size) => {
  const keyOf = (row) => (row % 11 === 0 ? null : (row * 7919) % 97);
  const all = Array.from({ length: size }, (_, row) => row);
  let path = "";
  beforeAll(async () => {
    const filler = Array.from({ length: 50 }, (_, column) => `${column} AS f${column}`).join(", ");
    const columns = `CASE WHEN range % 11 > 0 THEN range * 7919 % 97 END AS k, range % 2 = 0 AS even, ${filler}, [{n: range}] AS l`;
    path = await parquet(`${size}.parquet`, `SELECT ${columns} FROM range(${size})`, ", ROW_GROUP_SIZE 20000");
  });

  test("is paged in any view: stably, nulls last, and the same from every side", async () => {
    const frame = await openFrame(path);
    const rank = (row, sign) => (keyOf(row) === null ? 1000 : sign * keyOf(row));
    const views = [
      [{}, all],
      [{ sort: [ascending(0)] }, all.toSorted((a, b) => rank(a, 1) - rank(b, 1))],
      [{ sort: [ascending(1), descending(0)] }, all.toSorted((a, b) => (b % 2) - (a % 2) || rank(a, -1) - rank(b, -1))],
      [{ filters: [sql("k > 40"), sql("even")] }, all.filter((row) => keyOf(row) > 40 && row % 2 === 0)],
      [{ filters: [sql(`l[1].n >= ${size - 3}`)], sort: [descending(52)] }, [size - 1, size - 2, size - 3]],
      [{ filters: [sql("false")] }, []],
    ];
    for (const [view, order] of views) {
      expect(await frame.rowCount(view.filters ?? [])).toBe(order.length);
      for (const offset of [0, 2040, Math.max(0, order.length - 5), 3]) {
        const rowNumbers = order.slice(offset, offset + 20);
        const rows = rowNumbers.map((row) => [`[{"n":${row}}]`, keyOf(row)?.toString() ?? null]);
        expect(await windowOf(frame, { ...view, offset, limit: 20, columns: [52, 0] })).toEqual({ rowNumbers, rows });
      }
    }
  });

  test("is sketched and summarised", async () => {
    const frame = await openFrame(path);
    const nulls = all.filter((row) => keyOf(row) === null).length;
    const [sketch] = await frame.sketches([0]);
    expect(sketch).toMatchObject({ nullShare: nulls / size, exact: size === 500 });
    const [sorted] = await (await openFrame(await parquet("sorted.parquet", `FROM range(${size * 10})`))).sketches([0]);
    const heights = sorted.bins.map(({ count }) => count);
    expect(Math.min(...heights) / Math.max(...heights)).toBeGreaterThan(0.95);
    expect(sketch.bins[0]).toMatchObject({ label: "0", to: "8" });
    const summary = await frame.summary(0, []);
    expect(summary.bins[0]).toEqual({ label: "0", to: "4", count: all.filter((row) => (keyOf(row) ?? 5) < 5).length });
    expect(summary.figures).toContainEqual({ label: "Distinct", value: "97", exact: true });
    expect(await frame.summary(1, [sql("even")])).toMatchObject({
      rows: size / 2,
      bins: [{ label: "true", count: size / 2 }],
    });
  });
});

test("a file with a long footer is paged across its row groups", async () => {
  const query =
    "SELECT range AS n, {a: [range], b: 'x'} AS s, MAP {range: 1.5} AS m, 't' || range AS t FROM range(2048 * 200)";
  const frame = await openFrame(await parquet("groups.parquet", query, ", ROW_GROUP_SIZE 2048"));
  expect(frame.schema.chunks).toHaveLength(200);
  expect(await windowOf(frame, { offset: 204_799, limit: 2, columns: [3, 1] })).toEqual({
    rowNumbers: [204_799, 204_800],
    rows: [204_799, 204_800].map((n) => [`t${n}`, `{"a":[${n}],"b":"x"}`]),
  });
  expect(await rowsOf(frame, { offset: 409_599, limit: 5, columns: [2] })).toEqual([['{"409599":1.5}']]);
});

test("a list of one-field structs in the old layout keeps its structs", async () => {
  const bytes = readFileSync(await parquet("lists.parquet", "SELECT [TIMESTAMP '2024-01-01', NULL] AS l, 5 AS n"));
  const { elements, groups } = await readFooter(async (at, length) => bytes.subarray(at, at + length), bytes.length);
  // Under this name the repeated group is the element itself, and no middle level.
  const renamed = elements.map((element) => (element.name === "list" ? { ...element, name: "array" } : element));
  const frame = await openFrame(write("old-lists.parquet", Buffer.concat([bytes, encodeFooter(renamed, groups)])));
  expect(await rowsOf(frame)).toEqual([['[{"element":"2024-01-01T00:00:00"},{"element":null}]', "5"]]);
  expect(await frame.rowCount([sql("l[1].element = '2024-01-01'")])).toBe(1);
});

test("a window of many text columns among others keeps each cell in its place", async () => {
  const cells = Array.from({ length: 150 }, (_, at) => (at === 7 ? null : at % 5 === 0 ? String(at) : `\ufeff${at}`));
  const list = cells.map((cell, at) => `${at % 5 === 0 ? cell : `${cell && `'${cell}'`}::VARCHAR`} AS c${at}`);
  const frame = await openFrame(await parquet("texts.parquet", `SELECT ${list} FROM range(2)`));
  expect(await rowsOf(frame)).toEqual([cells, cells]);
  const [cut] = await rowsOf(frame, { maxCellLength: 3 });
  expect([cut[7], cut[11], cut[111]]).toEqual([null, "\ufeff11", { start: "\ufeff11", length: 4 }]);
});
