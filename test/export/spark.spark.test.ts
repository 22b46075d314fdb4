import { beforeAll, describe, expect, test } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { pythonString } from "../../engine/schema/quoting";
import { applySteps } from "../../engine/steps/apply";
import { describeRecipe } from "../../engine/steps/code";
import { previewCells } from "../../engine/steps/preview";
import type { Step } from "../../engine/steps/step";
import { read, rowsOf, workspace } from "../frames/helpers";
import { NEWEST, OLDEST } from "../setup/python.mjs";
import {
  convert,
  keysByRow,
  profileWith,
  RESHAPED,
  type Readings,
  readBack,
  withPyarrow,
  writeSources,
} from "./helpers";

const { folder, parquet, place, write } = workspace();

const KEYS = ["text", "zeros", "numerals", "days", "marker", "integer", "float", "date", "instant"];
const ROWS = 400;
const RECIPE: Step[] = [
  { kind: "sample", fraction: 1, seed: 3 },
  { kind: "split", weights: [1, 0], seed: -2, keep: 0 },
  { kind: "repartition", count: 3, keys: [1, 2] },
  { kind: "partition", index: 2 },
  { kind: "convert", to: "pandas" },
];
let sources: Readings;

beforeAll(async () => {
  writeSources(folder);
  const names = ["spark.arrow", ...KEYS.map((key) => `key-${key}.parquet`)];
  sources = readBack(NEWEST, Object.fromEntries(names.map((name) => [name, withPyarrow(place(name))])));
  await parquet(
    "hashed.parquet",
    `SELECT range AS id, nullif(range % 50, 7)::INT - 20 AS "a.b", 'é' || repeat('x', range % 9) || range % 5 AS "it's \`t\`",
      (range - 9) / 7 AS d, (range / 3)::FLOAT AS f, range % 3 = 0 AS b, DATE '1969-12-01' + range::INT AS day,
      make_timestamptz(range * 987654321 - 5000000000) AS "at", (range - 200)::DECIMAL(9,2) AS small,
      ((range - 200) * 128)::DECIMAL(30,1) AS large, encode(range::VARCHAR) AS bytes FROM range(${ROWS})`,
  );
  write(
    "hashed.csv",
    `id,zip,at\n${Array.from({ length: 60 }, (_, id) => `${id},00${id % 7},2024-03-0${1 + (id % 9)} 10:00:00\n`).join("")}`,
  );
  const sizes = "SELECT size, unnest(range(size)) AS n FROM unnest([1, 9, 100, 248, 249, 257, 700]) t(size)";
  await parquet(
    "tails.parquet",
    `SELECT size, nullif(repeat('x', n % 4), '') AS t, [nullif(n % 3, 0), 1] AS l FROM (${sizes})`,
  );
  const padded = await parquet(
    "padded.parquet",
    `FROM (VALUES (9007199254740993, 4, 'NaN'::DOUBLE, TIMESTAMPTZ '2024-07-01 12:00:00.25Z', true, 'a'),
      (NULL, NULL, NULL, NULL, NULL, NULL), (2, 5, 0.5, TIMESTAMPTZ '2024-01-01 00:00:00Z', false, '')) t(id, n, x, "at", b, t)`,
  );
  // Spark 3.5 refuses a short file as DuckDB writes it.
  await convert(padded, place("preview.parquet"));
});

