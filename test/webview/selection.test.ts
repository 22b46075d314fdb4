import { expect, test } from "vitest";
import { boundsOf, moveSelection, selectAll, selectionAt } from "../../webview/grid/selection";

const EXTENT = { rows: 1e9, columns: 10_000, page: 30 };

function press(chord: string, row: number, x: number, extent = EXTENT) {
  const key = { key: chord.split("+").at(-1), shift: chord.includes("Shift"), control: chord.includes("Ctrl") };
  return moveSelection(selectionAt({ row, x }), key, extent);
}

test.each([
  ["ArrowDown", [5, 5], [6, 5]],
  ["ArrowUp", [0, 5], [-1, 5]],
  ["ArrowUp", [-1, 5], [-1, 5]],
  ["ArrowLeft", [5, 0], [5, 0]],
  ["Ctrl+ArrowUp", [500, 5], [0, 5]],
  ["Ctrl+ArrowDown", [5, 5], [1e9 - 1, 5]],
  ["End", [5, 5], [5, 9999]],
  ["Ctrl+End", [5, 5], [1e9 - 1, 9999]],
  ["Ctrl+Home", [5, 5], [0, 0]],
  ["PageUp", [10, 5], [0, 5]],
  ["PageDown", [10, 5], [40, 5]],
])("%s from %j goes to %j", (chord, [row, x], [toRow, toX]) => {
  expect(press(chord, row, x)).toEqual(selectionAt({ row: toRow, x: toX }));
});

test("Shift keeps the anchor", () => {
  expect(boundsOf(press("Ctrl+Shift+Home", 7, 3))).toEqual({ top: 0, bottom: 7, left: 0, right: 3 });
});

test("with no rows the cursor stays on the header", () => {
  expect(press("ArrowDown", -1, 0, { ...EXTENT, rows: 0 }).focus.row).toBe(-1);
});

test("other keys, and those that switch VS Code's tabs, are left alone", () => {
  expect(["a", "Tab", "Ctrl+PageDown"].map((chord) => press(chord, 1, 1))).toEqual([undefined, undefined, undefined]);
});

test("selecting all takes the names too", () => {
  expect(boundsOf(selectAll(EXTENT))).toEqual({ top: -1, bottom: 1e9 - 1, left: 0, right: 9999 });
});
