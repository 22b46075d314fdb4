import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { variantJson } from "../../engine/values/variant";
import { convert, profileWith } from "../export/helpers";
import { ascending, read, sql, windowOf, workspace } from "../frames/helpers";

const { parquet, place } = workspace();

const VALUES = [
  ["{b: 'x', a: [1, NULL]}", '{"a":[1,null],"b":"x"}'],
  ["9007199254740993", "9007199254740993"],
  ["12345678901234567890.50", "12345678901234567890.50"],
  ["-7", "-7"],
  ["'nan'::DOUBLE", '"NaN"'],
  ["0.1::FLOAT", "0.1"],
  [`repeat('é"', 40)`, JSON.stringify('é"'.repeat(40))],
  ["DATE '1969-12-31'", '"1969-12-31"'],
  ["TIMESTAMPTZ '2024-01-02 03:04:05.5Z'", '"2024-01-02T03:04:05.500Z"'],
  ["'ab'::BLOB", '"0x6162"'],
  ["'00112233-4455-6677-8899-aabbccddeeff'::UUID", '"00112233-4455-6677-8899-aabbccddeeff"'],
  ["true", "true"],
];

const variants = (name, values) =>
  parquet(name, values.map((value) => `SELECT (${value})::VARIANT AS v`).join(" UNION ALL "));

test("a variant is shown, sorted, filtered and exported as JSON", async () => {
  const path = await variants(
    "all.parquet",
    VALUES.map(([value]) => value),
  );
  const cells = VALUES.map(([, json]) => [json]);
  expect((await read(path)).rows).toEqual(cells);
  const frame = await openFrame(path);
  const rows = async (view) => (await windowOf(frame, view)).rowNumbers;
  expect((await rows({ sort: [ascending(0)] })).slice(0, 4)).toEqual([3, 5, 1, 2]);
  expect(await rows({ filters: [sql("(v ->> 'b') = 'x'")] })).toEqual([0]);
  expect(await rows({ filters: [{ kind: "compare", column: 0, comparison: "contains", value: '"b":"x"' }] })).toEqual([
    0,
  ]);
  expect((await frame.summary(0, [])).figures[0]).toEqual({ label: "Distinct", value: "12", exact: true });
  await convert(path, place("all.jsonl"));
  expect(readFileSync(place("all.jsonl"), "utf8")).toBe(cells.map(([json]) => `{"v":${json}}\n`).join(""));
  for (const copy of ["copy.parquet", "copy.arrow"]) {
    await convert(path, place(copy));
    expect((await read(place(copy))).rows).toEqual(cells);
  }
});

test("Spark 3.5 is forecast to refuse a variant, and 4.3 to read it", async () => {
  const frame = await openFrame(await variants("one.parquet", ["{k: 1}"]));
  const reportOn = async (spark) =>
    (await new ForecastRunner(frame).exact({ schema: frame.schema, to: "pandas", profile: profileWith({ spark }) }))
      .report;
  expect(await reportOn("3.5")).toMatchObject({
    outcome: "fails",
    findings: expect.arrayContaining([expect.objectContaining({ code: "read-fails" })]),
  });
  expect(await reportOn("4.3")).toMatchObject({ outcome: "ok", columns: [{ spark: "variant" }] });
});

test("files that shred a variant differently keep each value's type", async () => {
  await variants("mixed/a.parquet", ["{k: 1, m: 1.5}"]);
  await variants("mixed/b.parquet", ["{k: '1', n: [2]}"]);
  await variants("mixed/c.parquet", ["5"]);
  expect((await read(place("mixed"))).rows).toEqual([['{"k":1,"m":1.5}'], ['{"k":"1","n":[2]}'], ["5"]]);
});

test("Spark's intervals are shown as durations, at any depth", async () => {
  const fields = [
    { name: "took", type: "interval day to second" },
    { name: "term", type: "interval year to month" },
    { name: "waits", type: { type: "array", elementType: "interval hour" } },
  ];
  const metadata = `, KV_METADATA {'org.apache.spark.sql.parquet.row.metadata': '${JSON.stringify({ type: "struct", fields })}'}`;
  const query =
    "FROM (VALUES (90000000::BIGINT, 14, [3600000000]), (1500000, -3, []), (NULL, 9, NULL)) t(took, term, waits)";
  const frame = await openFrame(await parquet("intervals.parquet", query, metadata));
  expect((await windowOf(frame, { sort: [ascending(1)] })).rows).toEqual([
    ["PT1.500S", "-P3M", "[]"],
    [null, "P9M", null],
    ["PT90S", "P14M", '["PT3600S"]'],
  ]);
  expect(await frame.rowCount([sql("took > INTERVAL 1 MINUTE")])).toBe(1);
  expect(await frame.rowCount([{ kind: "compare", column: 0, comparison: "<", value: "PT2S" }])).toBe(1);
  expect(await frame.rowCount([{ kind: "compare", column: 1, comparison: "<", value: "P1Y" }])).toBe(2);
});

test.each(["", "18ff", "0302000001", "020105000100", "fc"])("the damaged variant %j is not decoded", (hex) => {
  expect(() => variantJson(Buffer.from(hex, "hex"), Buffer.from([1, 0, 0]))).toThrow(RangeError);
});
