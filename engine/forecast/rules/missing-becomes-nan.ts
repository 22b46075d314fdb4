import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const missingBecomesNan = defineRule(
  {
    code: "missing-becomes-nan",
    title: "Missing values become NaN",
    effect: "values",
    about:
      "Without Arrow, the NaN that pandas uses for a missing number reaches Spark as NaN, not as null. `isNull` " +
      "and `coalesce` ignore it, `count` counts it, it sorts above every number, and it makes a sum NaN. With " +
      "Arrow, the same happens inside `float32` arrays.",
    avoid: "Convert with Arrow. If the values are in `float32` arrays, use lists instead.",
    example: { before: "null", after: "NaN" },
  },
  (values: Values, missing: Hits, given: Truth, where: string, fix: Fix) => ({
    ...hitsAt(values, missing, given),
    message: `${where}, a missing value in ${named(values)} reaches Spark as the number NaN, not as null.`,
    after: () => "NaN",
    fix,
  }),
);
