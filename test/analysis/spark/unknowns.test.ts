import { describe, expect, it } from "vitest";
import { check, problems } from "../check";

const START = `
from pyspark.sql import functions as F
import elsewhere
df = spark.createDataFrame([(1, "a")], "id int, name string")
remote = spark.table("warehouse.orders")
`;

describe("what is not known", () => {
  it.each([
    ['df.withColumn("n", elsewhere.score(df.id))', "id int, name string, n ?"],
    ['df.select("id", elsewhere.score("name").alias("n"))', "id int, n ?"],
    ['df.select("id", elsewhere.score("name").cast("long").alias("n"))', "id int, n bigint"],
    ['df.select("id", F.added_next_year("name").alias("n"))', "id int, n ?"],
    ['df.selectExpr("id", "mystery(name) as n", "length(mystery(name)) as m")', "id int, n ?, m int"],
    ['df.select("id", elsewhere.score("name"))', "id int, ..."],
    ['df.select("id", *elsewhere.COLUMNS)', "id int, ..."],
    ['df.selectExpr("id", "name +* 1")', "id int, ..."],
    ["df.withColumn(elsewhere.NAME, F.lit(1))", "id ?, name ?, ..."],
    ['df.withColumnRenamed("id", elsewhere.NAME)', "name string, ..."],
    ["df.drop(elsewhere.NAME)", "..."],
    ['df.groupBy("id").pivot("name").count()', "id int, ..."],
    ["df.transform(elsewhere.clean)", "..."],
    ['df.join(remote, "id")', "id int, name string, ..."],
    ['df.join(remote, "id", "left_anti")', "id int, name string"],
    ["df.join(df.select('id'), elsewhere.KEYS)", "id int, name string, ..."],
    ["df.union(remote)", "id ?, name ?"],
    ['remote.select("a", F.length("b").alias("n"), F.sum("c"))', "a ?, n int, sum(c) ?"],
    ['remote.select(remote.withColumn("a", F.lit(1)).columns[0])', "..."],
    ['remote.select(remote.withColumn("a", F.lit(1)).dtypes[0][0])', "..."],
    ['remote.select(remote.withColumn("a", F.lit(1)).schema.fields[0].name)', "..."],
    ['df.createTempView("v"), remote.createOrReplaceTempView(elsewhere.NAME)\nx = spark.table("v")', "..."],
    ['remote.groupBy("a").count()', "a ?, count bigint"],
    ['remote.alias("r").select("a").select("r.a")', "a ?"],
    ['remote.select("a", "a").select("a")', "a ?"],
    ['remote.select("a").select(remote.a)', "a ?"],
    ['spark.sql("select a, count(*) n from warehouse.orders group by a")', "a ?, n bigint"],
    ['spark.sql("merge into a using b on a.id = b.id when matched then delete")', "..."],
    ['spark.createDataFrame(elsewhere.ROWS, "a int")', "a int"],
    ['spark.createDataFrame([(1, elsewhere.VALUE)], ["a", "b"])', "a bigint, b ?"],
  ])("%s", (expression, expected) => check(`${START}x = ${expression}`, { x: expected }));

  it("does not hide a slip once a selection has fixed the columns", () => {
    expect(problems(`${START}remote.select("a", "b").select("c")`)).toEqual(["error unknown-column: c"]);
    expect(problems(`${START}remote.select("a").crossJoin(spark.table("t").select("a")).select("a")`)).toEqual([
      "error ambiguous-column: a",
    ]);
  });

  it("keeps what two branches share", () => {
    const text = `${START}
if elsewhere.FLAG:
    y, size = df.withColumn("n", F.lit(1)).drop("name"), F.length("name")
else:
    y, size = df.withColumn("n", F.lit("one")).drop("name"), F.lit(0)
x = y.filter("name > 'a'").select(df.id, "n")
z = df.withColumn("size", size)`;
    check(text, { x: "id int, n ?", z: "id int, name string, size int" });
  });

  it("says nothing of a method that a platform adds", () => {
    expect(
      problems(
        `${START}df.display()\ndf.label = "a"\nprint(df.label)\ndf._jdf.queryExecution()\ndf.select("_metadata.file_path")`,
      ),
    ).toEqual([]);
  });
});

