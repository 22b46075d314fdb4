import type { Fix } from "../code/fix";
import type { Fact } from "../facts/question";
import type { Direction } from "../report";
import { defineRule } from "../rule";

export const raggedRows = defineRule(
  {
    code: "ragged-rows",
    title: "Rows have too many cells",
    effect: "values",
    about:
      "Spark drops the cells past the header's last column in silence. `pd.read_csv` raises, or, where the first row " +
      "is among the long ones, takes the first column for an index and shifts all the others.",
    avoid: "Mend the file; the fix makes the read stop or warn at each such row.",
  },
  (longRows: Fact<number> | undefined, to: Direction) => ({
    at: null,
    holds: longRows !== undefined && longRows.value > 0 && (to === "pandas" || undefined),
    rows: longRows?.value,
    effect: to === "pandas" ? "values" : "fails",
    message:
      to === "pandas"
        ? "Spark drops the cells past the header's last column."
        : "pd.read_csv raises at a row with more cells than the header, or shifts the columns where the first is one.",
    fix: {
      readOptions: to === "pandas" ? { mode: '"FAILFAST"' } : { index_col: "False", on_bad_lines: '"warn"' },
    } as Fix,
  }),
);
