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
    `df.query("fare.astype('str').str.contains(r'far', regex=True)")`,
  ])("none is wrong in %s", (line) => expect(problems(START + line)).toEqual([]));
});

describe("an attribute that is no column", () => {
  test("is an error where it is a near miss of one", () => {
    expect(problems(`${START}df[df.fre > 1]\ndf.Fare.sum()`)).toEqual([
      "error unknown-column: fre",
      "error unknown-column: Fare",
    ]);
  });

  test.each(["df.geo.area", "df.fares()", "df.fares = [1]\ndf.fares.append(2)", 'getattr(df, "fre", 0) + 1'])(
    "is left alone in %j",
    (line) => expect(problems(START + line)).toEqual([]),
  );
});

test("a name that is written into the columns' array leaves them unknown", () => {
  check(`${START}df.columns.values[0] = "key"\nout = df[["key"]]`, { out: "key ?" });
});

test("a grouping of the columns names none of them", () => {
  expect(problems(`${START}df.groupby([0, 0, 1], axis=1).sum()`, { pandas: 2 })).toEqual([]);
});
