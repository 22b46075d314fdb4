import { describe, expect, it } from "vitest";
import { Facts } from "../../engine/forecast/facts/facts";
import { forecast } from "../../engine/forecast/forecast";
import { forecastWhatIf } from "../../engine/forecast/what-if";
import { parsePandasType } from "../../engine/schema/pandas-type";
import { collect, factsOf, profileWith, sparkSchema } from "./check";

/** A frame of so many rows with no nulls. */
function long(rows, request, more = {}) {
  const answers = { rows, count: { rows: 0, values: 0 }, ...more };
  return forecast(request, new Facts(({ ask }) => (ask in answers ? { value: answers[ask], exact: true } : undefined)))
    .report;
}

function longDoubles(rows, settings, ...layers) {
  return long(rows, { schema: sparkSchema("x double"), to: "pandas", profile: profileWith(settings, ...layers) });
}

describe("memory", () => {
  it.each([
    ["3.11", 8 * 5 + 16 + 52 + 77 + 78 + 84],
    ["3.12", 8 * 5 + 16 + 44 + 61 + 62 + 68],
  ])("sizes strings by their widest character in Python %s", (python, bytes) => {
    const { memory } = collect("s string", [["abc", "café", "東京", "😀a", null]], { pandas: 2, python }).report;
    expect(memory).toMatchObject({ bytes, exact: true });
  });

  it("gives a peak that grows with the rows, and is higher without Arrow", () => {
    const peak = (rows, arrow) => longDoubles(rows, { arrow }).memory;
    expect(peak(1e7, true).peakLow).toBeGreaterThan(peak(1e6, true).peakHigh);
    expect(peak(1e7, false).peakLow).toBeGreaterThan(peak(1e7, true).peakHigh);
  });

  it("counts every converted column in the peak where Spark holds all its batches at once", () => {
    const columns = [..."abcdefgh"].map((name) => ({ name, type: parsePandasType("datetime64[ns]", 2) }));
    const schema = { origin: "pandas", columns, index: [] };
    const peak = (spark) =>
      long(1e7, { schema, to: "spark", profile: profileWith({ spark, pandas: 2, arrow: true }) }).memory.peakLow;
    expect(peak("4.2") / peak("4.1")).toBeGreaterThan(7);
  });

  it("counts Connect's copies of numbers that classic Spark sends as they are", () => {
    const schema = { origin: "pandas", columns: [{ name: "x", type: parsePandasType("float64", 3) }], index: [] };
    const memory = (connect) => long(1e7, { schema, to: "spark", profile: profileWith({ connect }) }).memory;
    expect(memory(false).peakHigh).toBeLessThan(memory(false).bytes);
    expect(memory(true).peakLow).toBeGreaterThan(memory(true).bytes);
  });

  it("warns only past the row limit, with a sample that fits", () => {
    expect(longDoubles(1e6).findings).toEqual([]);
    expect(longDoubles(4e6).findings).toMatchObject([
      {
        code: "over-row-limit",
        effect: "cost",
        certain: true,
        fix: "pdf = df.sample(fraction=0.24, seed=0).toPandas()",
      },
    ]);
  });

  it("fails over maxResultSize only where the setting is known and the size certain", () => {
    const of = (report) => [
      report.outcome,
      report.findings.find(({ code }) => code === "over-max-result-size")?.effect,
    ];
    const known = { origin: "spark-defaults.conf", settings: { maxResultBytes: 2 ** 30 } };
    expect(of(longDoubles(2e8))).toEqual(["ok", "cost"]);
    expect(of(longDoubles(2e8, {}, known))).toEqual(["fails", "fails"]);
    expect(of(longDoubles(2e8, { arrow: false }, known))).toEqual(["ok", "cost"]);
    expect(of(longDoubles(2e8, { maxResultBytes: 0 }))).toEqual(["ok", undefined]);
  });

  it("forecasts the partitions of createDataFrame()", () => {
    const schema = { origin: "pandas", columns: [{ name: "x", type: parsePandasType("float64", 3) }], index: [] };
    const partitions = (rows, settings) =>
      long(rows, { schema, to: "spark", profile: profileWith(settings) }).resultPartitions;
    expect([partitions(45_000, { parallelism: 2 }), partitions(45_000, {}), partitions(1e7, {})]).toEqual([
      2,
      null,
      1000,
    ]);
  });

  it("ends a partition where a chunk of text ends, unless a batch ends there too", () => {
    const type = { kind: "str", storage: "pyarrow", chunks: [15_000, 5000, 19_980_000] };
    const schema = { origin: "pandas", columns: [{ name: "s", type }], index: [] };
    expect(long(2e7, { schema, to: "spark", profile: profileWith({}) }, { total: 2e7 }).resultPartitions).toBe(2001);
  });
});

describe("what if", () => {
  const schema = sparkSchema("id bigint, city string, note string");
  const rows = Array.from({ length: 1000 }, (_, row) => row);
  const columns = [rows.map(String), rows.map((row) => ["Oslo", "Lima"][row % 2]), rows.map((row) => `note ${row}`)];
  const unchanged = { dropped: [], filter: null, fraction: 1, categories: false, narrow: false, arrow: true };
  const tryOut = (changes, settings = {}) =>
    forecastWhatIf(
      { schema, to: "pandas", profile: profileWith(settings) },
      { ...unchanged, ...changes },
      factsOf(schema, columns),
    );

  it("with no change is the forecast", () => {
    expect(tryOut({}).memory).toEqual(collect("id bigint, city string, note string", columns).report.memory);
  });

  it("drops, narrows, and makes categories of repetitive text alone", () => {
    expect(tryOut({ categories: true, narrow: true }).columns.map(({ pandas }) => pandas)).toEqual([
      "int16",
      "category",
      "str",
    ]);
    const { memory, code } = tryOut({
      dropped: [2],
      categories: true,
      narrow: true,
      filter: `"id" >= 0 and city <> '"x"'`,
    });
    expect(memory.bytes).toBe(2000 + 1000 + 24);
    expect(code).toContain(String.raw`subset = df.where("id >= 0 and city <> '\"x\"'")`);
    expect(code).toContain('.drop("note")');
  });

  it("offers the largest sample that fits, as an estimate", () => {
    const { fits, largestFraction } = tryOut({}, { maxPandasRows: 500 });
    expect([fits, largestFraction]).toEqual([false, 0.45]);
    expect(tryOut({ fraction: 0.45 }, { maxPandasRows: 500 })).toMatchObject({
      fits: true,
      rows: 450,
      memory: { exact: false },
    });
  });
});
