import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { UdfCall } from "../../engine/udf/types";

export const PYTHON = join(process.cwd(), "test", "udf", "python");
export const FUNCTIONS = join(PYTHON, "functions.py");

export interface Case {
  file: string;
  name: string;
  on: string;
  other?: string;
  call: UdfCall;
  conf?: Record<string, string>;
  /** The file's own call says how it is run, and `on` is that call's code. */
  isOwnCall?: boolean;
}

const CHICAGO = { "spark.sql.session.timeZone": "America/Chicago" };
const THREES = { "spark.sql.execution.arrow.maxRecordsPerBatch": "3" };
const SAFE = { "spark.sql.execution.pandas.convertToArrowArraySafely": "true" };
const UNSAFE = { "spark.sql.execution.pandas.convertToArrowArraySafely": "false" };
const SIGHT = "key string, sight string";
const MANY = "k long, tag string, n long, ok boolean, note string, price decimal(5,2), day date, at timestamp";
const FLAT = "flag tiny unsigned huge single price category wide_text blob day instant millis wall span nothing";
const NESTED = "numbers pair counts point points";

function of(name: string, call: UdfCall, on = "people.parquet", conf?: Case["conf"], other?: string): Case {
  return { file: FUNCTIONS, name, on, call, conf, other };
}

const args = (names: string): UdfCall => ({ args: names.split(" ") });
const by = (keys: string, returns: string): UdfCall => ({ keys: keys.split(" "), returns });
const arrow = (returns: string): UdfCall => ({ kind: "mapInArrow", returns });

