import { beforeAll, describe, expect, test } from "vitest";
import { withData } from "./with-data";

const { files, found, fix } = withData();

beforeAll(async () => {
  const rows = "(9007199254740993, 9007199254740993, 1, true), (NULL, 9007199254740995, NULL, NULL)";
  await files.parquet("ids.parquet", `SELECT * FROM (VALUES ${rows}) AS t(id, whole, n, flag)`);
  files.write("zips.csv", "k,zip\n1,01234\n2,\n");
});

const F = "from pyspark.sql import functions as F\n";
const READ = 'ids = spark.read.parquet("ids.parquet")\n';
const CAST = '.withColumn("id", F.col("id").cast("string"))';
const BACK = '.assign(id=lambda pdf: pdf["id"].astype("string").astype("Int64"))';
const ARROW = 'spark.conf.set("spark.sql.execution.arrow.pyspark.enabled", "true")';
const DIGITS = "integer-precision-lost";

describe("toPandas()", () => {
  test.each([
    ["x = ids.toPandas()  # why", `x = ids${CAST}.toPandas()${BACK}  # why`],
    ['len(ids.orderBy("n").toPandas().id)', `len(ids.orderBy("n")${CAST}.toPandas()${BACK}.id)`],
    ["(ids  # all\n  .toPandas())", `(ids  # all\n  ${CAST}\n  .toPandas()\n  ${BACK})`],
    [
      "(ids\n  # framelens: ignore[arrow-off]\n  .toPandas()  # end\n)",
      `(ids\n  # framelens: ignore[arrow-off]\n  ${CAST}.toPandas()${BACK}  # end\n)`,
    ],
    ['f"{ids.toPandas()}"', `f"{${`ids${CAST}.toPandas()${BACK}`.replaceAll('"', "'")}}"`],
  ])("%j", async (before, after) => {
    expect(await fix(READ + before, "Keep every digit")).toBe(F + READ + after);
    expect(await found(F + READ + after)).toEqual(["integer-becomes-float n", "boolean-becomes-object flag"]);
  });

  test("one action fixes all, and the import goes to the first cell", async () => {
    const cells = await fix(["import os", READ, "ids.toPandas()"], "Fix all");
    const converted = `ids${CAST}.toPandas().astype({"n": "Int32", "flag": "boolean"})${BACK}`;
    expect(cells).toEqual([`import os\n${F.trim()}`, READ, converted]);
    expect(await found(cells)).toEqual([]);
  });

  test("a cast on the next line counts, and one that comes too late for the digits does not", async () => {
    const casts = 'pdf["n"] = pdf["n"].astype("Int32")\npdf["id"] = pdf["id"].astype("Int64")';
    expect(await found(`${READ}pdf = ids.drop("flag").toPandas()\n${casts}`)).toEqual([`${DIGITS} id`]);
  });

  test("a function that converts several frames changes only those that have the column", async () => {
    const code = (other: string) =>
      `${READ}def get(df):\n    return df.toPandas()\nget(ids.select("id"))\nget(${other})`;
    const result = await fix(code("spark.range(1).toDF('k')"), "Keep every digit");
    expect(result).toContain('if "id" in df.columns else df');
    expect(await found(result)).toEqual([]);
    expect(await fix(code("spark.createDataFrame([('a',)], ['id'])"), "Keep every digit")).toBeUndefined();
  });

  test("a column that a join repeats is renamed first", async () => {
    const code = `${READ}ids.select("id").crossJoin(spark.range(1)).toPandas()`;
    const result = await fix(code, "Keep every digit");
    expect(result).toContain(`.toDF(*["id", "id_2"])${CAST}.toPandas()`);
    expect(await found(result)).toEqual([]);
  });

  test("a sample is offered, and is no part of fixing all", async () => {
    const code = "spark.range(2_000_000).toPandas()";
    expect(await found(await fix(code, "Take a random sample"))).toEqual([]);
    expect(await fix(code, "Fix all", { spark: "3.5" })).toBeUndefined();
  });

  test("pandas-on-Spark", async () => {
    const result = await fix(`${READ}ids.select("id", "n").pandas_api().to_pandas()`, "Keep every digit");
    expect(await found(result)).toEqual(["integer-becomes-float n"]);
  });
});

