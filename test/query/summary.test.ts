import { beforeAll, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { sql, workspace } from "../frames/helpers";

const ROWS = 2_400_000;
const { parquet } = workspace();
const [KEY, SMALL, PAIRS, HALVES] = [0, 1, 2, 3];
let path = "";

beforeAll(async () => {
  const columns =
    "range * 3 AS key, range % 1000 AS small, range * 2 // 3 * 7 AS pairs, range % 2 * 1e6 + range % 7 AS halves";
  path = await parquet("large.parquet", `SELECT ${columns} FROM range(${ROWS})`);
});

async function figures(column, filters = [], exact = false) {
  const summary = await (await openFrame(path)).summary(column, filters, {}, exact);
  return Object.fromEntries(summary.figures.map(({ label, value, exact }) => [label, exact ? value : `≈ ${value}`]));
}

test("a filter that leaves few rows of a large file has exact figures", async () => {
  expect(await figures(KEY, [sql("key < 120")])).toMatchObject({ Median: "58.5", Distinct: "40" });
  expect(await figures(KEY, [sql("key < 0")])).toEqual({ Distinct: "0" });
});

test("the median is exact at any size, and so is a count of few values", async () => {
  expect(await figures(SMALL)).toMatchObject({ Median: "499.5", Distinct: "1,000" });
  expect(await figures(HALVES)).toMatchObject({ Median: "500003.0", Distinct: "14" });
});

test("a unique key is not estimated to have duplicates", async () => {
  expect(await figures(KEY)).toMatchObject({ Median: "3599998.5", Distinct: "≈ 2,400,000" });
});

test("an estimate is within 2%, and can be replaced by a count", async () => {
  const { Distinct } = await figures(PAIRS);
  expect(Distinct).toMatch(/^≈/);
  expect(Math.abs(Number(Distinct.replace(/\D/g, "")) / 1_600_000 - 1)).toBeLessThan(0.02);
  expect(await figures(PAIRS, [], true)).toMatchObject({ Distinct: "1,600,000" });
});

test("an exact count can be cancelled", async () => {
  const controller = new AbortController();
  const work = { signal: controller.signal };
  const counting = (await openFrame(path)).summary(PAIRS, [], work, true);
  setTimeout(() => controller.abort(), 20);
  await expect(counting).rejects.toThrow(/abort/i);
});
