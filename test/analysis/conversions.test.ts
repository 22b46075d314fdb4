import { describe, expect, test } from "vitest";
import { sizeText } from "../../engine/server/language/hints";
import { analyse, check, dedent, fixed, problems } from "./check";

const IMPORTS = "import numpy as np\nimport pandas as pd\nfrom pyspark.sql import SparkSession, functions as F\n";
const IDS = `${IMPORTS}ids = spark.createDataFrame([(9007199254740993, "a"), (None, "b")], "id long, k string")\n`;
const found = (text: string, setting?) => problems(IDS + dedent(text), setting);

describe("findings at the call that causes them", () => {
  test.each([
    ["ids.toPandas()", "warning integer-precision-lost: toPandas"],
    ['ids.withColumnRenamed("id", "key").orderBy("k").toPandas()', "warning integer-precision-lost: toPandas"],
    ["ids.pandas_api().to_pandas()", "warning integer-precision-lost: to_pandas"],
    ['ids.filter("k > 1").toPandas()', "info integer-precision-lost: toPandas"],
    ['spark.range(9).toDF("k").join(ids.dropna(), "k", "left").toPandas()', "info integer-precision-lost: toPandas"],
    ['spark.createDataFrame(pd.DataFrame({"a": np.zeros(2, "uint8")}))', "info arrow-fallback: createDataFrame"],
    [
      'spark.createDataFrame(pd.DataFrame({"a": [1], "k": ["x"]}).set_index("k"))',
      "warning index-dropped: createDataFrame",
    ],
    ['spark.createDataFrame(pd.DataFrame({"a": [2.5]}), "a long")', "error schema-mismatch: createDataFrame"],
    [
      'spark.createDataFrame(pd.DataFrame({"c": pd.cut(np.random.rand(9), [0, 1])}))',
      "warning unsupported-type: createDataFrame",
    ],
    ["spark.range(2_000_000).toPandas()", "warning over-row-limit: toPandas"],
    ["spark.range(2_000_000).toArrow()", "warning over-row-limit: toArrow"],
    ["spark.range(50_000_000).collect()", "warning over-memory-limit: collect"],
    ['spark.range(2_000_000).filter("id > 0").collect()', "info over-row-limit: collect"],
    [
      "spark.createDataFrame(pd.DataFrame(np.random.rand(10_000_000, 2)))",
      "warning over-memory-limit: createDataFrame",
    ],
    ['spark.table("t").toPandas()', "info unbounded-collect: toPandas"],
    ["def f(frame):\n    return frame.toPandas()", "info unbounded-collect: toPandas"],
  ])("%s", (line, expected) => {
    expect(found(line)).toContain(expected);
  });

  test.each([
    "ids.collect()",
    'ids.select("k").toPandas()',
    "ids.dropna().toPandas()",
    'ids.withColumn("id", F.col("id").cast("string")).toPandas()',
    'ids.withColumn("id", F.col("id") % 10).toPandas()',
    "spark.range(2_000_000).limit(10).toPandas()",
    'spark.range(2_000_000).groupBy(F.col("id") % 2).count().toPandas()',
    'spark.table("t").groupBy("a").count().orderBy("a").toPandas()',
    'spark.table("t").select(F.max("a")).collect()[0][0]',
    'spark.sql("select a, count(*) from t group by a").toPandas()',
    'spark.read.schema("a long, b double").csv("s3://bucket/t.csv").limit(5).toPandas()',
    'spark.createDataFrame(pd.DataFrame({"a": [1, 2], "b": np.random.rand(2), "c": ["x", "y"]}))',
    'spark.createDataFrame(pd.DataFrame({"a": [1, 2]}).query("a > 1"))',
    "spark.createDataFrame(load())",
  ])("nothing to say of %s", (line) => {
    expect(found(line)).toEqual([]);
  });

  test("a dtype that hangs on nulls that nobody has counted is unknown", () => {
    const text = `${IDS}a = ids.toPandas()\nb = ids.dropna().toPandas()\nc = ids.filter("k > 1").toPandas()`;
    check(text, { a: "id float64, k str", b: "id int64, k str", c: "id ?, k str" });
  });

  test("many columns with one fault share a few diagnostics", () => {
    const text = `${IMPORTS}spark.createDataFrame([[1] * 30, [None] * 30]).toPandas()`;
    const { diagnostics } = analyse(text);
    expect(diagnostics).toHaveLength(4);
    expect(diagnostics[3].message).toContain("23 more");
  });
});

