import { afterAll, describe, expect, it } from "vitest";
import { closeAllFrames } from "../../engine/frames/open";
import { recipeCode } from "../recipes/recipes";
import { NEWEST, OLDEST } from "../setup/python.mjs";
import { fixedAwkwardCases, judgeAwkward } from "./awkward-files";
import { MOST_HEDGED } from "./compare";
import { excelCases } from "./excel";
import { readCalls } from "./read-calls";
import { explain, Referee } from "./referee";
import { smallerFrames } from "./smaller-frames";

const GENERATED = 25;
const AWKWARD = 10;

afterAll(closeAllFrames);

describe.each([OLDEST, NEWEST])("real Spark in %s", (environment) => {
  const referee = new Referee(environment);
  afterAll(() => referee.stop());

  async function judgeAll(cases) {
    const verdicts = [];
    for (const [name, settings, fixes] of cases) verdicts.push(await referee.judge(name, settings, fixes));
    expect(verdicts.filter(({ faults }) => faults.length > 0).map(explain)).toEqual([]);
    const hedged = verdicts.filter((verdict) => verdict.hedged).map(({ name }) => name);
    expect(hedged.length, hedged.join(", ")).toBeLessThanOrEqual(MOST_HEDGED * verdicts.length);
    return verdicts;
  }

  it("agrees on the fixed cases with Arrow on and off, and every fix works under the default", async () => {
    const names = await referee.fixedCases();
    const byDefault = environment === NEWEST;
    const verdicts = await judgeAll(
      names.flatMap((name) => [true, false].map((arrow) => [name, { arrow }, arrow === byDefault])),
    );
    expect(new Set(verdicts.map(({ observed }) => observed.outcome))).toEqual(new Set(["ok", "fallback", "fails"]));
    expect(new Set(verdicts.flatMap(({ fixesRun }) => fixesRun)).size).toBeGreaterThan(20);
  });

  it("agrees on generated frames, and every fix works", async () => {
    const verdicts = await judgeAll(Array.from({ length: GENERATED }, (_, index) => [`quick ${index}`, {}, true]));
    expect(verdicts.some(({ observed }) => observed.changed?.some((rows) => rows.length > 0))).toBe(true);
  });

  it("reads no awkward file or folder in another way than the grid without a finding", async () => {
    const seeds = Array.from({ length: AWKWARD }, (_, index) => `awkward ${index}`);
    const faults = [];
    for (const name of [...(await fixedAwkwardCases(referee)), ...seeds])
      faults.push(...(await judgeAwkward(referee, name)));
    expect(faults).toEqual([]);
  });

  describe("the code that makes a frame smaller", () => smallerFrames(referee));
  describe("the code of a recipe", () => recipeCode(referee));
  describe("Excel workbooks", () => excelCases(referee));
  describe("the calls that read a text file", () => readCalls(referee));
});
