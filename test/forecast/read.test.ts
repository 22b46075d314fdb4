import { expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { Survey } from "../../engine/frames/survey";
import { workspace } from "../frames/helpers";
import { profileWith } from "./check";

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
