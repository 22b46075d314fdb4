import { describe, expect, test } from "vitest";
import { check, schemas } from "../check";
import { follows, script } from "./script";

describe("names and values", () => {
  test("import aliases and stars", () => {
    check(
      `
      import pyspark.sql.functions as sf, pyspark.sql
      from pyspark.sql.functions import *
      from pyspark.sql.types import LongType as Long
      session = pyspark.sql.SparkSession.builder.appName("x").getOrCreate()
      out = session.range(3).select(sf.lit("a").alias("s"), col("id").cast(Long()).alias("n"), round(lit(1.5)).alias("r"))`,
      { out: "s string, n bigint, r double" },
    );
  });

  test.each([
    ['f"{p}_{n:02d}"', "x_03"],
    ['f"{p!r}{{}}{n + 1}"', "'x'{}4"],
    [`f"{f'{p}' * 2}" "y"`, "xxy"],
    ['"{}_{k}".format(p, k=n)', "x_3"],
    ['"%s_%d" % (p, n)', "x_3"],
    ['"_".join([p, str(n)]).upper()', "X_3"],
    ['" A b ".strip().lower().replace(" ", "_")', "a_b"],
    ['"a.b.c".split(".")[-1] + "abc"[::-1]', "ccba"],
    ['re.sub(r"[^a-z]+", "_", "a - b")', "a_b"],
    ['re.sub(r"(?<!^)(?=[A-Z])", "_", "UnitPrice").lower()', "unit_price"],
    ['re.compile("(.)([A-Z][a-z]+)").sub(r"\\1_\\2", "netIDCode")', "netID_Code"],
    ['"y" if re.match(r"b+", "ab") or re.fullmatch("a", "ab") or not re.search("b$", "ab") else "n"', "n"],
    ['{"k": "v"}.get("other", p)', "x"],
    ['p if n > 2 and not None else "y"', "x"],
    ["sorted({p, 'b'})[0] + str(7 // -2)", "b-4"],
  ])("%s", (expression, name) => {
    follows(`import re\np, n = "x", 3\nout = df.select(F.lit(1).alias(${expression}))`, { out: `${name} int` });
  });

  test("comprehensions, unpacking and changes to lists", () => {
    follows(
      `
      first, *rest = df.columns
      names = [name for name, kind in df.dtypes if kind == "int"]
      names.remove(first)
      names += ["c"]
      picked = df.select(*names)
      sums = df.agg(*[F.sum(name).alias(f"sum_{name}") for name in ("a", "b")])
      renamed = df.withColumnsRenamed({name: name.upper() for name in rest})`,
      { picked: "b int, c string", sums: "sum_a bigint, sum_b bigint", renamed: "a int, B int, C string" },
    );
  });

  test("whatever is called spark is the session, wherever it came from", () => {
    check("from elsewhere import connect\nspark = connect()\none = spark.range(1)\ntwo = job.spark.range(1)", {
      one: "id bigint",
      two: "id bigint",
    });
  });

  test("the order of a set is not made up", () => {
    expect(schemas(script(`out = df.select(list(set(df.columns) - {"c"}))`)).out).toContain("...");
  });
});
