import { expect, test } from "vitest";
import { NEWEST, OLDEST } from "../setup/python.mjs";
import { compareWithRun } from "./real-programs";

test.each([OLDEST, NEWEST])("the schemas of everyday pandas are those of a real run in %s", async (environment) => {
  const { wrong, errors, faults, share } = await compareWithRun(environment, "everyday_pandas.py");
  expect({ wrong, errors, faults }).toEqual({ wrong: [], errors: [], faults: [] });
  expect(share).toBeGreaterThan(0.9);
});
