import { copyFileSync, existsSync, symlinkSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { zoneOfVariable } from "../../engine/environment/machine-zone";
import { resolveProfile } from "../../engine/forecast/profile";
import { inputFolder } from "../frames/helpers";

const ZONES = "/usr/share/zoneinfo";
const { place } = inputFolder();
afterEach(() => vi.useRealTimers());

function zones(variable, settings = {}) {
  const { driverZone, sessionZone, notes } = resolveProfile([{ origin: "choice", settings }], zoneOfVariable(variable));
  return [driverZone, sessionZone, notes.join()];
}

describe.skipIf(!existsSync(`${ZONES}/Asia/Tokyo`))("TZ", () => {
  // As seen in January with Python's time.localtime() and Java 17's TimeZone.getDefault().
  test.each([
    ["Asia/Tokyo", "Asia/Tokyo", "Asia/Tokyo", /^$/],
    [":Asia/Tokyo", "Asia/Tokyo", "Asia/Tokyo", /^$/],
    ["posix/Asia/Tokyo", "Asia/Tokyo", "Asia/Tokyo", /^$/],
    ["", "UTC", "UTC", /^$/],
    ["UTC", "UTC", "UTC", /^$/],
    ["UTC0", "UTC", "UTC", /^$/],
    ["UTC+3", "-03:00", "-03:00", /^$/],
    ["<+03>-3", "+03:00", "+03:00", /^$/],
    ["IST-5:30", "+05:30", "+05:30", /^$/],
    ["GMT+3", "-03:00", "+03:00", /Python's zone is -03:00, but Spark's/],
    ["CET-1CEST,M3.5.0,M10.5.0/3", "Europe/Berlin", "+01:00", /same rules today/],
    ["EST+05EDT,M3.2.0/2,M11.1.0/02:00:00", "America/New_York", "-05:00", /same rules today/],
    ["AAA-1BBB,M4.1.0,M9.1.0", "+01:00", "+01:00", /daylight saving rules are not known/],
    [`${ZONES}/Asia/Tokyo`, "Asia/Tokyo", "+09:00", /Spark's default session time zone is \+09:00/],
    [`:${ZONES}/Australia/Sydney`, "Australia/Sydney", "+11:00", /\+11:00/],
    ["Nowhere/Land", "UTC", "UTC", /not a known time zone/],
    ["+03:00", "UTC", "UTC", /not a known time zone/],
    ["/no/such/file", "UTC", "UTC", /not a known time zone/],
  ])("%s", (variable, driver, session, note) => {
    vi.useFakeTimers({ now: new Date("2025-01-15"), toFake: ["Date"] });
    expect(zones(variable)).toEqual([driver, session, expect.stringMatching(note)]);
  });

  test("a copy of a zone file, or a link to one, is recognised", () => {
    copyFileSync(`${ZONES}/Asia/Tokyo`, place("copy"));
    symlinkSync(`${ZONES}/Asia/Tokyo`, place("link"));
    expect(["copy", "link"].map((name) => zones(place(name))[0])).toEqual(["Asia/Tokyo", "Asia/Tokyo"]);
  });

  test("a zone that the user chose replaces it, with its note", () => {
    expect(zones("GMT+3", { driverZone: "Asia/Tokyo" })).toEqual(["Asia/Tokyo", "Asia/Tokyo", ""]);
  });
});
