import { expect, test } from "vitest";
import { spreadsheetCell } from "../../engine/server/clipboard";

test.each(["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "＝1", "-Infinity+A1"])("%j stays text", (cell) => {
  expect(spreadsheetCell(cell)).toBe(`'${cell}`);
});

test.each(["-5", "-0.10", "+49", "-1e-7", "-Infinity", "9007199254740993", "a=b", 'say "hi"', ""])(
  "%j is left as it is",
  (cell) => {
    expect(spreadsheetCell(cell)).toBe(cell);
  },
);

test("a tab, a line break or an opening quote cannot start a cell of its own", () => {
  expect(["a\t=1", "a\n=1", '"=1"', "\t=1"].map(spreadsheetCell)).toEqual([
    '"a\t=1"',
    '"a\n=1"',
    '"""=1"""',
    `"'\t=1"`,
  ]);
});
