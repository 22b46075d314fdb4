import { beforeAll, describe, expect, it } from "vitest";
import { judge, type Recording, record, VERSIONS } from "./referee";

const GOAL = 0.9;
/** A recording with fewer frames than this has lost most of the examples. */
const LEAST_FRAMES = { dataframe: 300, functions: 900, other: 100 };

describe.concurrent.each(VERSIONS)("the examples in the docstrings of PySpark %s", (version) => {
  let recordings: Recording[];
  beforeAll(async () => {
    recordings = await record(version, "docstrings");
  });

  it.each(Object.entries(LEAST_FRAMES))("%s: none is wrong, and nine in ten are exact", (group, least) => {
    const { exact, inexact, wrong, falseErrors } = judge(
      recordings.filter((each) => each.group === group),
      version,
    );
    const total = exact + inexact.length + wrong.length;
    console.log(
      `Spark ${version}, ${group}: ${exact} of ${total} frames exact (${((100 * exact) / total).toFixed(1)}%), ${wrong.length} wrong`,
    );
    expect(wrong).toEqual([]);
    expect(falseErrors).toEqual([]);
    expect(total).toBeGreaterThan(least);
    expect(exact / total).toBeGreaterThanOrEqual(GOAL);
  });
});
