import { readFileSync } from "node:fs";
import { DuckDBConnection } from "@duckdb/node-api";
import { afterEach, expect, test, vi } from "vitest";
import { exportFrame } from "../../engine/export/export";
import { encodeFooter, readFooter } from "../../engine/formats/parquet/footer";
import { PieceWriter } from "../../engine/formats/parquet/writer";
import { openFrame } from "../../engine/frames/open";
import { Database } from "../../engine/query/database";
import { Scratch } from "../../engine/storage/scratch";
import { rowsOf, workspace } from "../frames/helpers";

const { write, place, parquet } = workspace();
afterEach(() => vi.restoreAllMocks());

async function converted(path, name) {
  const queries = vi.spyOn(Database.prototype, "result");
  await exportFrame(await openFrame(path), { path: place(name) }, { profile: { sessionZone: "UTC" } });
  const [sql] = queries.mock.calls.findLast(([text]) => text.startsWith("COPY"));
  return { sql, rows: await rowsOf(await openFrame(place(name))) };
}

test.each([17, 30, 64])("lists nested %i deep are refused as the file opens", async (depth) => {
  const path = write("deep.jsonl", `{"x":${"[".repeat(depth)}1${"]".repeat(depth)}}`);
  await expect(openFrame(path)).rejects.toThrow(
    `"x" has lists or maps nested ${depth} levels deep, and the limit is 16`,
  );
});

test("lists and maps count together, and 16 levels are read", async () => {
  const nest = (depth) =>
    parquet(`deep${depth}.parquet`, `SELECT ${"[MAP {1: ".repeat(depth / 2)}1${"}]".repeat(depth / 2)} AS x`);
  await expect(openFrame(await nest(18))).rejects.toThrow("nested 18 levels deep");
  expect(await rowsOf(await openFrame(await nest(16)))).toEqual([[`${'[{"1":'.repeat(8)}1${"}]".repeat(8)}`]]);
});

test("files that each add a column keep every cell, in a query that does not name every column for each file", async () => {
  const count = 40;
  const numbers = [...Array(count).keys()];
  for (const n of numbers) {
    // The type of `id` drifts, and a time of day makes DuckDB read a copy with other names.
    const id = `${n}::${n % 7 === 0 ? "INTEGER" : "BIGINT"} AS id`;
    await parquet(
      `drift/day=${n % 2}/${100 + n}.parquet`,
      `SELECT [${n}] AS c${n}, ${id}${n % 5 === 0 ? ", TIME '01:02' AS t" : ""}`,
    );
  }
  const frame = await openFrame(place("drift"));
  const names = frame.columns.map(({ name }) => name);
  const cell = (n, name) =>
    ({ id: `${n}`, day: `${n % 2}`, t: n % 5 === 0 ? "01:02:00" : null, [`c${n}`]: `[${n}]` })[name] ?? null;
  const order = numbers.toSorted((a, b) => (a % 2) - (b % 2));
  const { sql, rows } = await converted(place("drift"), "drift.parquet");
  expect(rows).toEqual(order.map((n) => names.map((name) => cell(n, name))));
  expect(sql.match(/read_parquet/g)).toHaveLength(2);
  expect(await rowsOf(frame, { columns: [names.indexOf("c3")], offset: 1 })).toEqual(
    order.slice(1).map((n) => [cell(n, "c3")]),
  );
});

test("JSON files that each add a key are copied with only their own columns", async () => {
  const numbers = [...Array(60).keys()];
  for (const n of numbers) write(`keys/${100 + n}.json`, `{"mixed":${n % 2 ? n : `"${n}"`},"c${n}":[${n}]}\n{}\n`);
  write("keys/200.json", "{}\n");
  const flushes = vi.spyOn(PieceWriter.prototype, "flush");
  const frame = await openFrame(place("keys"));
  expect(Math.max(...flushes.mock.contexts.map(({ slots }) => slots.length))).toBe(3);
  const empty = Array(61).fill(null);
  const expected = numbers.flatMap((n) => [[`${n}`, ...numbers.map((at) => (at === n ? `[${n}]` : null))], empty]);
  expect(await rowsOf(frame)).toEqual([...expected, empty]);
  expect((await converted(place("keys"), "keys.parquet")).rows).toEqual([...expected, empty]);
});

test("thousands of tiny row groups are read in pieces, and written in their order", async () => {
  const one = readFileSync(await parquet("one.parquet", "SELECT 0 AS n", ", COMPRESSION uncompressed"));
  const { elements, groups } = await readFooter(
    async (start, length) => one.subarray(start, start + length),
    one.length,
  );
  const [chunk] = groups[0].chunks;
  const numbers = [...Array(2500).keys()];
  const pages = numbers.map((n) => {
    const page = Buffer.from(one.subarray(chunk.start, chunk.start + chunk.bytes));
    page.writeInt32LE(n, page.length - 4);
    return page;
  });
  const footer = encodeFooter(
    elements,
    numbers.map((n) => ({ rows: 1, chunks: [{ ...chunk, start: 4 + n * chunk.bytes }] })),
  );
  const { sql, rows } = await converted(
    write("tiny.parquet", Buffer.concat([Buffer.from("PAR1"), ...pages, footer])),
    "whole.parquet",
  );
  expect(rows).toEqual(numbers.map((n) => [`${n}`]));
  expect(/read_parquet\(\[(.*?)\]/.exec(sql)[1].split(", ")).toHaveLength(3);
  expect(sql).toContain("ORDER BY row_index");
});

test("one frame's endless statistics do not hold up another's", async () => {
  const scratch = new Scratch();
  const [slow, quick] = [await Database.open([], scratch.folder), await Database.open([], scratch.folder)];
  const endless = [1, 2].map(() =>
    slow.query("SELECT sum(hash(range)) FROM range(1e15::BIGINT)", "statistics").catch(({ name }) => name),
  );
  expect(await quick.query("SELECT 1", "statistics")).toEqual([[1]]);
  await Promise.all([slow.close(), quick.close()]);
  expect(await Promise.all(endless)).toEqual(["AbortError", "AbortError"]);
  scratch.remove();
});

test("Cancel does not wait for a query that ignores the interrupt", async () => {
  const scratch = new Scratch();
  const database = await Database.open([], scratch.folder);
  const controller = new AbortController();
  let finish = (_?: unknown) => {};
  vi.spyOn(DuckDBConnection.prototype, "run").mockImplementation(() => {
    controller.abort();
    return new Promise((resolve) => {
      finish = resolve;
    });
  });
  await expect(database.query("SELECT 1", "view", { signal: controller.signal })).rejects.toMatchObject({
    name: "AbortError",
  });
  await database.close();
  finish();
  scratch.remove();
});
