import { describe, expect, test } from "vitest";
import { check, fixed, problems } from "./check";

const START = `import pandas as pd\ndf = pd.DataFrame({"id": [1, 2], "fare": [1.5, None]})\n`;

describe("the names in a query", () => {
  test("a slip is an error, and is mended in place", () => {
    const text = `${START}df.query("id > 1 and fair < 2 or fre > 1")`;
    expect(problems(text)).toEqual(["error unknown-column: fair", "error unknown-column: fre"]);
    expect(fixed(`${START}df.query("\`fre\` > 1")`, "unknown-column")).toBe(`${START}df.query("\`fare\` > 1")`);
  });

  test.each([
    `df.query("id > @least.value and fare != 'other'")`,
    `df.set_index("id").query("id > 1 and index > 1")`,
    `df.query("other > 1", resolvers=[names])`,
    `df.query(f"{name} > 1")`,
  ])("none is wrong in %s", (line) => expect(problems(START + line)).toEqual([]));
});

test("a name that is written into the columns' array leaves them unknown", () => {
  check(`${START}df.columns.values[0] = "key"\nout = df[["key"]]`, { out: "key ?" });
});
