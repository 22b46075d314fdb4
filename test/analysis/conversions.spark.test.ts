import { expect, test } from "vitest";
import { NEWEST, OLDEST } from "../setup/python.mjs";
import { compareWithRun } from "./real-programs";

// The newest pandas-on-Spark cannot be imported beside the newest pandas.
test.each([
  [OLDEST, ["conversions.py", "pandas_on_spark.py"]],
  [NEWEST, ["conversions.py"]],
])("the schemas of reads and conversions are those of a real run in %s", async (environment, programs) => {
  const { wrong, errors, faults, share } = await compareWithRun(environment, ...programs);
  expect({ wrong, errors, faults }).toEqual({ wrong: [], errors: [], faults: [] });
  expect(share).toBeGreaterThan(0.9);
});
