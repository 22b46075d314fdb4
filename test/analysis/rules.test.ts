import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import * as rules from "../../engine/analysis/rules";
import { analyse } from "./check";

const DOCS = Object.values(rules).map((rule) => rule.doc);
const IMPORTS = "import pandas as pd\nfrom pyspark.sql import functions as F\n";

test("each file of rules/ is listed, under the code that is its name", () => {
  const files = readdirSync("engine/analysis/rules").filter((name) => name !== "index.ts");
  expect(DOCS.map(({ code }) => `${code}.ts`).sort()).toEqual(files.sort());
});

test.each(DOCS)("the example of $code gets that diagnostic", ({ code, example }) => {
  expect(analyse(IMPORTS + example).diagnostics.map((each) => each.code)).toContain(code);
});
