import fc from "fast-check";
import { expect, test } from "vitest";
import { lastOffset, type RowOffsetAction, reduceRowOffset, TOP, thumbOf } from "../../webview/grid/row-offset";

const BILLION = 1e9;

function after(...actions: RowOffsetAction[]) {
  return actions.reduce(reduceRowOffset, { ...TOP, rows: BILLION, fitting: 30 });
}

test("a wheel notch moves the same few rows anywhere in a billion", () => {
  expect(after({ type: "by", rows: 5 }).offset).toBe(5);
  expect(after({ type: "to", row: 987_654_321 }, { type: "by", rows: -5 }).offset).toBe(987_654_316);
});

test("a touchpad's small turns add up, in both directions", () => {
  const turns = (rows) => Array(8).fill({ type: "by", rows });
  expect(after(...turns(0.25)).offset).toBe(2);
  expect(after({ type: "to", row: 10 }, ...turns(-0.25)).offset).toBe(8);
});

test("turning against an end stores nothing up", () => {
  expect(after({ type: "by", rows: -100.9 }, { type: "by", rows: 1 }).offset).toBe(1);
});

test("the scrollbar's ends are the first and the last row", () => {
  expect(after({ type: "drag", share: 1.2 }).offset).toBe(BILLION - 30);
  expect(after({ type: "to", row: 500 }, { type: "drag", share: -1 }).offset).toBe(0);
});

test("revealing moves as little as it can, and not for the header", () => {
  const from = { type: "to", row: 100 } as const;
  const offsets = [99, 100, 129, 130, -1].map((row) => after(from, { type: "reveal", row }).offset);
  expect(offsets).toEqual([99, 100, 100, 101, 100]);
});

test("fewer rows or a taller grid pull the offset back", () => {
  expect(after({ type: "to", row: 5000 }, { type: "rows", rows: 40 }).offset).toBe(10);
  expect(after({ type: "drag", share: 1 }, { type: "fit", fitting: 50.8 }).offset).toBe(BILLION - 50);
  expect(after({ type: "to", row: 5000 }, { type: "rows", rows: 0 }).offset).toBe(0);
});

test("an action that changes nothing gives the same object", () => {
  const state = after();
  expect(reduceRowOffset(state, { type: "reveal", row: 3 })).toBe(state);
});

test("any actions leave a whole offset within the rows, and a thumb within its track", () => {
  const row = fc.integer({ min: -10, max: 2 * BILLION });
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const action = fc.oneof(
    row.map((rows) => ({ type: "rows", rows: Math.abs(rows) })),
    number(-5, 200).map((fitting) => ({ type: "fit", fitting })),
    number(-1e4, 1e4).map((rows) => ({ type: "by", rows })),
    number(-1, 2).map((share) => ({ type: "drag", share })),
    fc.record({ type: fc.constantFrom("to", "reveal"), row }),
  );
  const holds = (actions) => {
    const state = after(...actions);
    const { start, length } = thumbOf(state, 600, 24);
    const isWithin = state.offset >= 0 && state.offset <= lastOffset(state);
    return Number.isInteger(state.offset) && isWithin && length >= 24 && start >= 0 && start + length <= 600.001;
  };
  fc.assert(fc.property(fc.array(action), holds), { seed: 1 });
});
