import { expect, test } from "vitest";
import { collectingIn, insertBeside, newCell, replaceCall } from "../../../engine/analysis/edits/collect";
import { notebookOf } from "../../../engine/analysis/notebook";
import { statementAt } from "../../../engine/analysis/syntax/enclosing";
import { parse } from "../../../engine/analysis/syntax/parse";

const F = "from pyspark.sql import functions as F";
const placed = (result, loops = false) => ({
  template: `${result} = FRAME.where(F.lit(1)).toPandas()`,
  placeholder: "FRAME",
  frame: "big",
  result,
  loops,
});
const SAFE = ".where(F.lit(1)).toPandas()";

function at(text: string, word = "toPandas") {
  const cursor = text.indexOf(word);
  const statement = statementAt(parse({ path: "/job.py", text }).body, cursor);
  return { statement, collecting: collectingIn(statement, cursor) };
}

function edited(text: string, edits) {
  const lastFirst = edits.toSorted((a, b) => a.site.start - b.site.start).toReversed();
  return lastFirst.reduce((all, edit) => all.slice(0, edit.site.start) + edit.text + all.slice(edit.site.end), text);
}

test.each([
  ["result = big.toPandas()  # why", `${F}\nresult = big${SAFE}  # why`],
  ["def main():\n    result = big.toPandas()", `${F}\ndef main():\n    result = big${SAFE}`],
  [`${F}\ndef f(T):\n\treturn T.limit(9).toPandas()`, `${F}\ndef f(T):\n\tpdf = T.limit(9)${SAFE}\n\treturn pdf`],
  ["big.toPandas().plot()", `${F}\npdf = big${SAFE}\npdf.plot()`],
  ["for row in big.toPandas().values:\n    pass", `${F}\npdf = big${SAFE}\nfor row in pdf.values:\n    pass`],
  ["r = (\n    big  # all\n    .limit(9)\n    .toPandas()\n)", `${F}\nr = (big  # all\n    .limit(9))${SAFE}`],
  ["r = (big.limit(9)).toPandas()", `${F}\nr = big.limit(9)${SAFE}`],
  ["r = (big).limit(9).toPandas()", `${F}\nr = (big).limit(9)${SAFE}`],
])("the call is replaced in %j", (text, expected) => {
  const { statement, collecting } = at(text);
  expect(collecting.isReplaceable).toBe(true);
  expect(edited(text, replaceCall(statement, collecting, placed(collecting.result ?? "pdf")))).toBe(expected);
});

test("after a loop, no later line can take the last batch for the whole", () => {
  const { statement, collecting } = at("r = big.toPandas()");
  expect(replaceCall(statement, collecting, placed("r", true)).at(-1).text).toMatch(/\ndel r {2}#/);
});

test.each([
  "r = big.toPandas() if small else None",
  "r = small and big.toPandas()",
  "r = [each.toPandas() for each in frames]",
  "get = lambda: big.toPandas()",
  "if small: r = big.toPandas()",
  "if a:\n    pass\nelif big.toPandas().empty:\n    pass",
  "while big.toPandas().empty:\n    pass",
  "r = download().toPandas()",
])("it is left alone in %j", (text) => expect(at(text).collecting.isReplaceable).toBe(false));

test("a block's call is not its heading's, and a function's variables are told from the module's", () => {
  expect(at("if big.count():\n    r = big.toPandas()", "count").collecting).toBeUndefined();
  const isLocal = (parameter) => at(`def f(${parameter}):\n    return big.toPandas()`).collecting.isLocal;
  expect([isLocal("big"), isLocal("other")]).toEqual([true, false]);
});

test("with no call, the code goes beside the statement, and its import to the top", () => {
  const text = "import os\ndef main():\n    big = read()  # all\n    big.show()";
  const expected = `import os\n${F}\ndef main():\n    big = read()  # all\n    pdf = big${SAFE}\n    big.show()`;
  expect(edited(text, insertBeside(at(text, "read").statement, true, placed("pdf")))).toBe(expected);
  expect(edited(text, insertBeside(at(text, "show").statement, false, placed("pdf")))).toBe(expected);
});

test("a new cell has its import in the first cell, or in itself where it is the first", () => {
  const source = notebookOf("/job.ipynb", ["import os", `def f():\n    ${F}`]);
  const { text, edits } = newCell(source, source.cells[1].end, placed("pdf"));
  expect([text, edited(source.text, edits)]).toEqual([`pdf = big${SAFE}`, source.text.replace("os", `os\n${F}`)]);
  expect(newCell(source, -1, placed("pdf"))).toEqual({ text: `${F}\npdf = big${SAFE}`, edits: [] });
});
