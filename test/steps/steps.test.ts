import { describe, expect, test } from "vitest";
import { resolveProfile } from "../../engine/forecast/profile";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { applySteps } from "../../engine/steps/apply";
import { describeRecipe } from "../../engine/steps/code";
import { previewCells } from "../../engine/steps/preview";
import type { Step } from "../../engine/steps/step";
import { descending, rowsOf, sql, workspace } from "../frames/helpers";

const { parquet, place, write } = workspace();
const profile = resolveProfile([], "Europe/Berlin");
const ROWS = 20_000;

const numbers = async () =>
  openFrame(await parquet("numbers.parquet", `SELECT range AS n, nullif(range % 7, 0) AS k FROM range(${ROWS})`));
const after = (frame, ...steps: Step[]) => applySteps(frame, steps, { profile });
const idsOf = async (frame) => (await rowsOf(frame, { columns: [0] })).flat().map(Number);
const sizesOf = async (frame) => (await frame.partitions()).map(({ rows }) => rows);

test("a count cuts the rows into even runs, and one can be kept", async () => {
  const frame = await numbers();
  const three: Step = { kind: "repartition", count: 3, keys: [] };
  expect(await sizesOf(await after(frame, three))).toEqual([6667, 6667, 6666]);
  const last = await idsOf(await after(frame, three, { kind: "partition", index: 2 }));
  expect([last.length, last[0], last.at(-1)]).toEqual([6666, 13_334, ROWS - 1]);
  await expect(after(frame, three, { kind: "partition", index: 3 })).rejects.toThrow("the frame has 3 partitions");
});

test("keys put each group whole in one partition, in its order", async () => {
  const stepped = await after(await numbers(), { kind: "repartition", count: 20, keys: [1] });
  const rows = await rowsOf(stepped);
  const partitions = (await sizesOf(stepped)).map((size) => rows.splice(0, size));
  expect([partitions.length, partitions.flat().length]).toEqual([20, ROWS]);
  expect(partitions.flatMap((each) => [...new Set(each.map(([, key]) => key))])).toHaveLength(7);
  for (const each of partitions)
    expect(each.every(([n], at) => at === 0 || Number(n) > Number(each[at - 1][0]))).toBe(true);
});

test("a seed always draws the same rows, and two samples in a row draw apart", async () => {
  const frame = await numbers();
  const half: Step = { kind: "sample", fraction: 0.5, seed: 1 };
  const ids = await idsOf(await after(frame, half));
  expect(Math.abs(ids.length - ROWS / 2)).toBeLessThan(300);
  expect(await idsOf(await after(frame, half))).toEqual(ids);
  const other = new Set(await idsOf(await after(frame, { ...half, seed: 2 })));
  expect(Math.abs(ids.filter((id) => other.has(id)).length - ROWS / 4)).toBeLessThan(300);
  expect(Math.abs((await idsOf(await after(frame, half, half))).length - ROWS / 4)).toBeLessThan(300);
  expect(await idsOf(await after(frame, { ...half, fraction: 0 }))).toEqual([]);
});

test("the shares of a split hold every row once", async () => {
  const frame = await numbers();
  const shares = [];
  for (const keep of [0, 1, 2])
    shares.push(await idsOf(await after(frame, { kind: "split", weights: [7, 2, 1], seed: 5, keep })));
  expect(shares.map((share) => Math.round((10 * share.length) / ROWS))).toEqual([7, 2, 1]);
  expect(shares.flat().sort((a, b) => a - b)).toEqual(await idsOf(frame));
});

test("a sample keeps a folder's partitions, empty ones too", async () => {
  for (const [name, rows] of Object.entries({ a: 100, b: 0, c: 300 }))
    await parquet(`files/k=${name}/0.parquet`, `FROM range(${rows})`);
  const sample = await after(await openFrame(place("files")), { kind: "sample", fraction: 0.5, seed: 1 });
  expect(await sizesOf(sample)).toEqual([
    await sample.rowCount([sql("k = 'a'")]),
    0,
    await sample.rowCount([sql("k = 'c'")]),
  ]);
});

