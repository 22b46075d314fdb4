import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const columnLeftOut = defineRule(
  {
    code: "column-left-out",
    title: "A column is dropped",
    effect: "values",
    about:
      "Spark and pandas take a folder's schema from its first file, and silently drop any column that only later " +
      "files have. If the schema given to `createDataFrame()` is too short, the remaining columns are dropped.",
    avoid: "Read with `mergeSchema`, or list every column in the schema.",
  },
  (values: Values, why: string, fix: Fix | null) => ({
    at: values,
    holds: true,
    hits: values.present(),
    message: `${named(values)} is dropped, because ${why}.`,
    after: () => "left out",
    fix,
  }),
);
