import type { Datum } from "../../engine/forecast/facts/datum";
import { answersFromRows } from "../../engine/forecast/facts/evaluate";
import { Facts } from "../../engine/forecast/facts/facts";
import { forecast } from "../../engine/forecast/forecast";
import { type Profile, resolveProfile } from "../../engine/forecast/profile";
import { parseSparkType } from "../../engine/schema/ddl";
import type { PandasSchema, SparkSchema } from "../../engine/schema/frame-schema";
import { objectOf, PANDAS_INT64, type PandasType, parsePandasType } from "../../engine/schema/pandas-type";
import { sparkField } from "../../engine/schema/spark-type";
import { page, table } from "./markdown";

const PROFILES: [string, Partial<Profile>][] = [
  ["3.5, no Arrow", { spark: "3.5" }],
  ["3.5, Arrow", { spark: "3.5", arrow: true }],
  ["4.1, Arrow", { spark: "4.1", arrow: true }],
  ["4.3, pandas 3", {}],
  ["4.3, pandas 3, no Arrow", { arrow: false }],
  ["4.3 Connect", { connect: true }],
];

const NOON = "2024-01-15T12:00:00";

const SPARK_TYPES: [type: string, value: Datum][] = [
  ["boolean", "true"],
  ...["tinyint", "smallint", "int", "bigint", "float", "double", "decimal(12,2)"].map((type): [string, Datum] => [
    type,
    "1",
  ]),
  ["string", "a"],
  ["binary", "0x00"],
  ["date", "2024-01-15"],
  ["timestamp", `${NOON}Z`],
  ["timestamp_ntz", NOON],
  ["interval day to second", "PT90S"],
  ["interval year to month", "14"],
  ["array<int>", ["1"]],
  ["map<string,int>", [["k", "1"]]],
  ["struct<n:int>", ["1"]],
];

const PANDAS_TYPES: [label: string, value: Datum, type?: PandasType][] = [
  ["bool", "true"],
  ["boolean", "true"],
  ...["int8", "int32", "int64", "Int64", "uint8", "uint64"].map((type): [string, Datum] => [type, "1"]),
  ...["float16", "float32", "float64", "Float64"].map((type): [string, Datum] => [type, "1.5"]),
  ["str", "a"],
  ["string", "a"],
  ["category", "a", { kind: "category", categories: objectOf({ kind: "str" }), ordered: false }],
  ["datetime64[ns]", NOON],
  ["datetime64[ns, UTC]", `${NOON}Z`],
  ["timedelta64[ns]", "PT90S"],
  ["period[M]", "2024-01"],
  ["interval", "(0, 60]", { kind: "interval", bounds: PANDAS_INT64, closed: "right" }],
  ["object: Decimal", "10.25", objectOf({ kind: "decimal", scale: 2 })],
  ["object: date", "2024-01-15", objectOf({ kind: "date" })],
  ["object: time", "12:30:00", objectOf({ kind: "time" })],
  ["object: bytes", "0x00", objectOf({ kind: "bytes" })],
  ["object: list", ["1"], objectOf({ kind: "list", items: [{ kind: "int" }] })],
  ["object: ndarray", ["1"], objectOf({ kind: "ndarray", items: PANDAS_INT64 })],
  ["object: dict", ["1"], objectOf({ kind: "dict", fields: [{ name: "n", holds: [{ kind: "int" }] }] })],
];

function result(
  schema: SparkSchema | PandasSchema,
  values: Datum[],
  profile: ReturnType<typeof resolveProfile>,
): string {
  const to = schema.origin === "spark" ? "pandas" : "spark";
  const facts = new Facts(
    answersFromRows(
      schema,
      values.map((value) => [value]),
    ),
  );
  const { outcome, columns } = forecast({ schema, to, profile }, facts).report;
  return outcome === "fails" ? "raises" : `\`${columns[0]?.[to]}\`${outcome === "fallback" ? " †" : ""}`;
}

function row(
  label: string,
  value: Datum,
  schemaFor: (pandas: 2 | 3) => SparkSchema | PandasSchema,
  nullable: boolean,
): string[] {
  const cells = PROFILES.map(([, settings]) => {
    const profile = resolveProfile([{ origin: "choice", settings }], "UTC");
    const schema = schemaFor(profile.pandas);
    const [whole, withNull] = [result(schema, [value], profile), result(schema, [value, null], profile)];
    return nullable && whole !== withNull ? `${whole}; with a null ${withNull}` : whole;
  });
  return [`\`${label}\``, ...cells];
}

export function typesPage(): string {
  const titles = PROFILES.map(([title]) => title);
  const toPandas = SPARK_TYPES.map(([type, value]) =>
    row(type, value, () => ({ origin: "spark", columns: [sparkField("c", parseSparkType(type))] }), true),
  );
  const toSpark = PANDAS_TYPES.map(([label, value, type]) =>
    row(
      label,
      value,
      (pandas) => ({
        origin: "pandas",
        index: [],
        columns: [{ name: "c", type: type ?? parsePandasType(label, pandas) }],
      }),
      !/^(bool|u?int\d+)$/.test(label),
    ),
  );
  return page(
    "# Type tables",
    "Find out which type a column will have after `toPandas()` or `createDataFrame()`. Look for its type on the left, " +
      "and for your Spark version at the top. For example, `toPandas()` turns `bigint` into `int64`, or into `float64` if the column has a null.",
    "The tables assume ordinary values, and pandas 2 unless the heading says pandas 3. † means that Spark falls back " +
      "from Arrow for the whole frame. [Findings](findings.md) explains what happens to the values.",
    "## toPandas()",
    table(["Spark", ...titles], toPandas),
    "## createDataFrame(), with no schema",
    "`str` is the default text type: `object` in pandas 2.",
    table(["pandas", ...titles], toSpark),
  );
}
