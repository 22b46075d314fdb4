/** Seeded programs that read one of the files of run_fixed.py, change the frame, and convert it into `result`. */

export interface Program {
  text: string;
  /** The same steps on the rows as they are meant, with no conversion. */
  truth: string;
  /** Whether the result may have columns that `truth` lacks. */
  addsColumns?: boolean;
}

const CSV = "header=True, inferSchema=True";

const SPARK_READS = {
  "wide.parquet": ["spark.read.parquet(#)", 'spark.read.format("parquet").load(#)'],
  "plain.csv": [
    `spark.read.csv(#, ${CSV})`,
    `spark.read.csv(#, ${CSV}, nullValue="-", mode="DROPMALFORMED")`,
    `spark.read.csv(\n    #,\n    ${CSV},  # as exported\n    dateFormat="dd/MM/yyyy",\n)`,
    `spark.read.options(${CSV}, samplingRatio=1.0).format("csv").load(#)`,
    'spark.read.csv(#, "k int, g int, id long, whole long, n int, zip int, code long, land string, flag boolean", header=True)',
  ],
  "quoted.csv": [`spark.read.csv(#, ${CSV})`, `spark.read.option("escape", '"').csv(#, ${CSV}, mode="FAILFAST")`],
  "marked.csv": [`spark.read.csv(#, ${CSV})`, `spark.read.csv(#, ${CSV}, nullValue="NA")`],
};

const SPARK_STEPS = [
  '.filter("k < 7")',
  '.orderBy("k")',
  '.withColumnRenamed("id", "an id.x")',
  '.withColumn("whole", fn.col("whole").cast("long"))',
  '.withColumn("before", fn.lag("whole").over(Window.orderBy("k")))',
  '.withColumn("some", fn.when(fn.col("k") > 2, fn.col("whole")))',
  '.withColumn("most", fn.greatest(fn.when(fn.col("k") > 4, fn.col("whole")), fn.lit(None)))',
  '.join(spark.range(10).toDF("k"), "k", "right")',
  '.transform(lambda rows: rows.union(rows.filter("k > 3")))',
  '.unionByName(spark.range(1).toDF("k"), allowMissingColumns=True)',
];
const SPARK_ENDINGS = ["", "", "", '.groupBy("g").agg(fn.max("id").alias("top"), fn.min("whole").alias("least"))'];

const PANDAS_READS = {
  "flat.parquet": ["pandas.read_parquet(#)", 'pandas.read_parquet(#, dtype_backend="numpy_nullable")'],
  "plain.csv": [
    "pandas.read_csv(#)",
    'pandas.read_csv(#, keep_default_na=False, na_values=[""])',
    'pandas.read_csv(#, dtype={"k": "int32", "code": int}, thousands=",")',
    'pandas.read_csv(#, dtype=TYPES, na_values=["-"])',
    'pandas.read_csv(#, dtype_backend="numpy_nullable")',
  ],
  "marked.csv": ["pandas.read_csv(#)", 'pandas.read_csv(#, usecols=["k", "g", "id", "amount"])'],
  "lines.jsonl": ["pandas.read_json(#, lines=True)"],
};

const PANDAS_STEPS = [
  '.sort_values("k")',
  ".head(7)",
  '.rename(columns={"id": "an.id"})',
  ".pipe(lambda rows: pandas.concat([rows, rows], ignore_index=True))",
];
const PANDAS_ENDINGS = ["", "", '.set_index("g")'];

/** `@` stands for the conversion. */
const POSITIONS = [
  "result = @",
  "result = @  # framelens: ignore[unbounded-collect]",
  "def main(frame):\n    # framelens: ignore[unbounded-collect]\n    return @\n\n\nresult = main(frame)",
  'result = {"rows": [@]}["rows"][0]',
  "convert = lambda: @\nresult = convert()",
  "if frame is None:\n    pass\nelif (result := @) is None:\n    pass",
  "if frame is not None: result = @",
  "result = [@ for F in [1]][0]",
];

const SETTINGS = [
  "",
  'spark.conf.set("spark.sql.session.timeZone", "Europe/Berlin")\n',
  'spark.conf.set("spark.sql.execution.arrow.pyspark.enabled", "true")\n',
  'spark.conf.set("spark.sql.execution.arrow.pyspark.enabled", "false")\n',
];