describe("settings", () => {
  it("tells letter case apart where the program asks for that", () => {
    const text = `${START}spark.conf.set("spark.sql.caseSensitive", "true")\n`;
    check(`${text}x = df.withColumn("ID", F.lit("a")).select("ID", "id")`, { x: "ID string, id int" });
    expect(problems(`${text}df.select("Name")`)).toEqual(["error unknown-column: Name"]);
  });

  it("follows ANSI mode and not only the version", () => {
    const last = "x = df.select((df.id + df.name).alias('n'))";
    check(START + last, { x: "n bigint" });
    check(START + last, { x: "n double" }, { spark: "3.5" });
    check(`${START}spark.conf.set("spark.sql.ansi.enabled", False)\n${last}`, { x: "n double" });
  });
});

describe("SQL that the program fills in", () => {
  const VIEW = `${START}import textwrap\ndf.createTempView("v")\nx, day = None, elsewhere.DAY\n`;

  it.each([
    [`f"select id from v where name > '{day}' limit {day}"`, "id int"],
    [`"select id from v where id in ({}) and id > {n}".format(day, n=day)`, "id int"],
    [`"select id, '%s' d from v where id = %d" % (day, day)`, "id int, d string"],
    [`"select id from v where name = '" + str(day) + "'"`, "id int"],
    [`textwrap.dedent(f"  select count(*) n from {day}.orders_{day} o where {day} ").strip()`, "n bigint"],
    [`f"select date_sub(current_date, {day}) d, current_date - interval {day} days e from v"`, "d date, e date"],
    [`f"select id > {day} big, struct({day}) s from v"`, "big boolean, s ?"],
    [`f"select '{day}' from v"`, "..."],
    [`f"select id, {day} as d from v"`, "..."],
    [`f"select id as n_{day} from v"`, "..."],
    [`f"select * from v_{day}"`, "..."],
    [`f"select * from values ({day})"`, "..."],
    [`f"select id from v {day}"`, "..."],
    [`f"select id from v where {day}"[:-9]`, "..."],
    [`f"select id from {day}" if day else f"select name from {day}"`, "..."],
  ])("%s", (query, expected) => check(`${VIEW}x = spark.sql(${query})`, { x: expected }));

  it("is still checked", () => {
    expect(problems(`${VIEW}df.where(f"nmae > '{day}'")`)).toEqual([`error unknown-column: f"nmae > '{day}'"`]);
  });
});

describe("input of any size", () => {
  it.each([
    ["doubles at each round", "c = df.id\nfor _ in range(60):\n    c = c + c"],
    ["is very deep", `c = df.id${"\nc = c + 1".repeat(3000)}`],
    ["has deep brackets in SQL", `c = F.expr("${"(".repeat(5000)}id${")".repeat(5000)}")`],
    ["has a long chain in SQL", `c = F.expr("id${" + id".repeat(20000)}")`],
    ["is an open quote in SQL", `c = F.expr("'${"\\\\'".repeat(5000)}")`],
  ])("an expression that %s costs one type", (_, lines) => {
    check(`${START}${lines}\nx = df.withColumn("n", c)`, { x: "id int, name string, n ?" });
  });

  it("a type that doubles at each round becomes unknown", () => {
    check(
      `${START}for _ in range(60):\n    df = df.withColumn("name", F.struct("name", F.col("name").alias("b")))\nx = df`,
      {
        x: "id int, name ?",
      },
    );
  });

  it("a struct that holds itself is unknown", () => {
    const text = `${START}from pyspark.sql.types import *\ns = StructType()\ns.add("a", s)\nx = spark.createDataFrame([], s)`;
    check(text, { x: "a ?" });
  });
});