describe("the program's own settings", () => {
  const ARROW = '"spark.sql.execution.arrow.pyspark.enabled"';
  const OFF = ["info arrow-off: toPandas"];

  test.each([
    ["", OFF],
    [`spark.conf.set(${ARROW}, True)`, []],
    [`spark = SparkSession.builder.config(${ARROW}, "true").getOrCreate()`, []],
    [`spark = SparkSession.builder.config(map={${ARROW}: "true"}).getOrCreate()`, []],
    [`from pyspark import SparkConf\nSparkSession.builder.config(conf=SparkConf().set(${ARROW}, "true"))`, []],
    [`spark.sql("SET spark.sql.execution.arrow.enabled=true")`, []],
    ['spark = SparkSession.builder.remote("sc://localhost").getOrCreate()', []],
    [`spark.conf.set(${ARROW}, True)\nspark.conf.unset(${ARROW})`, OFF],
    [`spark.conf.set(${ARROW}, wanted)`, []],
    ["for key, value in settings.items():\n    spark.conf.set(key, value)", []],
  ])("%j", (setUp, expected) => {
    expect(found(`${setUp}\nspark.range(1).toPandas()`, { spark: "3.5" })).toEqual(expected);
  });

  test("a setting counts from its own line on", () => {
    const text = `spark.range(1).toPandas()\nspark.conf.set(${ARROW}, False)\nspark.range(1).toPandas()`;
    expect(found(text)).toEqual(OFF);
  });

  test("a known maxResultSize makes the collect an error", () => {
    const text = `SparkSession.builder.config("spark.driver.maxResultSize", "1m")\nspark.range(900_000).toPandas()`;
    expect(found(text)).toEqual(["error over-max-result-size: toPandas"]);
  });

  test("the fix turns Arrow on with the session's own name", () => {
    const start = `${IMPORTS}session = SparkSession.builder.getOrCreate()\nif True:\n`;
    const rest = "    out = (session.range(1)\n        .toPandas())";
    const result = fixed(start + rest, "arrow-off", { spark: "3.5" });
    expect(result).toBe(`${start}    session.conf.set(${ARROW}, "true")\n${rest}`);
    expect(problems(result, { spark: "3.5" })).toEqual([]);
  });

  test("timestamps that cross with no zone set get advice, and a fix that changes no value", () => {
    const text = `${IMPORTS}spark.createDataFrame(pd.DataFrame({"t": pd.date_range("2024-01-01", periods=2, tz="UTC")}))`;
    expect(problems(text)).toEqual(["info session-zone-unset: createDataFrame"]);
    const result = fixed(text, "session-zone-unset", { driverZone: "Asia/Tokyo" });
    expect(result).toContain('spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")');
    expect(problems(result)).toEqual([]);
  });

  test("the session's zone decides whether a time exists", () => {
    const text = (zone) => `
      spark.conf.set("spark.sql.session.timeZone", "${zone}")
      spark.createDataFrame(pd.DataFrame({"t": pd.to_datetime(["2024-03-31 02:30"])}))`;
    expect(found(text("Europe/Berlin"))).toContain("info arrow-fallback: createDataFrame");
    expect(found(text("UTC"))).toEqual(["info zone-assumed: createDataFrame"]);
  });
});

