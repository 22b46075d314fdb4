import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { udfsOf } from "../../engine/analysis/udfs";
import { readSource } from "../../engine/server/language/workspace/sources";
import { withWorkspace } from "../../engine/server/language/workspace/workspace";
import type { UdfCall } from "../../engine/udf/types";
import type { Case } from "./cases";

/** Scripts whose own read, steps and arguments decide what the function gets. Each leaves Spark's answer in `result`. */

export const HEAD = `import datetime, decimal
import pandas as pd
from pyspark.sql import functions as F

@F.pandas_udf("string")
def f(*columns):
    shown = [c.to_dict("records") if c.ndim == 2 else [f"{c.dtype} {v!r}" for v in c] for c in columns]
    return pd.Series([f"{len(columns[0])} {row}" for row in zip(*shown)])

def g(rows):
    return pd.DataFrame({"seen": [f"{rows.dtypes.to_dict()} {rows.to_dict('records')}"]})

c = F.col
`;

export const TEXT_FILES = {
  "marked.csv":
    'id,amount,note,day\n1,10,a,2024-01-05\n2,NA,NA,NA\n3,,,2024-02-01\n4,40,"",2023-12-31\n,,,\n5,007,x y,\n',
  "bare.csv": "1;2.5;a\n2;;b\n",
  "events.jsonl": '{"id": 1, "v": 2}\n{"id": 2, "w": "x"}\n',
};

const LEDGER = 'spark.read.parquet("ledger.parquet")';
const marked = (options: string) => `spark.read.csv("marked.csv", header=True, ${options})`;
const ALL = '.select(f("id", "n", "x", "price", "name", "ok"))';
const after = (steps: string) => `${LEDGER}${steps}${ALL}`;
const given = (args: string) => `${LEDGER}.select(f(${args}))`;
const kept = (...conditions: string[]) => given(conditions.join(", "));

const PLAIN = [
  after(".dropna()"),
  after('.na.drop(subset=["x"])'),
  after('.dropna(how="all", subset=["n", "x"]).dropna(thresh=5)'),
  `${LEDGER}.select("id", "x").dropna().select(f("id"))`,
  after('.fillna(1.5).fillna("?").fillna(True)'),
  after('.na.fill(0, "N").fillna({"price": 2, "name": "none", "x": -1})'),
  after('.replace("Ada", None).replace([7, -7], [1, 2], "n").replace({2.5: 0.0})'),
  after('.filter("n > 0 and name is not null").where(c("x") >= 2.5)'),
  after('.filter((c("n") != 0) & (c("id") / c("n") > 0.5))'),
  after('.filter(c("x") * 2 > 1e9).cache()'),
  after('.filter("id > 100")'),
  after('.where(~c("name").isin("Ada", "Bo") | c("ok")).limit(3)'),
  `${LEDGER}[c("day") >= "2024-01-01"][["id", "day"]].select(f("day"))`,
  `${LEDGER}.withColumnRenamed("n", "k").drop("x").withColumn("id", c("k") * 2).fillna(9).select(f("id", "k"))`,
  `${LEDGER}.selectExpr("n + 1 as m", "name").toDF("a", "b").withColumns({"a": c("a") - 2, "z": F.lit(1)}).select(f("a", "b", "z"))`,
  `${LEDGER}.withColumn("unused", F.sha1("name")).select(f("id"))`,
  `${LEDGER}.dropna(subset="n").withColumn("half", c("n") / 2).select("ok", "half").groupBy("ok").applyInPandas(g, "seen string")`,
  `${LEDGER}.filter("n < 5").fillna("").mapInPandas(ids, "id long")`,
  given('"n", F.lit(100), F.lit(2**40), F.lit(0.5), F.lit("it\'s"), F.lit(True), F.lit(datetime.date(2024, 2, 29))'),
  given('F.lit(1), F.lit(None).cast("double"), F.lit(decimal.Decimal("1.50"))'),
  given('c("n") / 100, c("n") + c("id"), 1 - c("x"), c("n") * 1.5, c("n") % 3, c("x") % 2, -c("n"), F.abs("x")'),
  given('c("single") * c("n"), c("single") + 1, c("single") / 3, c("single") > 0.1, F.sqrt("id")'),
  given(
    'c("price") / 100, c("price") * c("n"), c("price") + 1, c("price") * 1.1, c("price") % 2, F.expr("n * 1.25"), c("price") / c("id")',
  ),
  given(
    'F.round("x"), F.round("x", 1), F.round("price", 1), F.round("n", -1), F.floor(c("id") / 2), F.ceil(c("id") / 2)',
  ),
  given(
    'c("n").cast("double"), c("n").cast("string"), c("price").cast("int"), c("price").cast("double"), (c("id") / 3).cast("decimal(6,2)"), c("ok").cast("int"), (c("id") * 1.7).cast("int")',
  ),
  given(
    'F.upper("name"), F.lower("name"), F.trim("name"), F.length("name"), F.concat("name", F.lit("!")), F.coalesce("n", "x", F.lit(0))',
  ),
  given('F.year("day"), F.month("at"), F.dayofmonth("at"), "point.a", c("point")["a"] + 1, F.struct("id", "name")'),
  given('F.when(c("n") != 0, c("id") / c("n")).otherwise(-1), F.when(c("ok"), "y").when(c("n") > 0, "p")'),
  kept(
    'c("x") == c("x")',
    'c("x") < 3',
    'F.isnan("x")',
    'c("n").eqNullSafe(None)',
    'c("n").between(0, 7)',
    'c("n").isin(7, None)',
    'c("price") > 2',
    'c("n").isNull()',
  ),
  kept(
    'c("name").contains("d")',
    'c("name").startswith("A")',
    'c("name").endswith("o")',
    'c("name").like("_d%")',
    'c("name") > "B"',
    'c("at") < "2024-01-01 12:00:00"',
  ),
  `${marked('inferSchema=True, nullValue="NA"')}.select(f("id", "amount", "note", "day"))`,
  `${marked('inferSchema=True, nullValue="NA"')}.dropna().select(f(c("amount") / 100))`,
  `${marked("")}.filter("id is not null").select(f("amount", c("id").cast("int")))`,
  `${marked('schema="k long, v double, w string, d date, more int", nullValue="NA"')}.select(f("k", "v", "w", "d", "more"))`,
  'spark.read.option("sep", ";").option("inferSchema", True).csv("bare.csv").fillna(0).select(f("_c0", "_c1"))',
  'spark.read.schema("id int, v double, gone string").json("events.jsonl").select(f("id", "v", "gone"))',
  `${LEDGER}.groupBy("ok").apply(f)`,
];

