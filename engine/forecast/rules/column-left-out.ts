import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const columnLeftOut = defineRule(
  {
    code: "column-left-out",
    title: "A column is left out",
    effect: "values",
    about:
      "Spark and pandas take a folder's schema from its first file, and leave out in silence a column that only " +
      "later files have. `createDataFrame()` leaves out the columns past the end of a schema that is too short.",
    avoid: "Read with `mergeSchema`, or list every column in the schema.",
  },
  (values: Values, why: string, fix: Fix | null) => ({
    at: values,
    holds: true,
    hits: values.present(),
    message: `${named(values)} is left out, since ${why}.`,
    after: () => "left out",
    fix,
  }),
);