test("a frame with steps is sorted and forecast like any other, and its source outlives it", async () => {
  const frame = await openFrame(write("ids.csv", "id,n\n9007199254740993,9\n,10\n3,1\n4,2\n"));
  const codes = [];
  for (const index of [0, 1]) {
    const stepped = await after(frame, { kind: "repartition", count: 2, keys: [] }, { kind: "partition", index });
    const { report } = await new ForecastRunner(stepped).exact({ schema: stepped.schema, to: "pandas", profile });
    codes.push(report.findings.map(({ code }) => code));
    expect((await rowsOf(stepped, { sort: [descending(1)] }))[0][1]).toBe(["10", "2"][index]);
    await stepped.close();
  }
  expect(codes).toEqual([["integer-precision-lost"], []]);
  expect(await frame.rowCount([])).toBe(4);
});

test.each<[Step[], string]>([
  [[{ kind: "repartition", count: 0, keys: [] }], "from 1 to"],
  [[{ kind: "repartition", count: 2, keys: [9] }], "one of the frame's columns"],
  [[{ kind: "sample", fraction: Number.NaN, seed: 1 }], "from 0 to 1"],
  [[{ kind: "sample", fraction: 1, seed: 0.5 }], "whole number"],
  [[{ kind: "split", weights: [0, 0], seed: 1, keep: 0 }], "not all 0"],
  [
    [
      { kind: "convert", to: "pandas" },
      { kind: "partition", index: 0 },
    ],
    "last step",
  ],
])("%j is refused", async (steps, cause) => {
  await expect(after(await numbers(), ...steps)).rejects.toThrow(cause);
});

test("a recipe is spelled for a person and for PySpark", async () => {
  const schema = {
    origin: "pandas" as const,
    columns: [{ name: 'a."b', type: { kind: "unknown" as const } }],
    index: [],
  };
  const steps: Step[] = [
    { kind: "sample", fraction: 0.07, seed: 1 },
    { kind: "repartition", count: 4, keys: [0] },
  ];
  expect(await describeRecipe({ schema }, steps, { profile, variable: "orders" })).toEqual({
    labels: ["Sample 7%, seed 1", 'Repartition into 4 partitions by "a."b"'],
    code: [
      "df = spark.createDataFrame(orders)",
      "# Spark picks its own rows here: about as many as Framelens shows, but not the same ones.",
      "df = df.sample(fraction=0.07, seed=1)",
      'df = df.repartition(4, "`a.\\"b`")',
    ].join("\n"),
    noCode: null,
  });
});

describe("the preview of a conversion", () => {
  async function previewOf(path, to) {
    const frame = await openFrame(path);
    const preview = previewCells(
      frame.schema,
      await new ForecastRunner(frame).exact({ schema: frame.schema, to, profile }),
    );
    const shown = ({ text, missing, changedBy }) =>
      `${missing ? `(${text})` : text}${changedBy ? ` by ${changedBy}` : ""}`;
    return (await rowsOf(frame)).map((row) => row.map((cell, column) => shown(preview(column, cell))));
  }

  test("includes the read of a text file", async () => {
    const path = write("zips.csv", "zip,country,n\n00501,NA,1\n10001,DE,\n");
    expect(await previewOf(path, "spark")).toEqual([
      ["501 by leading-zeros-lost", "(null) by text-read-as-missing", "1.0"],
      ["10001", "DE", "(null)"],
    ]);
  });

  test("has null for a NaN that crosses through Arrow", async () => {
    expect(await previewOf(await parquet("nan.parquet", "SELECT 'NaN'::DOUBLE AS x"), "spark")).toEqual([
      [expect.stringMatching(/^\(null\)/)],
    ]);
  });

  test("changes every value that changes inside a nested one", async () => {
    const path = await parquet("lists.parquet", "SELECT [9007199254740993, NULL, 9007199254740995] AS ids");
    expect(await previewOf(path, "pandas")).toEqual([
      ["[9007199254740992,null,9007199254740996] by integer-precision-lost"],
    ]);
  });
});
