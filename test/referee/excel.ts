import { join } from "node:path";
import { expect, it } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { OpenFrame } from "../../engine/server/open-frame";
import { rowsOf, sql } from "../frames/helpers";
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

  it("the code for a read, for steps and for a filter gives the rows that are shown", async () => {
    const path = join(referee.folder, "report.xlsx");
    await referee.evaluate(`from excel_cases import write_report\nwrite_report(${JSON.stringify(path)})`);
    const view = new OpenFrame({ frame: await openFrame(path, { emptyRows: "skip" }) }, undefined);
    view.profile = async () => referee.profile({ arrow: true });
    const conversionTo = (to) => ({ to, schema: "", choices: {} });
    const shown = (filters = []) => rowsOf(view.frame, { columns: [0, 1, 2], filters });
    const run = (code, frame) =>
      referee.evaluate(
        `import pandas as pd\n${code}`,
        `[[None if pd.isna(cell) else str(cell) for cell in row[:3]] for row in ${frame}]`,
        { arrow: true },
      );
    const [inPandas, inSpark] = ["pdf.astype(object).values", "df.collect()"];

    const { snippets } = (await view.forecast({ conversion: conversionTo("spark"), basis: "everyRow" }, {})).report;
    expect(await run(`pdf = ${snippets.pandasRead}`, inPandas), snippets.pandasRead).toEqual(await shown());
    expect(await run(snippets.sparkRead.replace(/^(?=spark\.)/m, "df = "), inSpark)).toEqual(await shown());

    const whatIf = { dropped: [], fraction: 1, categories: false, narrow: false, arrow: true };
    for (const filter of ["n > 2", "day >= DATE '2024-01-04'", "n = 1 or ok"]) {
      const { code, noCode } = await view.whatIf(
        { conversion: conversionTo("pandas"), whatIf: { ...whatIf, filter } },
        {},
      );
      expect(noCode, filter).toBeNull();
      const ids = (rows) => rows.map(([n]) => n);
      expect(ids(await run(code, inPandas)), code).toEqual(ids(await shown([sql(filter)])));
    }

    const steps = [
      { kind: "repartition", count: 2, keys: [] },
      { kind: "partition", index: 1 },
    ];
    await view.takeSteps({ steps, choices: {} }, {});
    const { report } = await view.forecast({ conversion: conversionTo("spark"), basis: "everyRow" }, {});
    expect(await run(report.snippets.safeConversion, inSpark), report.snippets.safeConversion).toEqual(await shown());
  });
}