export const CASES: Case[] = [
  of("pickled_vector", args("features"), "vectors.parquet"),
  of("arrow_vector", args("features"), "vectors.parquet"),
  of("arrow_vector", args("features"), "vectors.parquet", {
    "spark.sql.execution.arrow.pythonUDF.columnarInput.enabled": "false",
  }),
  of("grouped_vectors", by("id", "seen string"), "vectors.parquet"),
  ...["dog_years", "long_dog_years", "halved", "misnamed_fields", "too_short", "as_array", "as_list"].map((name) =>
    of(name, args("age")),
  ),
  ...[
    "reversed_index",
    "raises",
    "in_place",
    "locked",
    "column_function",
    "anonymous",
    "strict_struct",
    "strict_array",
  ].map((name) => of(name, args("age"))),
  of("halved", args("age"), undefined, SAFE),
  of("halved", args("age"), undefined, UNSAFE),
  of("dog_years", args("AGE")),
  of("dog_years", args("age team")),
  of("dog_years", args("age"), "nobody.parquet"),
  of("dog_years", args("point.x"), "types.parquet"),
  of("dog_years", { args: ["team"], keys: ["team"] }),
  of("dog_years", { args: ["age"], keys: ["team"] }),
  of("same", args("id")),
  of("same", args("name")),
  of("same", args("x"), "nanos.parquet"),
  of("ratio", { args: ["unit price", "score"] }),
  of("rolling_mean", args("v"), "long.parquet"),
  of("rolling_mean", args("age"), undefined, THREES),
  of("an_hour_later", args("instant"), "types.parquet", CHICAGO),
  of("an_hour_later", args("wall"), "types.parquet", CHICAGO),
  of("an_hour_later", args("at"), "int96.parquet"),
  of("split_name", args("name")),
  of("scalar_sight", args("n"), "long.parquet"),
  of("scalar_sight", args("id age id name"), undefined, THREES),
  of("scalar_sight", args(FLAT), "types.parquet", CHICAGO),
  of("scalar_sight", args(NESTED), "types.parquet", CHICAGO),
  of("scalar_sight", args("k x"), "folder"),
  of("scalar_sight", args("x"), "folder"),
  of("partition_of", args("x"), "folder"),

  of("running_count", args("n"), "long.parquet"),
  of("running_count", args("id"), "nobody.parquet"),
  of("products", args("age score"), undefined, THREES),
  of("all_at_once", args("id"), undefined, THREES),
  of("all_at_once", args("id"), "nobody.parquet"),
  of("first_batch_only", args("id"), undefined, THREES),

  of("mean", { args: ["age"], keys: ["city"] }),
  of("mean", { args: ["score"], keys: ["TEAM", "city"] }),
  of("mean", { args: ["age"], keys: ["score"] }),
  of("mean", args("age")),
  of("mean", args("age"), "nobody.parquet"),
  of("mean", { args: ["age"], keys: ["city"] }, "nobody.parquet"),
  of("mean", { args: ["tiny"], keys: ["numbers", "point", "instant", "price", "blob"] }, "types.parquet", CHICAGO),
  of("mean", { args: ["tiny"], keys: ["point.x"] }, "types.parquet"),
  of("whole_mean", { args: ["age"], keys: ["team"] }),
  of("listed", { args: ["age"], keys: ["team"] }),
  of("aggregate_sight", { args: ["id", "team"], keys: ["team"] }),
  of("aggregate_sight", { args: ["n", "v"], keys: ["k"] }, "long.parquet"),

  of("centred", by("team", "team int, age double")),
  of("centred", by("team", "team int, age int")),
  of("centred", by("team", "team int, years double")),
  of("centred", by("team", "team int")),
  of("centred", by("team", "TEAM int, age double")),
  of("centred", by("team", "team int, age double"), "nobody.parquet"),
  of("centred", by("team", "team string, age double")),
  of("centred", by("team", "team int, age decimal(20,2)")),
  of("centred", by("team", "team int, age varchar(5)")),
  of("centred", by("team", "double")),
  of("group_sight", by("city team", SIGHT)),
  of("group_sight", by("id", SIGHT)),
  of("group_sight", by("instant day flag", SIGHT), "types.parquet", CHICAGO),
  of("group_sight", by("point.x", SIGHT), "types.parquet"),
  of("group_sight", by("k", SIGHT), "long.parquet"),
  of("group_sight", by("tag", SIGHT), "many.parquet", CHICAGO),
  of("with_key", by("tag ok", "tag string, ok boolean, size int"), "many.parquet"),
  of("unchanged", by("tag", MANY), "many.parquet", CHICAGO),
  of("edited", by("tag", MANY), "many.parquet"),
  of("summed", by("tag", "note string, tag string, total double"), "many.parquet"),
  of("summed", by("tag", "note string, tag string, total int"), "many.parquet"),
  of("group_size", by("score", "size long")),
  of("with_key", by("team", "a int, b long")),
  of("keyed_by_name", by("city", "city string, size long")),
  of("only_id", by("team", "id long not null")),
  of("unchanged", by("k", "x long, k int"), "folder"),
  of("nothing", by("team", "a int")),
  of("a_series", by("team", "age int")),
  of("three_parameters", by("team", "age int")),
  of("bound_method", by("team", "id long")),
  of("picker", { returns: "id long" }),
  of("group_pieces", by("k", "size long"), "long.parquet"),
  of("old_style", { keys: ["team"] }),
  of("hinted_frames", { keys: ["team"] }),
  of("arrow_group", { ...by("team", SIGHT), kind: "applyInArrow" }),

  of("both_sides", by("team", "left int, right int"), undefined, undefined, "bonuses.parquet"),
  of("both_sides", by("team", "left int, right int"), "nobody.parquet", undefined, "bonuses.parquet"),
  of("cogroup_sight", by("team", SIGHT), undefined, undefined, "bonuses.parquet"),

  of("adults", { returns: "name string, age int" }, undefined, THREES),
  of("adults", { returns: "age int" }),
  of("adults", { returns: "name string" }),
  of("adults", { returns: "age int, name string, more int" }),
  of("map_sight", { returns: "sight string" }, "nobody.parquet"),
  of("map_sight", { returns: "sight string" }, "long.parquet"),
  of("map_sight", { returns: "sight string" }, "types.parquet", CHICAGO),
  of("map_sight", { returns: "sight string" }, "sales.csv", CHICAGO),
  of("map_sight", { returns: "sight string" }, "events.jsonl"),
  of("passed_on", { returns: "id long not null" }),
  of("returns_a_frame", { returns: "id long" }),

  of("arrow_sight", arrow("sight string"), "types.parquet", CHICAGO),
  of("arrow_sight", arrow("sight string"), "sales.csv", CHICAGO),
  of("arrow_sight", arrow("sight string"), "events.jsonl"),
  of("arrow_sight", arrow("sight string"), "int96.parquet"),
  of("arrow_columns", arrow("b long, a int")),
  of("arrow_columns", arrow("a long, b long")),
  of("arrow_columns", arrow("a long")),
  of("arrow_columns", arrow("a long, b int, c int")),
  of("arrow_columns", arrow("a long not null, b int")),
  of("arrow_tables", arrow("id long")),

  of("shouted", args("name")),
  of("length", args("name")),
  of("int_for_double", args("age")),
  of("noon", args("age"), undefined, CHICAGO),
  of("constant", { args: [] }),
  of("hinted_plain", args("age")),
  ...["row_sight", "pickled_sight", "arrow_row_sight"].flatMap((name) => [
    of(name, args(FLAT), "types.parquet", CHICAGO),
    of(name, args(NESTED), "types.parquet", CHICAGO),
  ]),
];

