import { describe, expect, it } from "vitest";
import { objectOf } from "../../engine/schema/pandas-type";
import { BIG, CHICAGO, send, summary } from "./check";

const NOON = "2024-01-15T12:00:00";
const NAN = { missing: "NaN" };

describe("createDataFrame()", () => {
  it.each([
    ["a clean frame", { a: "int32", b: "str", c: "float64" }, [["1"], ["x"], [null]], {}, ["ok: int, string, double"]],
    [
      "a missing float without Arrow",
      { c: "float64" },
      [[null]],
      { arrow: false },
      ["ok: double", "missing-becomes-nan c ×1 null → NaN"],
    ],
    [
      "missing text in pandas 3",
      { c: "str" },
      [["a", null]],
      { arrow: false },
      ["ok: string", 'missing-becomes-text c ×1 null → "nan"'],
    ],
    ["None in pandas 2", { c: "str" }, [["a", null]], { spark: "3.5" }, ["ok: string"]],
    [
      "NaN among text up to 4.0",
      { c: "str" },
      [["a", NAN]],
      { spark: "4.0" },
      ["ok: string", 'missing-becomes-text c ×1 null → "NaN"'],
    ],
    [
      "NA among booleans",
      { c: "boolean" },
      [["true", null]],
      { arrow: false },
      ["fails: ", "types-cannot-merge c ×1 null → raises"],
    ],
    ["unsigned on Connect", { c: "uint8" }, [["1"]], { connect: true }, ["fails: ", "arrow-refused c"]],
    ["unsigned with no fallback", { c: "uint8" }, [["1"]], { fallback: false }, ["fails: ", "arrow-refused c"]],
    ["only None", { c: objectOf() }, [[null]], {}, ["ok: void", "all-null-column c"]],
    [
      "overflow with unsafe casts",
      { c: "int64" },
      [["3000000000", "1"]],
      { ddl: "c int", safeCasts: false },
      ["ok: int", "integer-overflow c ×1 3000000000 → -1294967296"],
    ],
    ["no overflow", { c: "int64" }, [["1"]], { ddl: "c int", safeCasts: false }, ["ok: int"]],
    [
      "a fraction with unsafe casts",
      { c: "float64" },
      [["2.9", "3.0"]],
      { ddl: "c bigint", safeCasts: false },
      ["ok: bigint", "fraction-cut c ×1 2.9 → 2"],
    ],
    ["a named index", { c: "int64" }, [["1"]], { index: ["sku"] }, ["ok: bigint", "index-dropped ×1"]],
    ["a renaming schema", { a: "int64" }, [["1"]], { ddl: "b bigint" }, ["ok: bigint"]],
    [
      "a schema in another order",
      { qty: "int64", price: "int64" },
      [["2"], ["50"]],
      { ddl: "price bigint, qty bigint" },
      ["ok: bigint, bigint", "schema-by-position qty ×1 qty → price", "schema-by-position price ×1 price → qty"],
    ],
  ])("%s", (_, dtypes, columns, settings, expected) => {
    expect(summary(send(dtypes, columns, settings))).toEqual(expected);
  });

  const dtypes = { id: "Int64", at: "datetime64[ns]" };
  const columns = [
    [BIG, null],
    [NOON, NOON],
  ];

  it("forecasts every other column as it comes out after a fallback", () => {
    expect(summary(send(dtypes, columns, CHICAGO))).toEqual([
      "ok: bigint, timestamp",
      `zone-assumed at ×2 ${NOON} → ${NOON}-06:00`,
    ]);
    expect(summary(send({ ...dtypes, level: "uint8" }, [...columns, ["1", "2"]], CHICAGO))).toEqual([
      "fallback: double, timestamp, bigint",
      `integer-precision-lost id ×1 ${BIG} → 9007199254740992`,
      "missing-becomes-nan id ×1 null → NaN",
      `driver-zone-used at ×2 ${NOON} → 2024-01-15T06:00:00`,
      "arrow-fallback level",
    ]);
  });

  it("cures what a fallback does by mending its cause", () => {
    const [finding] = send({ ...dtypes, level: "uint8" }, [...columns, ["1", "2"]]).report.findings;
    expect(finding.fix).toBe('df = spark.createDataFrame(pdf.assign(level=pdf["level"].astype("int16")))');
  });

  it("stays on Arrow where a refusal is only possible", () => {
    const { report } = send({ at: "datetime64[us]" }, null, CHICAGO);
    expect(report.outcome).toBe("ok");
    expect(report.findings.find(({ code }) => code === "arrow-fallback")).toMatchObject({
      column: "at",
      certain: false,
    });
  });

  it("calls nothing else certain where the call raises", () => {
    const { report } = send(
      { a: "float64", b: "boolean" },
      [
        [null, "1.0"],
        [null, "true"],
      ],
      { arrow: false },
    );
    expect(report.findings.filter(({ certain }) => certain).map(({ code }) => code)).toEqual([
      "types-cannot-merge",
      "arrow-off",
    ]);
  });
});
