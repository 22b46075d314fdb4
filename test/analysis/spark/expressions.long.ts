import { describe, expect, it } from "vitest";
import { functionScripts, operatorScripts } from "./expressions";
import { judge, record, VERSIONS } from "./referee";

describe.each(VERSIONS)("every function and operator on Spark %s", (spark) => {
  it("has no wrong name or type", async () => {
    const recordings = await record(spark, "expressions", { ...functionScripts(), ...operatorScripts() });
    const { exact, inexact, wrong, falseErrors } = judge(recordings, spark);
    console.log(
      `Spark ${spark}, expressions: ${exact} of ${exact + inexact.length + wrong.length} exact, ${wrong.length} wrong`,
    );
    expect(wrong).toEqual([]);
    expect(falseErrors).toEqual([]);
    expect(exact).toBeGreaterThan(10 * inexact.length);
  });
});
