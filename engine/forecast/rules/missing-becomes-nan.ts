import { READ_DIRECTLY, THROUGH_ARROW } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import { defineRule, hitsAt } from "../rule";
import { named } from "../words";

export const missingBecomesNan = defineRule(
  {
    code: "missing-becomes-nan",
    title: "Missing values become NaN",
    effect: "values",
    about:
      "Without Arrow, the NaN that pandas uses for a missing number reaches Spark as the number NaN. `isNull` and " +
      "`coalesce` miss it, `count` counts it, it sorts above every number, and one of them makes a sum NaN. " +
      "Inside an array of `float32` the same happens with Arrow.",
    avoid: "Convert through Arrow, or let Spark read the file.",
    example: { before: "null", after: "NaN" },
  },
  (values: Values, missing: Hits, given: Truth, path: "arrow" | "rows") => ({
    ...hitsAt(values, missing, given),
    message: `${path === "rows" ? "Without Arrow" : "Among float32 items"}, a missing value in ${named(values)} reaches Spark as the number NaN, not as null.`,
    after: () => "NaN",
    fix: path === "rows" ? THROUGH_ARROW : READ_DIRECTLY,
  }),
);