describe.each([
  [OLDEST, { spark: "3.5", pandas: 2 }],
  [NEWEST, { spark: "4.3", pandas: 3 }],
])("%s", (environment, settings) => {
  const profile = profileWith(settings);
  const out = (name) => place(`${environment}/${name}`);
  const ours: Readings = {};
  let theirs: Readings;

  /** The ids in each partition after a repartition by each column, and by the first three. */
  async function repartitions(name) {
    const frame = await openFrame(place(name));
    const keys = [...frame.columns.map((_, column) => [column]), [0, 1, 2]];
    const steps = keys.map((each): Step => ({ kind: "repartition", count: 5, keys: each }));
    ours[name] = [];
    for (const step of steps) {
      const stepped = await applySteps(frame, [step], { profile });
      const ids = (await rowsOf(stepped, { columns: [0] })).flat().map(Number);
      ours[name].push((await stepped.partitions()).map(({ rows }) => ids.splice(0, rows)));
    }
    const [imports, ...calls] = await Promise.all(
      [[], ...steps.map((step) => [step])].map(async (each) => (await describeRecipe(frame, each, { profile })).code),
    );
    return [
      imports,
      "from pyspark.sql import functions as F\nsource, answer = df, []",
      ...calls.flatMap((code) => [
        `df = source\n${code.split("\n").at(-1)}`,
        'rows = df.select("id", F.spark_partition_id()).collect()',
        "answer.append([sorted(id for id, at in rows if at == part) for part in range(5)])",
      ]),
    ].join("\n");
  }

  beforeAll(async () => {
    const snippets: Record<string, string> = {};
    const add = async (name, source, request = {}) => {
      snippets[name] = (await convert(place(source), out(name), { for: "spark", ...request })).read;
    };
    for (const name of ["all.parquet", "all.csv", "all.jsonl"])
      await add(name, "spark.arrow", { allowLoss: name === "all.csv" });
    await add("tails", "tails.parquet", { partitionBy: [0] });
    snippets.tails += `\nanswer = list(df.selectExpr("count(t)", "sum(length(t))", "sum(size(array_compact(l)))").first())`;
    for (const key of KEYS) await add(key, `key-${key}.parquet`, { partitionBy: [0] });
    for (const name of ["hashed.parquet", "hashed.csv"]) snippets[name] = await repartitions(name);

    const frame = await openFrame(place("hashed.parquet"));
    ours.recipe = (await rowsOf(await applySteps(frame, RECIPE, { profile }), { columns: [0] })).flat().map(Number);
    snippets.recipe = `${(await describeRecipe(frame, RECIPE, { profile })).code}\nanswer = sorted(pdf["id"].tolist())`;

    const shown = await openFrame(place("preview.parquet"));
    const preview = previewCells(
      shown.schema,
      await new ForecastRunner(shown).exact({ schema: shown.schema, to: "pandas", profile }),
    );
    ours.preview = (await rowsOf(shown)).map((row) => row.map((cell, column) => preview(column, cell)));
    snippets.preview = [
      (await describeRecipe(shown, [{ kind: "convert", to: "pandas" }], { profile })).code,
      "answer = [[str(value) for value in row] for row in pdf.itertuples(index=False)]",
    ].join("\n");

    const own =
      "spark.sql(\"SELECT INTERVAL '90' SECOND AS span, INTERVAL '14' MONTH AS age, TIMESTAMP'1950-01-01' AS at\")";
    snippets.own = `${own}.write.parquet(${pythonString(out("own"))})\nanswer = 1`;
    theirs = readBack(environment, snippets, { spark: true, cwd: folder });
  });

  test("reads every value of a Parquet file that was written for it", () => {
    const { values, types, error } = theirs["all.parquet"];
    expect(error).toBeUndefined();
    expect(values).toEqual({
      ...sources["spark.arrow"].values,
      ...RESHAPED,
      uuid: ["80000000-0000-0000-0000-000000000005", ...Array(5).fill(null)],
    });
    expect(types).toMatchObject({
      uint8: "smallint",
      uint64: "decimal(20,0)",
      half: "float",
      seconds: "timestamp_ntz",
      whole_nanos: "timestamp",
      span: "interval day to second",
      roomy: "decimal(38,18)",
    });
  });

  test("reads short files with nulls and dictionaries", async () => {
    const { rows } = await read(place("tails.parquet"));
    const texts = rows.flatMap(([, text]) => text ?? []);
    const items = rows.flatMap(([, , list]) => JSON.parse(String(list))).filter((item) => item !== null);
    expect(theirs.tails).toEqual([texts.length, texts.join("").length, items.length]);
  });

  test.each(["all.csv", "all.jsonl"])("reads %s with the code that is given", (name) => {
    const { values, error } = theirs[name];
    expect(error).toBeUndefined();
    const kept = [
      "int64",
      "uint64",
      "bool",
      "float",
      "double",
      "decimal38",
      "offset",
      "whole_nanos",
      "large",
      "missing",
      "labels",
    ];
    for (const column of [...kept.slice(0, name === "all.csv" ? -1 : undefined), "a.b c", "seconds", "micros", "date"])
      expect.soft(values[column], column).toEqual(sources["spark.arrow"].values[column]);
  });

  test.each(KEYS)("reads back %s keys from the names of folders", (key) => {
    expect(keysByRow(theirs[key])).toEqual(sources[`key-${key}.parquet`].values["_k=1"]);
  });

  test.each(["hashed.parquet", "hashed.csv"])("puts each row of %s in the partition that we do", (name) => {
    expect(theirs[name]).toEqual(ours[name]);
  });

  test("runs a recipe's code to the same rows", () => {
    expect(ours.recipe.length).toBeGreaterThan(ROWS / 10);
    expect(theirs.recipe).toEqual(ours.recipe);
  });

  test("gives toPandas() the cells of the preview", () => {
    const inPython = ({ text }) =>
      ({ NaN: "nan", true: "True", false: "False" })[text] ?? text.replace(/(?<=\d)T/, " ").replace(".250", ".250000");
    expect(ours.preview.map((row) => row.map(inPython))).toEqual(theirs.preview);
    const marked = ours.preview.flatMap((row, at) =>
      row.flatMap(({ changedBy }, column) => (changedBy ? [[at, column, changedBy]] : [])),
    );
    expect(marked).toEqual([
      [0, 0, "integer-precision-lost"],
      [1, 2, "nan-null-merged"],
    ]);
  });

  test("keeps its own intervals through a conversion", async () => {
    expect(theirs.own).toBe(1);
    const { columns } = await convert(out("own"), out("own.parquet"), { for: "spark" });
    expect(columns.map(({ type }) => type)).toEqual(["duration[us]", "int32", "timestamp[us, tz=UTC]"]);
    expect((await read(out("own.parquet"))).rows).toEqual([["PT90S", "P14M", (await read(out("own"))).rows[0][2]]]);
    const { metadata } = (await openFrame(out("own.parquet"))).schema as { metadata: Record<string, string> };
    expect(metadata["org.apache.spark.sql.parquet.row.metadata"]).toMatch(/"interval second".*"interval month"/);
  });
});