/** With ANSI mode on, Spark raises on these. */
const WITHOUT_ANSI = [
  given('c("id") / c("n"), c("id") % c("n"), c("price") / c("n"), c("n") * 2147483647, c("single") * c("n")'),
  `${marked("")}.select(f(c("amount").cast("int"), c("amount").cast("double")))`,
];

export function writeOwnCalls(folder: string): Case[] {
  for (const [name, text] of Object.entries(TEXT_FILES)) writeFileSync(join(folder, name), text);
  return [...PLAIN, ...WITHOUT_ANSI].map((code, index) => {
    const file = join(folder, `own_call_${index}.py`);
    const ids = "def ids(batches):\n    for rows in batches:\n        yield rows[['id']][rows.name != '']\n";
    writeFileSync(file, `${HEAD}${ids}result = ${code}\n`);
    const name = /InPandas\((\w+)/.exec(code)?.[1] ?? "f";
    const conf = index < PLAIN.length ? {} : { "spark.sql.ansi.enabled": "false" };
    return { file, name, on: code, call: code.includes("groupBy") ? { keys: [] } : {}, conf, isOwnCall: true };
  });
}

/** What the editor and the command line make of a script's first call of a function. */
export async function ownCall(file: string, name: string, layers = []) {
  const setting = { layers, root: undefined, ignoredCodes: [] };
  const analysis = await withWorkspace((workspace) => workspace.settled(readSource(file), setting));
  const { kind, returns, uses } = udfsOf(analysis).find((each) => each.name === name);
  const [{ frames, isApplied, ends, laterFilters }] = uses;
  const [{ args, keys, steps, file: read }] = frames;
  const call: UdfCall = {
    kind,
    returns,
    args,
    keys,
    isApplied,
    laterFilters: laterFilters(),
    inputs: [{ read: read?.read, steps }],
  };
  return { call, ends, path: read?.path, options: { dialect: read?.dialect, emptyRows: "keep" as const } };
}
