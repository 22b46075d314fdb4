import { pythonString } from "../../schema/quoting";
import { calling } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const indexBecomesColumn = defineRule(
  {
    code: "index-becomes-column",
    title: "The index becomes a column",
    effect: "type",
    about:
      "pandas writes an unnamed index that is not a simple range to Parquet as `__index_level_0__`. Spark reads " +
      "it as an extra column.",
    avoid: "Drop the column, or write the file with `index=False`.",
  },
  (values: Values) => ({
    at: values,
    holds: /^__index_level_\d+__$/.test(values.column),
    message: `${named(values)} is the index that pandas saved. Spark reads it as an extra column.`,
    fix: calling(`.drop(${pythonString(values.column)})`),
  }),
);
