import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import type { Effect } from "../report";
import { defineRule } from "../rule";

export const ambiguousName = defineRule(
  {
    code: "ambiguous-name",
    title: "Duplicate column names",
    effect: "type",
    about:
      "Spark ignores letter case, so a frame with both `id` and `ID` cannot select or write them, and a file with " +
      "both cannot be read. In pandas, a duplicate name selects a DataFrame instead of a Series. Arrow rejects " +
      "duplicate names in a pandas frame or a struct.",
    avoid: "Give each column a unique name.",
  },
  (values: Values, consequence: string, effect: Effect, fix: Fix | null) => ({
    at: values,
    holds: true,
    effect,
    message: `${named(values)} ${consequence}.`,
    fix,
  }),
);