const example = (script: string, name: string, on: string, call: UdfCall): Case => ({
  file: join(process.cwd(), "examples", script),
  name,
  on: join(process.cwd(), "examples", on),
  call,
});

export const EXAMPLES: Case[] = [
  example("scale_column.py", "fahrenheit", "readings", args("celsius")),
  example("city_statistics.py", "median", "orders.parquet", { args: ["quantity"], keys: ["city"] }),
  example(
    "city_statistics.py",
    "describe",
    "orders.parquet",
    by("city", "city string, orders bigint, mean_quantity double, most_quantity int"),
  ),
  example("card_risk.py", "risk_score", "transactions.csv", args("amount category abroad")),
  example(
    "card_risk.py",
    "summarise",
    "transactions.csv",
    by("customer_id", "customer_id int, payments int, usual_amount double"),
  ),
  example(
    "moving_average.py",
    "smooth",
    "readings",
    by("station", "station int, taken_at timestamp, celsius double, average double"),
  ),
  example("moving_average.py", "smooth_each_batch", "readings", args("celsius")),
  example("fitted_model.py", "expected_discount", "orders.parquet", args("quantity")),
];

const RESULTS = [
  ...["True", "7", "3000000000", "2**70", "2.5", "1e10", "float('nan')", "'12'", "'text'", "b'ab'", "None"],
  ...["Decimal('1.255')", "Decimal('12345')", "dt.date(2024, 1, 2)", "dt.datetime(2024, 1, 2, 3, 4, 5)"],
  ...["[1, 2.5, None]", "(1, 'b')", "{'a': 1, 'b': 2}", "np.int64(7)", "np.float64(2.5)", "Row(a=1, b='x')"],
];
const TYPES = [
  ...["boolean", "tinyint", "int", "bigint", "float", "double", "decimal(5,2)", "string", "binary", "date"],
  ...["timestamp", "array<int>", "map<string,int>", "struct<a:int,b:string>"],
];
const WRAPPERS = {
  scalar: (result: string, type: string) => `pandas_udf(lambda x: pd.Series([${result}] * len(x)), "${type}")`,
  pickled: (result: string, type: string) => `udf(lambda x: ${result}, "${type}", useArrow=False)`,
  arrow: (result: string, type: string) => `udf(lambda x: ${result}, "${type}", useArrow=True)`,
};

/** Every `stride`-th pair of a returned value and a declared type, in a file that this writes into the folder. */
export function castCases(folder: string, stride: number): Case[] {
  const file = join(folder, "casts.py");
  const all = Object.entries(WRAPPERS).flatMap(([kind, wrap]) =>
    RESULTS.flatMap((result) =>
      TYPES.map((type) => ({ name: `${kind}_${result}_as_${type}`.replace(/\W+/g, "_"), code: wrap(result, type) })),
    ),
  );
  const chosen = all.filter((_, index) => index % stride === 0);
  const imports = [
    "import datetime as dt, numpy as np, pandas as pd",
    "from decimal import Decimal",
    "from pyspark.sql import Row",
    "from pyspark.sql.functions import pandas_udf, udf",
  ];
  writeFileSync(file, [...imports, ...chosen.map(({ name, code }) => `${name} = ${code}`), ""].join("\n"));
  return chosen.map(({ name }) => ({ file, name, on: "two.parquet", call: args("x") }));
}
