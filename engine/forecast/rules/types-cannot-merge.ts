import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const typesCannotMerge = defineRule(
  {
    code: "types-cannot-merge",
    title: "Types cannot be merged",
    effect: "fails",
    about:
      "Without Arrow, Spark infers a type for each value, and raises an error if the types differ. It infers a " +
      "struct for `pd.NA` and `NaT`, and a double for NaN. So one missing value in a `boolean`, `string` or " +
      "`timedelta` column is enough.",
    avoid: "Convert with Arrow, and use one type in the column.",
  },
  (values: Values, kinds: [string, string], hits: Hits, given: Truth, fix: Fix | null) => ({
    ...hitsAt(values, hits, given),
    message: `Without Arrow, Spark cannot infer one type for the ${kinds.join(" and ")} values in ${named(values)}.`,
    after: () => "raises",
    fix,
  }),
);