describe("habits", () => {
  test.each([
    'pd.concat([part.toPandas() for part in spark.table("t").randomSplit([1, 1])])',
    'parts = []\nfor n in range(count):\n    parts.append(spark.table("t").filter(F.col("n") == n).toPandas())\npd.concat(parts)',
    'pd.concat(pd.read_csv("big.csv", chunksize=1000))',
    `
    def batches(frame):
        rows = []
        for row in frame.toLocalIterator():
            rows.append(row.asDict())
            if len(rows) == 1000:
                yield pd.DataFrame(rows)
                rows = []
        yield pd.DataFrame(rows)
    pd.concat(batches(ids))`,
  ])("chunks that are only concatenated: %j", (text) => {
    expect(found(text)).toEqual(["info chunks-concatenated: concat"]);
  });

  test.each([
    'pd.concat([chunk[chunk.n > 0] for chunk in pd.read_csv("big.csv", chunksize=1000)])',
    "pd.concat([spark.table(name).limit(5).toPandas() for name in names])",
    'pd.concat([part.groupBy("k").count().toPandas() for part in ids.randomSplit([1, 1])])',
    'for chunk in pd.read_csv("big.csv", chunksize=9):\n    ids = ids.union(spark.createDataFrame(chunk, ids.schema))',
    'spark.createDataFrame(pd.DataFrame({"a": [1]})).union(spark.range(1).toDF("a"))',
  ])("no advice on %j", (text) => {
    expect(found(text)).toEqual([]);
  });

  test.each([
    [
      "whole = None\nfor chunk in chunks:\n    part = spark.createDataFrame(chunk)\n    whole = part if whole is None else whole.union(part)",
      "union",
    ],
    [
      "from functools import reduce\nfrom pyspark.sql import DataFrame\nreduce(DataFrame.unionByName, [spark.createDataFrame(c) for c in np.array_split(pdf, 9)])",
      "reduce",
    ],
  ])("chunks that are converted and unioned: %j", (text, name) => {
    expect(found(text)).toEqual([`info chunks-unioned: ${name}`]);
  });

  test("a file that goes through pandas is rewritten only where the arguments carry over", () => {
    const rewritten = (read) =>
      fixed(`${IMPORTS}spark.createDataFrame(pd.${read})`, "read-through-pandas")?.slice(IMPORTS.length);
    expect(rewritten('read_csv("a.csv", sep=";")')).toBe(
      `spark.read.csv("a.csv", header=True, inferSchema=True, escape='"', sep=";")`,
    );
    expect(rewritten("read_parquet(path)")).toBe("spark.read.parquet(str(path))");
    expect(rewritten('read_csv("a.csv", usecols=["a"])')).toBeUndefined();
  });
});

test.each([
  ["spark.range(1000).toPandas()", "1,000 rows · 7.8 kB"],
  ['spark.range(1000).filter("id > 1").toPandas()', "at most 1,000 rows · up to about 7.8 kB"],
  ["spark.range(1000).toArrow()", "1,000 rows · about 7.8 kB"],
  ['spark.read.schema("a double, b string").csv("s3://b/t.csv").toPandas()', "rows unknown · at least 16 bytes a row"],
  ['spark.table("t").limit(5).collect()', "at most 5 rows"],
  ['spark.table("t").toPandas()', "size unknown"],
])("the hint at %s", (line, expected) => {
  expect(analyse(line).conversions.map(sizeText)).toEqual([expected]);
});

describe("silencing", () => {
  const WRONG = 'ids.select("z")';

  test.each([
    `${WRONG}  # framelens: ignore`,
    `${WRONG}  # framelens: ignore[arrow-off, unknown-column]`,
    `${WRONG}  # noqa  # framelens: ignore[unknown-column] because`,
    `# framelens: ignore[unknown-column]\n(ids\n  .select("z"))`,
    `(ids\n  .select("z")\n)  # framelens: ignore`,
    `${WRONG}\n# framelens: ignore-file[unknown-column]`,
  ])("%j", (text) => {
    expect(found(text)).toEqual([]);
  });

  test.each([
    `${WRONG}  # framelens: ignore[arrow-off]`,
    `x = 1  # framelens: ignore\n${WRONG}`,
    `${WRONG}; x = "# framelens: ignore"`,
    `def f():  # framelens: ignore\n    ${WRONG}`,
  ])("but not %j", (text) => {
    expect(found(text)).toEqual(["error unknown-column: z"]);
  });
});

test("a column that a pandas frame lacks is an error, with the name that was meant", () => {
  const text = `${IMPORTS}pdf = pd.DataFrame({"fare": [1], "zone": ["a"]})\n`;
  for (const use of [
    '["fares"]',
    '[["zone", "fares"]]',
    '.groupby("fares")',
    '.drop(columns="fares")',
    '.merge(pdf, on="fares")',
  ]) {
    expect(problems(`${text}pdf${use}`)).toEqual(["error unknown-column: fares"]);
    expect(fixed(`${text}pdf${use}`, "unknown-column")).toBe(`${text}pdf${use.replace("fares", "fare")}`);
  }
  expect(problems(`${text}pdf.set_index("zone").groupby("zone")\npdf.drop(columns="x", errors="ignore")`)).toEqual([]);
});
