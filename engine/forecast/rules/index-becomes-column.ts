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
    about: "pandas stores an irregular index in Parquet as `__index_level_0__`, which Spark reads as one more column.",
    avoid: "Drop the column, or write the file with `index=False`.",
  },
  (values: Values) => ({
    at: values,
    holds: /^__index_level_\d+__$/.test(values.column),
    message: `${named(values)} is the index that pandas stored, and Spark reads it as one more column.`,
    fix: calling(`.drop(${pythonString(values.column)})`),
  }),
);
