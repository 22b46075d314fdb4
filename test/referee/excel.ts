import { expect, it } from "vitest";
import { explain } from "./referee";

/** `createDataFrame(pd.read_excel(…))`, and `toPandas()` after it. */
export function excelCases(referee) {
  it("agrees with Arrow on and off, and every fix works", async () => {
    const names = await referee.evaluate("from excel_cases import EXCEL_CASES", "list(EXCEL_CASES)");
    const verdicts = [];
    for (const name of names)
      for (const arrow of [true, false])
        verdicts.push(await referee.judge(name, { arrow }, arrow === referee.profile().arrow));
    // The size goes by the cells as the grid shows them, without the escapes or the text "NaN" that pandas gets.
    for (const verdict of verdicts) {
      const hasNanText = verdict.report.findings.some(({ code }) => code === "missing-becomes-text");
      if (verdict.name.endsWith("escapes") || (verdict.built.to === "pandas" && hasNanText))
        verdict.faults = verdict.faults.filter((fault) => !fault.startsWith("size:"));
    }
    expect.soft(verdicts.filter(({ faults }) => faults.length > 0).map(explain)).toEqual([]);
    expect.soft(verdicts.filter(({ hedged }) => hedged).map(explain)).toEqual([]);
    expect(verdicts.flatMap(({ fixesRun }) => fixesRun)).toEqual(
      expect.arrayContaining(["leading-zeros-lost", "integer-precision-lost", "mixed-objects", "value-replaced"]),
    );
  });
}
