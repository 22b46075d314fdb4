import type { Fix } from "../code/fix";
import type { Fact } from "../facts/question";
import type { Direction } from "../report";
import { defineRule } from "../rule";

export const raggedRows = defineRule(
  {
    code: "ragged-rows",
    title: "Rows have more fields than the header",
    effect: "values",
    about:
      "Spark silently drops the extra fields. `pd.read_csv` raises an error. If the first row has extra fields, " +
      "it instead uses the first column as the index and shifts all the others.",
    avoid: "Correct the file. The suggested code makes the reader fail or warn on each such row.",
  },
  (longRows: Fact<number> | undefined, to: Direction) => ({
    at: null,
    holds: longRows !== undefined && longRows.value > 0 && (to === "pandas" || undefined),
    rows: longRows?.value,
    effect: to === "pandas" ? "values" : "fails",
    message:
      to === "pandas"
        ? "Spark drops the extra fields of rows that are longer than the header."
        : "pd.read_csv raises an error on a row that is longer than the header. If that is the first row, it shifts the columns instead.",
    fix: {
      readOptions: to === "pandas" ? { mode: '"FAILFAST"' } : { index_col: "False", on_bad_lines: '"warn"' },
    } as Fix,
  }),
);
