import { expect, test } from "vitest";
import { textAt } from "../../engine/analysis/core/site";
import { variableAt } from "../../engine/analysis/cursor";
import { udfsOf } from "../../engine/analysis/udfs";
import { analyse, dedent } from "./check";

const START = `
from pyspark.sql import functions as F
from pyspark.sql.functions import pandas_udf, udf
df = spark.createDataFrame([], "city string, age int, pay double")
`;

/** Each UDF as `name kind returns`, and each of its calls as `variable(args) by keys`. */
function udfs(text: string) {
  return udfsOf(analyse(START + dedent(text)))
    .filter(({ certain }) => certain)
    .map(({ name, kind, returns, uses }) => [
      [name, kind, returns].filter(Boolean).join(" "),
      ...uses.map(({ frames }) =>
        frames
          .map(
            ({ variable, args, keys }) =>
              `${variable?.name}(${args?.map((each) => each.name ?? each) ?? "?"})${keys ? ` by ${keys}` : ""}`,
          )
          .join(" and "),
      ),
    ]);
}

test("a decorated function is found with the columns and keys of each call", () => {
  expect(
    udfs(`
      @pandas_udf("double")
      def scaled(a: pd.Series, b: pd.Series) -> pd.Series:
          return a * b
      @pandas_udf("double")
      def mean(v: pd.Series) -> float:
          return v.mean()
      @udf
      def unused(v):
          return v
      older = df.filter("age > 30")
      older.select(scaled("age", F.col("pay")))
      df.withColumn("x", scaled(df.age * 2, "pay"))
      df.groupBy("city").agg(mean("pay"))`),
  ).toEqual([["scaled", "older(age,pay)", "df((age * 2),pay)"], ["mean", "df(pay) by city"], ["unused"]]);
});

test("a UDF goes by its variable, and a function that is wrapped in passing by its own name and type", () => {
  expect(
    udfs(`
      def size(text): return len(text)
      def twice(n): return 2 * n
      size_udf = udf(size, "int")
      shout = udf(lambda text: text.upper()).asNondeterministic()
      df.select(size_udf("city"), udf(twice, "long")("age"), udf(lambda v: v)("age"))`),
  ).toEqual([["twice plain bigint", "df(age)"], ["size_udf", "df(city)"], ["shout"]]);
});

test("a function of frames takes its kind and schema from the call, also inside a function", () => {
  expect(
    udfs(`
      def batches(frames): yield from frames
      def pair(left, right): return left
      def main():
          def stats(group): return group
          df.select("city", "pay").groupBy("city").applyInPandas(stats, "city string, pay double")
      other = df.toDF("town", "n", "m")
      df.mapInArrow(batches, df.schema)
      df.groupBy("city").cogroup(other.groupBy("town")).applyInPandas(pair, some_schema)`),
  ).toEqual([
    ["batches mapInArrow city string, age int, pay double", "df(city,age,pay)"],
    ["pair cogrouped", "df(city,age,pay) by city and other(town,n,m) by town"],
    ["stats applyInPandas city string, pay double", "df(city,pay) by city"],
  ]);
});

test("the settings that the code gives Spark are listed", () => {
  const { conf } = analyse(
    `spark.conf.set("spark.sql.b", "1")\nspark.conf.set("spark.sql.c", unknown)\nspark.conf.set("spark.sql.d", True)`,
  );
  expect(Object.fromEntries(conf)).toEqual({ "spark.sql.b": "1", "spark.sql.d": "True" });
});

test.each([
  ["ol|d = df.limit(1)", "old spark assigns"],
  ["old = d|f.limit(1)", "df spark"],
  ["old = df.li|mit(1)", "old spark assigns"],
  ["old = df.limit(1)  # no|te", "old spark assigns"],
  ["rows = df.cou|nt()", "df spark"],
  ["pri|nt(df.count())", "df spark"],
  ["pdf = (df\n  .limit(1)|\n  .toPandas())", "pdf pandas assigns"],
  ["made = lo|ad()", "made unknown assigns"],
  ["def f():\n  inner = df\n|  inner.show()", "inner spark inFunction"],
  ["import o|s", undefined],
])("the frame at the cursor in %j", (marked, wanted) => {
  const analysis = analyse(START + marked.replace("|", ""));
  const found = variableAt(analysis, START.length - 1 + marked.indexOf("|"));
  const flags = found && ["assigns", "inFunction"].filter((flag) => found[flag]);
  expect(found && [textAt(found.site), found.view?.kind ?? "unknown", ...flags].join(" ")).toBe(wanted);
});
