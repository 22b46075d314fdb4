import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatDuration, formatInstant, formatWallTime, parseClock, startOfDay } from "../../engine/values/clock";
import { instantsOf, zoneInPandas, zoneNamed } from "../../engine/values/zone";

const seconds = (text) => Number(parseClock(text) / 10n ** 9n);

describe("clock texts", () => {
  it("read back as the same nanoseconds, in any year", () => {
    const property = fc.property(
      fc.bigInt(-(10n ** 22n), 10n ** 22n),
      fc.integer({ min: -50_000, max: 50_000 }),
      (nanos, offset) =>
        [formatWallTime(nanos), formatInstant(nanos, offset), formatDuration(nanos)].every(
          (text) => parseClock(text) === nanos,
        ),
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it.each(["2023-02-29", "2024-13-01", "2024-01-01T24:00", "12", ""])("refuse %j", (text) => {
    expect(parseClock(text)).toBeUndefined();
  });
});

describe("zones", () => {
  const chicago = zoneNamed("America/Chicago");

  it("find each change to the second", () => {
    expect(chicago.changes(startOfDay(2023), startOfDay(2024))).toEqual(
      expect.arrayContaining([seconds("2023-03-12T08:00:00Z"), seconds("2023-11-05T07:00:00Z")]),
    );
  });

  it("give no instant for a skipped time and two for a repeated one", () => {
    expect(instantsOf(chicago, seconds("2023-03-12T02:30:00"))).toEqual([]);
    expect(instantsOf(chicago, seconds("2023-11-05T01:15:00"))).toEqual(
      ["2023-11-05T06:15:00Z", "2023-11-05T07:15:00Z"].map(seconds),
    );
    expect(instantsOf(zoneNamed("Pacific/Apia"), seconds("2011-12-30T12:00:00"))).toEqual([]);
  });

  it("have no summer time after 2037 in pandas 2", () => {
    const summer = startOfDay(2040, 7);
    expect([2, 3].map((pandas) => zoneInPandas("America/Chicago", pandas).offsetAt(summer) / 3600)).toEqual([-6, -5]);
  });
});
