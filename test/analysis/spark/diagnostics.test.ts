import { describe, expect, it } from "vitest";
import { analyse, fixed, problems } from "../check";

const START = `import pandas as pd
from pyspark.sql import functions as F
df = spark.createDataFrame([(1, "a", 2.5, (1,))], "id int, name string, \`unit price\` double, home struct<zip:int>")
`;

function mended(line: string, code: string) {
  return fixed(START + line, code)?.slice(START.length);
}

function messages(lines: string) {
  return analyse(START + lines).diagnostics.map(({ message }) => message);
}

describe("an unknown column", () => {
  it.each([
    ['df.select("nmae")', 'df.select("name")'],
    ["df.select(df.Name)", "df.select(df.name)"],
    ['df.select("home.zpi")', 'df.select("home.zip")'],
    ['df.filter("id > 1 and unit_price > 1")', 'df.filter("id > 1 and `unit price` > 1")'],
    ['df.dropDuplicates(["unit_price"])', 'df.dropDuplicates(["unit price"])'],
    ['df.alias("d").select("d.nam")', 'df.alias("d").select("d.name")'],
    ['df.write.partitionBy("nam").parquet("out")', 'df.write.partitionBy("name").parquet("out")'],
    ["df.select(df.unit_price)", undefined],
    ['df.select("colour")', undefined],
    ['KEY = "nmae"\ndf.select(KEY)', undefined],
    ['df.toDF("it\'s", "b", "c", "d").select(\'its\')', undefined],
  ])("%s", (line, expected) => {
    expect(problems(START + line)).toHaveLength(1);
    expect(mended(line, "unknown-column")).toBe(expected);
  });

  it("names the nearest column, or else those that there are", () => {
    expect(messages('df.select("nmae")\ndf.select("colour")')).toEqual([
      'The frame has no column "nmae". Did you mean "name"?',
      'The frame has no column "colour". It has id, name, unit price, home.',
    ]);
  });

  it("is reported where the expression meets the frame", () => {
    expect(problems(`${START}test = F.col("age") > 1\ndf.where(test)`)).toEqual(["error unknown-column: where"]);
  });

  it("is reported once", () => {
    expect(problems(`${START}df.select("nmae").select("name").orderBy("name")`)).toEqual([
      "error unknown-column: nmae",
    ]);
  });
});

describe("a field that a collected row lacks", () => {
  const LOOP = "import copy\nfor row in df.collect():\n    ";

  it.each([
    ['row["nmae"]', 'row["name"]'],
    ["row.Name", "row.name"],
    ["row.home.zpi", "row.home.zip"],
  ])("%s", (line, expected) => expect(mended(LOOP + line, "unknown-column")).toBe(LOOP + expected));

  it.each([
    'row.age if "age" in row else 0',
    'row.age if hasattr(row, "age") else 0',
    'getattr(row, "age", None), row.asDict().get("age"), row.__fields__, copy.copy(row)',
  ])("is not reported in %s", (line) => expect(problems(START + LOOP + line)).toEqual([]));
});

describe("a union", () => {
  it("of the same names in another order is matched by name", () => {
    const line = 'df.select("id", "name").union(df.select("name", "id"))';
    expect(problems(START + line)).toEqual(["warning union-order-mismatch: union"]);
    expect(mended(line, "union-order-mismatch")).toBe(line.replace("union", "unionByName"));
  });

  it("of other names is left alone", () => {
    expect(problems(`${START}df.select("id").union(df.select("unit price"))`)).toEqual([]);
  });

  it("has no fix where it is not written as a call", () => {
    const line =
      'from functools import reduce\nfrom pyspark.sql import DataFrame\nreduce(DataFrame.union, [df, df.drop("id")])';
    expect(problems(START + line).join()).toContain("error union-width-mismatch");
    expect(mended(line, "union-width-mismatch")).toBeUndefined();
  });
});

describe("a UDF's result", () => {
  const pickled = { spark: "3.5" } as const;

  it("is compared with its declared type", () => {
    const text = `${START}half = F.udf(lambda n: n / 2, "int")\ndf.select(half("id"))`;
    expect(problems(text, pickled)).toEqual(["warning udf-result-mismatch: half"]);
    expect(fixed(text, "udf-result-mismatch", pickled)).toContain('lambda n: n / 2, "double")');
  });

  it("is tried on a null, where the column may hold one", () => {
    const udf = 'F.udf(lambda n: 0 if n is None else n / 2, "double")';
    expect(problems(`${START}df.select(${udf}("id"))`, pickled)).toEqual([]);
    expect(problems(`${START}df.select(${udf}(F.nullif("id", "id")))`, pickled)).toHaveLength(1);
  });

  it("may be an integer for a double only with Arrow", () => {
    const text = `${START}df.select(F.udf(lambda text: len(text), "double")("name"))`;
    expect(problems(text, pickled)).toHaveLength(1);
    expect(problems(text)).toEqual([]);
  });

  it.each([
    'F.udf(lambda n: n // 2, "int")("id")',
    'F.udf(lambda n: n * 2)("id")',
    'F.udf(lambda n: None if n > 1 else [n], "array<int>")("id")',
    'F.udf(lambda n: mystery(n), "int")("id")',
    'F.pandas_udf(lambda s: s * 2, "long")("id")',
  ])("fits in %s", (column) => expect(problems(`${START}df.select(${column})`, pickled)).toEqual([]));

  it("loses its fractions in an integer column", () => {
    expect(messages('df.select(F.pandas_udf(lambda s: s / 2, "long")("id"))')).toEqual([
      "<lambda> is declared as bigint but returns float64. Spark raises on any fraction.",
    ]);
  });

  it("has the columns that the function adds to its argument", () => {
    const text = `${START}def add(pdf):\n    pdf["n"] = 1\n    return pdf\ndf.select("id").groupBy("id").applyInPandas(add, `;
    expect(problems(`${text}"id int, n int")`)).toEqual([]);
    expect(problems(`${text}"id int")`)).toEqual(["warning udf-result-mismatch: add"]);
  });

  it("is an error only on a line that runs the frame", () => {
    const line = 'df.groupBy("id").applyInPandas(lambda pdf: pdf[["id"]], "id int, n int")';
    expect(problems(START + line).join()).toMatch(/^warning udf-result-mismatch/);
    expect(problems(`${START}${line}.show()`).join()).toMatch(/^error udf-result-mismatch/);
  });
});

describe("a type-hinted UDF in apply", () => {
  const udf = '@F.pandas_udf("id int")\ndef ids(pdf: pd.DataFrame) -> pd.DataFrame:\n    return pdf[["id"]]\n';

  it("becomes a plain function", () => {
    expect(mended(`${udf}df.groupBy("id").apply(ids)`, "hinted-udf-in-apply")).toBe(
      `${udf.slice(udf.indexOf("def"))}df.groupBy("id").applyInPandas(ids, schema="id int")`,
    );
  });

  it("keeps its decorator where something else uses it", () => {
    expect(mended(`${udf}df.select(ids("home"))\ndf.groupBy("id").apply(ids)`, "hinted-udf-in-apply")).toBe(
      `${udf}df.select(ids("home"))\ndf.groupBy("id").applyInPandas(ids.func, schema=ids.returnType)`,
    );
  });
});
