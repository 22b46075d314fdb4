import { expect, test } from "vitest";
import { forecast } from "../../engine/forecast/forecast";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { ARROW_DOUBLE, ARROW_INT64 } from "../../engine/schema/arrow-type";
import { parseDdl } from "../../engine/schema/ddl";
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
  const { report } = await new ForecastRunner(frame).exact({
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

test("whole floats that pd.read_json makes integers of wrap around under a narrow schema", () => {
  const columns = [{ name: "n", type: ARROW_DOUBLE, nullable: true }];
  const schema = { origin: "json", path: "a.jsonl", bytes: 100, lines: true, columns };
  const request = { schema, to: "spark", profile: profileWith({ safeCasts: false }), target: parseDdl("n int") };
  expect(summary(forecast(request, factsOf(schema, [["3000000000.0"]])))).toContain(
    "integer-overflow n ×1 3000000000.0 → -1294967296",
  );
});
