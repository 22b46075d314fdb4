import { describe, expect, it } from "vitest";
import { verdictOf } from "../../engine/forecast/verdict";
import { MEGABYTE } from "../../engine/values/words";
import { BIG, CHICAGO, collect, summary } from "./check";

const FIRST = "2023-11-05T06:15:00Z";
const SECOND = "2023-11-05T07:15:00Z";

describe("toPandas()", () => {
  it.each([
    ["a clean frame", "a int, b string, c double", [["1"], ["x"], ["NaN"]], {}, ["ok: int32, str, float64"]],
    ["large ids with no null", "id bigint", [[BIG]], {}, ["ok: int64"]],
    [
      "large ids with a null",
      "id bigint",
      [[BIG, "2", null]],
      {},
      ["ok: float64", `integer-precision-lost id ×1 ${BIG} → 9007199254740992`],
    ],
    [
      "large ids that a double holds",
      "id bigint",
      [["1152921504606846976", null]],
      {},
      ["ok: float64", "integer-becomes-float id ×1 1152921504606846976 → 1.152921504606847e+18"],
    ],
    [
      "booleans with a null",
      "b boolean",
      [["true", null]],
      {},
      ["ok: object", "boolean-becomes-object b ×1 null → None"],
    ],
    ["NaN beside null", "x double", [["NaN", null, null]], {}, ["ok: float64", "nan-null-merged x ×2 null → NaN"]],
    ["null with no NaN", "x double", [["1.0", null]], {}, ["ok: float64"]],
    [
      "ids in an array",
      "a array<bigint>",
      [[[BIG], [null]]],
      {},
      ["ok: object", `integer-precision-lost a ×1 ${BIG} → 9007199254740992`],
    ],
    ["the same without Arrow", "a array<bigint>", [[[BIG], [null]]], { arrow: false }, ["ok: object"]],
    [
      "a struct that is null",
      "s struct<id:bigint>",
      [[[BIG], null]],
      {},
      ["ok: object", `integer-precision-lost s ×1 ${BIG} → 9007199254740992`],
    ],
    [
      "the same over two batches",
      "s struct<id:bigint>",
      [[[BIG], null]],
      { batchRows: 1 },
      ["ok: object", `integer-precision-lost? s ×1 ${BIG} → 9007199254740992`],
    ],
    [
      "the year 9999",
      "t timestamp_ntz",
      [["9999-12-31T00:00:00"]],
      {},
      ["fails: ", "time-out-of-range t ×1 9999-12-31T00:00:00 → raises"],
    ],
    ["the same without Arrow", "t timestamp_ntz", [["9999-12-31T00:00:00"]], { arrow: false }, ["ok: datetime64[us]"]],
  ])("%s", (_, ddl, columns, settings, expected) => {
    expect(summary(collect(ddl, columns, settings))).toEqual(expected);
  });

  it("merges two instants only where both occur", () => {
    expect(summary(collect("t timestamp", [[FIRST, SECOND, "2023-11-05T06:20:00Z"]], CHICAGO))[1]).toBe(
      `instants-merged t ×2 ${FIRST} and ${SECOND} → 2023-11-05T01:15:00`,
    );
    const alone = collect("t timestamp", [[FIRST, FIRST]], CHICAGO).report.findings;
    expect(alone.map(({ code, effect }) => [code, effect])).toEqual([
      ["zone-dropped", "type"],
      ["repeated-hour", "type"],
    ]);
  });

  it("looks for the repeated hour in the profile's own zone", () => {
    const codes = (sessionZone) =>
      collect("t timestamp", [["2024-04-06T14:45:00Z", "2024-04-06T15:15:00Z"]], { sessionZone }).report.findings.map(
        ({ code }) => code,
      );
    expect(codes("Australia/Lord_Howe")).toEqual(["instants-merged", "zone-dropped"]);
    expect(codes("America/Chicago")).toEqual(["zone-dropped"]);
    expect(codes("+05:30")).toEqual(["zone-dropped"]);
  });

  it("is only ever possible with no facts, and quiet where the schema rules a null out", () => {
    expect(summary(collect("a bigint, b bigint not null, c string", null))).toEqual([
      "ok: int64, int64, str",
      "integer-precision-lost? a",
    ]);
    const { report, types } = collect("a bigint, b bigint not null", null);
    expect(types.map(({ pandas }) => pandas.kind)).toEqual(["unknown", "int"]);
    expect(report).toMatchObject({
      rows: null,
      settled: false,
      memory: { bytes: null, exact: false, leastBytesPerRow: 16 },
    });
  });

  it("says calmly that nothing changes", () => {
    expect(collect("a int", [["1", "2"]]).report.verdict).toEqual({
      tone: "calm",
      text: "Nothing changes. Needs 8 bytes.",
    });
  });

  it("never gives a peak below the size without the reason", () => {
    const { report } = collect("a int", [["1", "2"]]);
    const verdictWithPeak = (megabytes) => {
      const peakHigh = megabytes * MEGABYTE;
      return verdictOf({
        ...report,
        memory: { ...report.memory, bytes: 600 * MEGABYTE, peakLow: peakHigh / 3, peakHigh },
      }).text;
    };
    expect(verdictWithPeak(900)).toBe("Nothing changes. Needs 600 MB, and up to about 900 MB during the conversion.");
    expect(verdictWithPeak(300)).toContain(
      "Takes 600 MB in pandas. Repeated strings are shared, so Python may need no more than 300 MB.",
    );
  });

  it("marks just the cells that change, nested ones too", () => {
    const { changeOf } = collect("id bigint, s array<struct<id:bigint>>", [
      [BIG, null],
      [[[BIG]], [[null]]],
    ]);
    const change = { code: "integer-precision-lost", before: BIG, after: "9007199254740992" };
    expect([changeOf(0, BIG), changeOf(0, "7"), changeOf(0, null)]).toEqual([change, null, null]);
    expect([changeOf(1, `[{"id":1},{"id":${BIG}}]`), changeOf(1, '[{"id":1}]')]).toEqual([change, null]);
  });

  it("keeps a hostile name as text in the fix", () => {
    const [finding] = collect('`a"); import os #\n.b` bigint', [[BIG, null]]).report.findings;
    expect(finding.fix.split("\n")).toEqual([
      "from pyspark.sql import functions as F",
      String.raw`pdf = df.withColumn("a\"); import os #\n.b", F.col("${"`"}a\"); import os #\n.b${"`"}").cast("string")).toPandas()`,
      String.raw`pdf["a\"); import os #\n.b"] = pdf["a\"); import os #\n.b"].astype("string").astype("Int64")`,
    ]);
  });
});
