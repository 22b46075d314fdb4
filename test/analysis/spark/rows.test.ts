import { describe, expect, it } from "vitest";
import { namedFrames } from "../../../engine/analysis/frames";
import { analyse } from "../check";

const START = `
from pyspark.sql import Window, functions as F
df = spark.createDataFrame([(1, "a", [1]), (2, None, []), (None, "c", [2, 3])], ["id", "name", "xs"])
ten = spark.range(10)
ten.createOrReplaceTempView("ten")
`;

function shapeOf(expression: string) {
  const view = namedFrames(analyse(`${START}x = ${expression}`)).at(-1)?.view;
  if (view?.kind !== "spark") throw new Error("No Spark frame");
  return view.shape;
}

describe("the number of rows", () => {
  it.each([
    ["spark.range(1, 10, 4)", "exact 3"],
    ['df.withColumn("n", F.sum("id").over(Window.partitionBy())).orderBy("id")', "exact 3"],
    ['df.select(F.max("id") + 1)', "exact 1"],
    ["df.union(df)", "exact 6"],
    ["df.crossJoin(ten)", "exact 30"],
    ["ten.limit(4)", "exact 4"],
    ["ten.offset(4)", "exact 6"],
    ['df.unpivot("xs", ["id", "id"], "k", "v")', "exact 6"],
    ['df.filter("id > 1")', "atMost 3"],
    ['df.groupBy("name").count()', "atMost 3"],
    ["ten.sample(0.5)", "atMost 10"],
    ["ten.randomSplit([0.5, 0.5])[1]", "atMost 10"],
    ['df.join(ten, "id", "semi")', "atMost 3"],
    ['df.join(ten, "id")', "atMost 30"],
    ['spark.table("remote").limit(5)', "atMost 5"],
    ['spark.sql("select distinct id from ten limit 4")', "atMost 4"],
    ['spark.sql("select count(*) from remote")', "exact 1"],
    ["ten.sample(True, 2.0)", "unknown"],
    ['df.select(F.explode("xs"))', "unknown"],
    ['df.withColumn("n", mystery("xs"))', "unknown"],
    ['df.cube("id", "name").count()', "unknown"],
  ])("%s", (expression, expected) => {
    const { rows } = shapeOf(expression);
    expect(rows.kind === "unknown" ? rows.kind : `${rows.kind} ${rows.count}`).toBe(expected);
  });
});

describe("a column's tie to its data", () => {
  it.each([
    ['df.select(F.col("name").alias("n"))', "all"],
    ['df.orderBy("id").select("name")', "all"],
    ['df.limit(1).select("name")', "some"],
    ['df.union(df).select("name")', "all"],
    ['ten.join(df, "id", "left").select("name")', "someOrNull"],
    ['df.rollup("name").count()', "someOrNull"],
    ['df.select(F.upper("name"))', undefined],
    ['df.fillna("x").select("name")', undefined],
    ['df.replace("a", "b").select("name")', undefined],
    ['df.select("id").union(ten)', "some"],
  ])("%s", (expression, holds) => expect(shapeOf(expression).columns[0]?.lineage?.holds).toBe(holds));

  it("answers from the literal rows", () => {
    const lineage = shapeOf('df.select("name")').columns[0]?.lineage;
    const of = { column: lineage?.column ?? -1, steps: [], where: { is: "null" as const } };
    expect(lineage?.source.facts({ ask: "count", of })).toEqual({ value: { rows: 1, values: 1 }, exact: true });
  });
});

describe("whether a column can hold a null", () => {
  it.each([
    ['df.select("id")', true],
    ['df.filter(df.id.isNotNull() & (df.name > "a"))', false],
    ['df.filter("id > 1 or name > 1")', true],
    ['df.dropna(subset=["id"])', false],
    ['df.dropna("all")', true],
    ["df.fillna(0)", false],
    ['df.fillna("x")', true],
    ['df.select(F.coalesce("id", F.lit(0)))', false],
    ["ten.select(ten.id + 1)", false],
    ['ten.select(F.lag("id").over(Window.orderBy("id")))', true],
    ['df.join(ten, df.id == ten.id, "left").select(ten.id)', true],
    ['ten.agg(F.sum("id"))', true],
  ])("%s", (expression, nullable) => expect(shapeOf(expression).columns[0]?.nullable).toBe(nullable));
});
