import { expect, test } from "vitest";
import { forecast } from "../../engine/forecast/forecast";
import { openFrame } from "../../engine/frames/open";
import { Survey } from "../../engine/frames/survey";
import { ARROW_INT64 } from "../../engine/schema/arrow-type";
import { workspace } from "../frames/helpers";
import { factsOf, profileWith, summary } from "./check";

const { parquet } = workspace();

test.each([
  [10, "3.5", ["read-fails"]],
  [10, "4.0", []],
  [300, "3.5", []],
])("a file of %i rows from DuckDB on Spark %s may fail: %j", async (rows, spark, failures) => {
  const frame = await openFrame(
    await parquet(`${rows} ${spark}.parquet`, `SELECT nullif(i, 3) AS n FROM range(${rows}) t(i)`),
  );
  const { report } = await new Survey(frame).exact({
    schema: frame.schema,
    to: "pandas",
    profile: profileWith({ spark }),
  });
  expect(report.outcome).toBe("ok");
  expect(report.findings.filter(({ effect }) => effect === "fails").map(({ code }) => code)).toEqual(failures);
});

test.each([
  "{",
  "null",
  '{"columns": 1, "index_columns": 1}',
  '{"columns": [null], "index_columns": [null]}',
  '{"columns": [{"name": "n", "numpy_type": 64}]}',
])("pandas metadata of %s is passed over", (pandas) => {
  const columns = [{ name: "n", type: ARROW_INT64, nullable: true }];
  const schema = { origin: "arrow", path: "a.feather", bytes: 100, stream: false, columns, metadata: { pandas } };
  const result = forecast({ schema, to: "spark", profile: profileWith() }, factsOf(schema, [["1"]]));
  expect(summary(result)).toEqual(["ok: bigint"]);
});
