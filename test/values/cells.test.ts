import fc from "fast-check";
import { expect, test } from "vitest";
import { formatFloat, halfFromBits, roundToHalf } from "../../engine/values/binary-numbers";
import { formatClock, parseClock } from "../../engine/values/clock-cells";
import { clock } from "../../engine/values/shape";

test.each([
  [1e15, 64, "1000000000000000.0"],
  [1e16, 64, "1e+16"],
  [0.0001, 64, "0.0001"],
  [-1.5e-5, 64, "-1.5e-05"],
  [5e-324, 64, "5e-324"],
  [Math.fround(0.1), 32, "0.1"],
  [Math.fround(3.4028235e38), 32, "3.4028235e+38"],
  [65504, 16, "65500.0"],
])("%d as a float of %i bits is %s", (value, bits, text) => expect(formatFloat(value, bits)).toBe(text));

test("every half-precision float reads back from its text", () => {
  const wrong = Array.from({ length: 0x7c00 }, (_, bits) => halfFromBits(bits)).filter(
    (value) => roundToHalf(Number(formatFloat(value, 16))) !== value,
  );
  expect(wrong).toEqual([]);
});

test.each([
  ["Europe/Berlin", "2023-10-29T00:30:00Z", "2023-10-29T02:30:00+02:00"],
  ["Europe/Berlin", "2023-10-29T01:30:00Z", "2023-10-29T02:30:00+01:00"],
  ["Europe/London", "2024-01-01T00:00:00.12Z", "2024-01-01T00:00:00.120+00:00"],
  ["Asia/Tokyo", "1800-01-01T00:00:00Z", "1800-01-01T09:18:59+09:18:59"],
  ["Nowhere/Known", "2024-01-01T00:00:00Z", "2024-01-01T00:00:00Z"],
  ["Europe/Berlin", "2024-07-01 12:00", "2024-07-01T12:00:00+02:00"],
])("in %s, %s is shown as %s", (zone, typed, shown) => {
  const shape = clock("timestamp", "ns", "BIGINT", zone);
  expect(formatClock(parseClock(typed, shape), shape)).toBe(shown);
});

test("the ends of a timestamp in seconds are exact", () => {
  const ends = [2n ** 63n - 1n, -(2n ** 63n)].map((seconds) =>
    formatClock(seconds * 10n ** 9n, clock("timestamp", "s", "BIGINT")),
  );
  expect(ends).toEqual(["+292277026596-12-04T15:30:07", "-292277022657-01-27T08:29:52"]);
});

test("any timestamp or duration reads back from its text", () => {
  const shapes = [null, "UTC", "America/St_Johns", "+05:45"].map((zone) => clock("timestamp", "ns", "BIGINT", zone));
  const nanos = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n), fc.bigInt(-(10n ** 24n), 10n ** 24n));
  fc.assert(
    fc.property(nanos, fc.constantFrom(...shapes, clock("duration", "ns", "BIGINT")), (value, shape) => {
      expect(parseClock(formatClock(value, shape), shape)).toBe(value);
    }),
    { seed: 8, numRuns: 1000 },
  );
});
