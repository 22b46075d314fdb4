import { expect, test } from "vitest";
import { CONDITION_NAMES, columnFilter } from "../../webview/data/filters";

test("the menu and the label of ≠ say that it keeps nulls, and those of = do not", () => {
  const labelOf = (operator) => columnFilter(0, { name: "city", kind: "text" }, operator, "Oslo").label;
  expect([CONDITION_NAMES["!="], labelOf("!=")]).toEqual(["≠ or null", 'city ≠ "Oslo" or null']);
  expect([CONDITION_NAMES["="], labelOf("=")]).toEqual(["=", 'city = "Oslo"']);
});
