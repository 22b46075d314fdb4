import { beforeAll, describe, expect, test } from "vitest";
import { withData } from "./with-data";

const { files, found, fix } = withData();

beforeAll(() => {
  files.write("a.csv", "zip,land,id,day\n01234,NA,9007199254740993,31/01/2024\n98765,Germany,,01/02/2024\n");
  files.write("short.csv", "zip,land\n01234\n98765,DE\n");
  files.write("bare.csv", "01234,NA\n98765,Germany\n");
});

const [ZEROS, MARKER, DIGITS] = ["leading-zeros-lost zip", "text-read-as-missing land", "integer-precision-lost id"];
const maybe = (...findings: string[]) => findings.map((each) => `?${each}`);

describe("pd.read_csv", () => {
  const read = (options: string) => `import pandas as pd\npd.read_csv("a.csv", ${options})`;

  test.each([
    ["", [MARKER, ZEROS, DIGITS]],
    ['keep_default_na=False, na_values=[""]', [ZEROS, DIGITS]],
    // The empty cell makes text of the ids.
    ["keep_default_na=False", [ZEROS]],
    ["na_filter=False", [ZEROS]],
    ['na_values={"land": ["NA"]}', [ZEROS, DIGITS]],
    ['na_values=["01234"]', [MARKER, "integer-becomes-float zip", DIGITS]],
    ['dtype={"zip": str, "id": "Int64"}', [MARKER]],
    ['dtype={"zip": "Int64", 2: str}', [MARKER, ZEROS]],
    ['dtype_backend="pyarrow"', [MARKER, ZEROS]],
    ['converters={"zip": str}', [MARKER, DIGITS]],
    ['thousands=",", decimal=".", on_bad_lines="skip", comment="#"', [MARKER, ZEROS, DIGITS]],
    ["na_values=markers()", maybe(MARKER, ZEROS, DIGITS)],
    ["nrows=1", maybe(MARKER, ZEROS, DIGITS)],
    ["**more()", maybe(MARKER, ZEROS, DIGITS)],
    ["skiprows=[2]", maybe(MARKER, ZEROS, DIGITS)],
    ["quoting=3", maybe(MARKER, ZEROS, DIGITS)],
  ])("%s", async (options, expected) => expect(await found(read(options))).toEqual(expected));

  test.each([
    ['dtype={"id": "Int64"}', 'dtype={"id": "Int64", "zip": str}'],
    ['dtype={"zip": int}', 'dtype={"zip": str}'],
    ["dtype=types", 'dtype={**types, "zip": str}'],
    ["sep=(',')  # commas\n", "sep=(','), dtype={\"zip\": str}  # commas\n"],
  ])("the fix goes together with %s", async (before, after) =>
    expect(await fix(read(before), "Keep the leading")).toBe(read(after)),
  );

  test("the fix uses the labels that the call gives", async () => {
    const bare = (options: string) => `import pandas as pd\npd.read_csv("bare.csv", ${options})`;
    expect(await fix(bare("header=None"), "Keep the leading")).toBe(bare("header=None, dtype={0: str}"));
    expect(await fix(bare('names=["a", "b"]'), "Keep the leading")).toBe(bare('names=["a", "b"], dtype={"a": str}'));
  });
});

describe("spark.read.csv", () => {
  const read = (options: string, file = "a.csv") => `spark.read.csv("${file}", header=True, ${options}).toPandas()`;

  test.each([
    ["inferSchema=True", [ZEROS, DIGITS]],
    ['inferSchema=True, nullValue="NA", mode="FAILFAST"', [ZEROS, DIGITS]],
    ['inferSchema=True, nullValue="01234"', [DIGITS, "integer-becomes-float zip"]],
    ['inferSchema=True, mode="DROPMALFORMED", dateFormat="dd/MM/yyyy", ignoreLeadingWhiteSpace=True', [ZEROS, DIGITS]],
    ['schema="zip int, land string, id long, day string"', [ZEROS, DIGITS]],
    ['schema="zip string, land string, id double, day string"', [DIGITS]],
    ['schema="zip string, land string, id string, day string"', []],
    ["inferSchema=True, samplingRatio=0.5", maybe(ZEROS, DIGITS)],
    ["inferSchema=True, nullValue=marker()", maybe(ZEROS, DIGITS)],
  ])("%s", async (options, expected) => expect(await found(read(options))).toEqual(expected));

  test("a row that may be dropped, or an option that is not known, leaves the finding possible", async () => {
    expect(await found(read('inferSchema=True, mode="DROPMALFORMED"', "short.csv"))).toEqual(maybe(ZEROS));
    expect(await found(read('inferSchema=True, lineSep="x"'))).toContain(`?${ZEROS}`);
  });

  test("options or a schema that cannot be read leave it possible, with no fix that could clash with them", async () => {
    for (const code of [read("inferSchema=True, **more()"), read("schema=load()")]) {
      expect(await found(code)).toContain(`?${ZEROS}`);
      expect(await fix(code, "Keep the leading")).toBeUndefined();
    }
  });

  test.each([
    'rows.groupBy("land").agg(F.max("id").alias("id"))',
    "rows.union(rows)",
    'rows.select(F.col("id").cast("long"))',
    'rows.select(F.coalesce("id", "id").alias("id"))',
  ])("a finding in doubt stays possible through %s", async (frame) => {
    const rows = 'rows = spark.read.csv("a.csv", header=True, inferSchema=True, samplingRatio=0.5)';
    expect(await found(`from pyspark.sql import functions as F\n${rows}\n${frame}.toPandas()`)).toContain(`?${DIGITS}`);
  });

  test("one schema is not put on files that differ", async () => {
    const code = 'for name in ["a.csv", "short.csv"]:\n    spark.read.csv(name, header=True, inferSchema=True)';
    expect(await found(code)).toContain(ZEROS);
    expect(await fix(code, "Keep the leading")).toBeUndefined();
  });

  test("the schema in a fix keeps the dates that an option reads", async () => {
    expect(await fix(read('inferSchema=True, dateFormat="dd/MM/yyyy"'), "Keep the leading")).toContain(
      'schema="zip string, land string, id bigint, day date"',
    );
  });
});

describe("an option that deals with an awkward file", () => {
  beforeAll(() => {
    files.write("trailing.csv", "id,city\n1,Oslo,\n2,Lima,\n");
    files.write("long.csv", "id,city\n1,Oslo\n2,Lima,Peru\n3,Pune\n");
    files.write("paths.csv", 'id,path\n1,"C:\\my, data\\"\n');
    for (const name of ["a", "late/b"]) files.write(`days/${name}.json`, '{"id":1}\n');
  });
  const program = (call: string) => `import pandas as pd\n${call}`;

  test.each([
    ['pd.read_csv("trailing.csv"', "ragged-rows", ["index_col=False", "index_col=0", 'usecols=["id", "city"]']],
    ['pd.read_csv("long.csv"', "ragged-rows", ['on_bad_lines="skip"', "usecols=[0, 1]"]],
    ['spark.read.csv("paths.csv", header=True', "rows-misread", [`escape='"'`]],
    ['spark.read.json("days"', "rows-left-out", ["recursiveFileLookup=True"]],
  ])("ends the finding of %s)", async (call, code, options) => {
    expect(await found(program(`${call})`))).toEqual([expect.stringMatching(`^${code}`)]);
    for (const option of options) expect(await found(program(`${call}, ${option})`)), option).toEqual([]);
  });

  test("is what the quick fix adds", async () => {
    expect(await fix('spark.read.json("days")', "Read all the rows")).toContain("recursiveFileLookup=True");
  });
});
