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
      "Without Arrow, the NaN that pandas uses for a missing number reaches Spark as the number NaN. `isNull` and " +
      "`coalesce` miss it, `count` counts it, it sorts above every number, and one of them makes a sum NaN. " +
      "Inside an array of `float32` the same happens with Arrow.",
    avoid: "Convert through Arrow, with lists in place of `float32` arrays.",
    example: { before: "null", after: "NaN" },
  },
  (values: Values, missing: Hits, given: Truth, where: string, fix: Fix) => ({
    ...hitsAt(values, missing, given),
    message: `${where}, a missing value in ${named(values)} reaches Spark as the number NaN, not as null.`,
    after: () => "NaN",
    fix,
  }),
);