describe("createDataFrame()", () => {
  const frame = (data: string) => `import numpy as np, pandas as pd\npdf = pd.DataFrame(${data})\n`;
  const SMALL = frame('{"a": np.zeros(2, "uint8"), "k": ["x", "y"]}');

  test.each([
    [SMALL, "(pdf)", "Make", '(pdf.astype({"a": "int16"}))'],
    [SMALL, "((pdf) if pdf.size else (pdf))", "Make", '(((pdf) if pdf.size else (pdf)).astype({"a": "int16"}))'],
    [
      SMALL,
      '(pdf.set_index("k"), schema="a int")',
      "Keep the index",
      '(pdf.set_index("k").reset_index(), schema="k string, a int")',
    ],
    [SMALL, '(pdf.set_index("a"))', "Keep the index", '(pdf.set_index("a").reset_index().astype({"a": "int16"}))'],
    [frame('{"a": [1], "b": ["x"]}'), '(pdf, "b string, a long")', "Make the schema", '(pdf, "a bigint, b string")'],
    [frame('{"a": [2.5]}'), '(pdf, "a long")', "Make the schema", '(pdf, "a double")'],
    [frame('{"t": pd.to_datetime(["2024-01-01"])}'), "(pdf)", "Keep the local", '(pdf, schema="t timestamp_ntz")'],
    [frame('{"a.b": [1]}'), '(pdf, ["a.b"])', "Rename", '(pdf.rename(columns={"a.b": "a_b"}), ["a_b"])'],
    [frame('{"a": [1], "A": [2]}'), "(pdf)", "Give each", '(pdf.set_axis(["a", "A_2"], axis=1))'],
    [
      frame('{"c": pd.Categorical(["x"], ordered=True)}'),
      "(pdf)",
      "Add a column",
      '(pdf.pipe(lambda pdf: pdf.assign(c_rank=pdf["c"].cat.codes)))',
    ],
  ])("case %#", async (start, before, title, after) => {
    const result = await fix(`${start}spark.createDataFrame${before}`, title);
    expect(result).toBe(`${start}spark.createDataFrame${after}`);
    expect(await found(result)).toEqual([]);
  });

  test("what a fix of the read makes necessary at the conversion comes with it", async () => {
    const code =
      'import pandas as pd\npdf = pd.read_csv("zips.csv")\n# framelens: ignore[arrow-off]\nspark.createDataFrame(pdf)';
    const result = await fix(code, "Keep the leading", { spark: "3.5" });
    expect(result).toBe(code.replace('.csv"', '.csv", dtype={"zip": str}').replace("# frame", `${ARROW}\n# frame`));
  });

  test("nullable dtypes keep NaN apart from null in pandas 2 only", async () => {
    await files.parquet("nan.parquet", "SELECT * FROM (VALUES (1, 'NaN'::DOUBLE), (NULL, NULL)) AS t(n, x)");
    const code = 'import pandas as pd\nspark.createDataFrame(pd.read_parquet("nan.parquet"))';
    const result = await fix(code, 'Keep "n" as integers');
    expect(await found(result)).toEqual(["nan-null-merged x"]);
    expect(await found(result, { spark: "4.2", pandas: 2, arrow: true })).toEqual([]);
  });

  test("integers that are read again keep their facts", async () => {
    files.write("ids.jsonl", '{"id": 9007199254740993}\n{"id": null}\n');
    const code = 'import pandas as pd\npdf = pd.read_json("ids.jsonl", lines=True)\nspark.createDataFrame(pdf)';
    expect(await fix(code, "Keep every digit", { spark: "3.5" })).toMatch(/engine="pyarrow".*arrow.pyspark.enabled/s);
  });

  test("a function with no session in sight finds the active one", async () => {
    const code = "from pyspark.sql import DataFrame\ndef get(df: DataFrame):\n    return df.limit(1).toPandas()";
    expect(await fix(code, "Turn Arrow on", { spark: "3.5" })).toContain(
      `import SparkSession\ndef get(df: DataFrame):\n    ${ARROW.replace("spark", "SparkSession.active()")}\n    return`,
    );
  });
});

describe("values that pass through keep their facts", () => {
  const [CERTAIN, POSSIBLE] = [[`${DIGITS} x`], [`?${DIGITS} x`]];
  const START = `${F}from pyspark.sql import Window\nw = Window.orderBy("n")\n${READ}`;

  test.each([
    ['F.col("id").cast("long")', CERTAIN],
    ['F.col("n").cast("long")', ["integer-becomes-float x"]],
    ['F.lag("whole").over(w)', POSSIBLE],
    ['F.lead("whole", 1, 0).over(w)', []],
    ['F.max("id").over(w)', POSSIBLE],
    ['F.max("whole").over(w)', []],
    ['F.max("whole").over(w.rowsBetween(-2, -1))', POSSIBLE],
    ['F.max("id")', []],
    ['F.coalesce("id", "n")', POSSIBLE],
    ['F.coalesce("id", "whole")', []],
    ['F.coalesce("id", F.lit(0))', []],
    ['F.greatest("id", "n")', POSSIBLE],
    ['F.when(F.col("flag"), F.col("whole"))', POSSIBLE],
    ['F.when(F.col("flag"), F.col("whole")).otherwise(0)', []],
    ['F.when(F.col("id").isNull(), 0).otherwise(F.col("id"))', []],
    ['F.when(F.col("flag"), F.col("n")).otherwise(9007199254740993)', POSSIBLE],
    ['F.expr("nullif(whole, 1)")', POSSIBLE],
    ['F.col("id") + 1', []],
  ])("%s", async (expression, expected) =>
    expect(await found(`${START}ids.select((${expression}).alias("x")).toPandas()`)).toEqual(expected),
  );

  test.each([
    ['ids.groupBy("flag").agg(F.first("id").alias("x")).select("x")', POSSIBLE],
    ['ids.groupBy("flag").max("id").toDF("flag", "x").select("x")', POSSIBLE],
    ['ids.dropna().groupBy("flag").agg(F.min("id").alias("x"))', []],
    ['ids.select(F.col("whole").alias("x")).union(ids.select("n"))', CERTAIN],
    ['ids.select(F.col("id").alias("x")).union(spark.table("t").select(F.col("a").cast("long"))).limit(9)', POSSIBLE],
    ['ids.select(F.col("id").alias("x")).union(ids.filter("flag").select("id"))', CERTAIN],
    ['ids.select(F.col("whole").alias("x")).union(ids.filter("flag").select("id"))', POSSIBLE],
    ['spark.range(1).unionByName(ids.select(F.col("whole").alias("x")), True).select("x")', CERTAIN],
  ])("%s", async (frame, expected) => expect(await found(`${START}${frame}.toPandas()`)).toEqual(expected));
});
