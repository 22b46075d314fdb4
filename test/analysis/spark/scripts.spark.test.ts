import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { fixed } from "../check";
import { judge, type Recording, record, VERSIONS } from "./referee";

const FOLDER = join(import.meta.dirname, "scripts");
const SCRIPTS = Object.fromEntries(
  readdirSync(FOLDER)
    .filter((name) => name.endsWith(".py"))
    .map((name) => [name, readFileSync(join(FOLDER, name), "utf8")]),
);

const PRELUDE = `import pandas as pd
from pyspark.sql import functions as F
df = spark.createDataFrame([("a", 1.5)], "key string, v double")
`;
const HINTED = `@F.pandas_udf("key string, v double")
def centre(pdf: pd.DataFrame) -> pd.DataFrame:
    return pdf.assign(v=pdf.v - pdf.v.mean())
`;
/** Scripts that raise, each with the code whose quick fix is to mend it. */
const FAULTY: [code: string, text: string][] = [
  ["hinted-udf-in-apply", `${HINTED}x = df.groupBy("key").apply(centre)\nassert x.first().v == 0`],
  ["hinted-udf-in-apply", `${HINTED}other = centre\nx = df.groupBy("key").apply(centre)\nassert x.first().v == 0`],
  ["unknown-column", 'x = df.toDF("a.b", "v").select("a.b")'],
  ["unknown-column", 'x = df.toDF("key", "unit price").filter("unit_price > 1")'],
  ["ambiguous-column", 'x = df.alias("l").join(df.alias("r"), "key").select("v")'],
  ["union-width-mismatch", 'x = df.union(df.select("v"))'],
];

describe.concurrent.each(VERSIONS)("scripts on Spark %s", (spark) => {
  let recordings: Recording[];
  const only = (name: string) => recordings.filter((recording) => recording.name === name);
  beforeAll(async () => {
    const mended = FAULTY.flatMap(([code, text], index) => [
      [`faulty_${index}.py`, PRELUDE + text],
      [`mended_${index}.py`, fixed(PRELUDE + text, code, { spark }) ?? "raise Exception('no quick fix')"],
    ]);
    recordings = await record(spark, "scripts", { ...SCRIPTS, ...Object.fromEntries(mended) });
  });

  it.each(Object.keys(SCRIPTS))(
    "%s has Spark's schemas, and an error on each line that raises and no other",
    (name) => {
      const { exact, inexact, wrong, falseErrors, missed } = judge(only(name), spark);
      const unmarked = (places: string[], mark: string) =>
        places.filter((place) => !place.split("\n")[0]?.endsWith(mark));
      expect(wrong).toEqual([]);
      expect(falseErrors).toEqual([]);
      expect(unmarked(inexact, "# partly unknown")).toEqual([]);
      expect(unmarked(missed, "# not foreseen")).toEqual([]);
      expect(exact).toBeGreaterThan(0);
    },
  );

  it.each(FAULTY.map(([code], index) => [code, index] as const))(
    "the quick fix for %s makes script %d run",
    (_, index) => {
      expect(judge(only(`faulty_${index}.py`), spark).caught).toBe(1);
      expect(only(`mended_${index}.py`).map(({ raised }) => raised)).toEqual([[]]);
    },
  );
});
