import type { Fix } from "../code/fix";
import { defineRule } from "../rule";

export const rowsLeftOut = defineRule(
  {
    code: "rows-left-out",
    title: "Rows are left out",
    effect: "values",
    about:
      "The read succeeds but skips rows, with no warning. Spark skips subfolders that are not `key=value`, files " +
      "beside the `key=value` folders, every JSON record after the first on a line, and CSV lines that equal the " +
      "header. pandas skips folders whose name starts with `_`. The rest of the forecast is for all the rows.",
    avoid: "Use the read option that the message names, or the suggested code.",
  },
  (message: string, fix: Fix | null, certain: boolean, rows: number | null) => ({
    at: null,
    holds: certain || undefined,
    rows,
    message,
    fix,
  }),
);
