import { expect, test } from "vitest";
import { formatShare, parseCount } from "../../webview/format";
import { lookOf, oneLine } from "../../webview/grid/cell-text";
import { spreadOf, thinned } from "../../webview/tabs/skew";

test("null, empty text and NaN look different from text that spells them", () => {
  const looks = [null, "null", "", '""', "NaN"].map((cell) => lookOf({ cell }, "text").look);
  expect(looks).toEqual(["null", "value", "empty", "value", "value"]);
  expect(["NaN", "-Infinity", "1.0"].map((cell) => lookOf({ cell }, "number").look)).toEqual([
    "special",
    "special",
    "value",
  ]);
});

test("what cannot be seen gets a sign", () => {
  expect(oneLine(" a\tb\r\nc\u202e\0  ")).toBe("␣a⇥b␍↵c\\u202e\\u0000␣␣");
});

test("a cut cell says so", () => {
  expect(lookOf({ cell: { start: "abc", length: 9000 } }, "text").text).toBe("abc…");
  expect(oneLine("x".repeat(400))).toMatch(/^x{300}…$/);
});

test("only none is 0% and only all is 100%", () => {
  expect([0, 1e-9, 0.0123, 0.5, 0.9999, 1].map(formatShare)).toEqual(["0%", "<0.1%", "1.2%", "50%", ">99%", "100%"]);
});

test("counts are read with separators, and nothing else is", () => {
  const texts = ["1,000,000", " 1_000 ", "", "-1", "1.5", "1e3"];
  expect(texts.map(parseCount)).toEqual([1_000_000, 1000, undefined, undefined, undefined, undefined]);
});

test("one huge file among ten thousand keeps its bar", () => {
  const files = Array.from({ length: 10_000 }, (_, place) => ({
    name: `f${place}`,
    rows: place === 7777 ? 900 : 10,
    bytes: 1,
  }));
  const bars = thinned(files, "rows", 240);
  expect(bars.length).toBeLessThanOrEqual(240);
  expect(bars.filter((bar) => bar.rows === 900)).toEqual([files[7777]]);
  expect(spreadOf(files, "rows")).toEqual({ median: 10, most: 900, total: 100_890 });
});
