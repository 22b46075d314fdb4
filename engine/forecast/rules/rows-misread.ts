import type { Fix } from "../code/fix";
import { defineRule } from "../rule";

export const rowsMisread = defineRule(
  {
    code: "rows-misread",
    title: "Rows are read incorrectly",
    effect: "values",
    about:
      "The read gives other rows than the file has. Fields are merged or split because of a backslash or a " +
      "misplaced quote, a damaged line becomes a row of nulls, or a file that is not data is read as rows. The " +
      "rest of the forecast assumes that the file is read correctly.",
    avoid: "Use the read option that the message names, or the suggested code. Otherwise correct the file.",
    example: { before: "C:\\data\\", after: 'C:\\data",4' },
  },
  (message: string, fix: Fix | null, certain: boolean, rows: number | null) => ({
    at: null,
    holds: certain || undefined,
    rows,
    message,
    fix,
  }),
);