export function randomProgram(seed: number): Program {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const below = (count: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32) * count);
  };
  const pick = <Item>(items: Item[]) => items[below(items.length)];
  const fromSpark = seed % 2 === 0;
  const [file, reads] = pick(Object.entries(fromSpark ? SPARK_READS : PANDAS_READS));
  const ending = pick(fromSpark ? SPARK_ENDINGS : PANDAS_ENDINGS);
  const possible = (fromSpark ? SPARK_STEPS : PANDAS_STEPS).filter((step) => !(ending && step.includes('"id"')));
  const steps = [...new Set(Array.from({ length: below(3) }, () => pick(possible))), ending].filter(Boolean);
  const chain = pick([
    (calls) => `frame${calls.join("")}`,
    (calls) => `(\n    frame\n${calls.map((call) => `    ${call}\n`).join("")})`,
    (calls) => `frame${calls.map((call) => ` \\\n    ${call}`).join("")}`,
  ]);
  const data = pick([chain(steps), `data=${chain(steps)}`, `(None) or (${chain(steps)})`]);
  const conversion = fromSpark ? chain([...steps, ".toPandas()"]) : `spark.createDataFrame(${data})`;
  const imports = fromSpark
    ? "from pyspark.sql import Window\nfrom pyspark.sql import functions as fn\n"
    : 'import pandas\nTYPES = {"k": "int64"}\n';
  // Without an import of its own, a fix has to add one.
  const head = `"""A job."""\n${fromSpark && !steps.join().includes("fn.") ? "" : imports}`;
  const read = pick(reads).replace("#", `"${file}"`);
  const kept = fromSpark ? steps : steps.filter((step) => step !== ending);
  return {
    text: `${head}${pick(SETTINGS)}frame = ${read}\n${pick(POSITIONS).replace("@", conversion)}\n`,
    truth: `${imports}result = stored("${file}", "${fromSpark ? "spark" : "pandas"}")${kept.join("")}`,
  };
}

const IDS = 'ids = spark.read.parquet("wide.parquet").select("k", "id", "n")\n';

/** Programs for the fixes that are written in a way of their own, with the file whose columns the result must have. */
export const SPECIAL_PROGRAMS: Program[] = [
  ["wide.parquet", `${IDS}def get(df):\n    return df.toPandas()\nget(spark.range(1).toDF("x"))\nresult = get(ids)`],
  ["wide.parquet", `${IDS}result = ids.crossJoin(spark.range(1)).drop("n").toPandas()`],
  ["wide.parquet", `${IDS}text = f"{len(result := ids.drop('n').toPandas())}"`],
  ["nanos.parquet", 'frame = spark.read.parquet("nanos.parquet")\nresult = frame.toPandas()'],
  ["clock.parquet", 'result = spark.read.parquet("clock.parquet").toPandas()'],
  ["keys", 'result = spark.read.parquet("keys")'],
  ["ratio.parquet", 'import pandas as pd\nresult = spark.createDataFrame(pd.read_parquet("ratio.parquet"))'],
  ["lines.jsonl", 'import pandas as pd\nresult = pd.read_json("lines.jsonl", lines=True)'],
  [
    "keys",
    'import pandas as pd\npdf = pd.DataFrame({"c": pd.Categorical(["b", "a"] * 4, ["b", "a"], ordered=True), "k": range(8)})\n' +
      'result = spark.createDataFrame(pdf.set_index("k"), "c string")',
  ],
].map(([file, text]) => ({ text, truth: `result = stored("${file}", "pandas")`, addsColumns: true }));

const START =
  'import datetime as dt\nimport numpy as np, pandas as pd\nspark.conf.set("spark.sql.session.timeZone", "UTC")\n';
const toSpark = (values: string, schema = "") => `spark.createDataFrame(pd.DataFrame({"a": ${values}})${schema})`;
const toPandas = (value: string, type: string) => `spark.createDataFrame([(${value},)], "a ${type}").toPandas()`;

/** Conversions of one column with a type of its own, and the values that it must have afterwards. */
export const TYPED_PROGRAMS: Program[] = [
  [toSpark('np.array([1, 2**63 + 5], "uint64")'), "[1, 2**63 + 5]"],
  [toSpark('[1, "x"]'), '["1", "x"]'],
  [toSpark("pd.cut([1, 2], [0, 1, 2])"), '["(0, 1]", "(1, 2]"]'],
  [toSpark("[300, 1]", ', "a tinyint"'), "[300, 1]"],
  [toSpark('[1], "b": ["x"]', ', "b string, a long"'), "[1]"],
  [toPandas('{"x": 9007199254740993, "y": None}', "map<string,long>"), '[{"x": 2**53 + 1, "y": None}]'],
  [toPandas("dt.datetime(9999, 1, 1)", "timestamp"), "[dt.datetime(9999, 1, 1)]"],
].map(([conversion, values]) => ({
  text: `${START}result = ${conversion}`,
  truth: `${START}result = pd.DataFrame({"a": ${values}}, dtype=object)`,
  addsColumns: true,
}));

/** The newest pandas-on-Spark cannot be imported beside the newest pandas. */
export const PANDAS_ON_SPARK: Program = {
  text: `${IDS}result = ids.pandas_api().to_pandas()`,
  truth: 'result = stored("wide.parquet", "pandas")',
};
