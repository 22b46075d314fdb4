import { THROUGH_ARROW } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const missingBecomesText = defineRule(
  {
    code: "missing-becomes-text",
    title: "Missing values become text",
    effect: "values",
    about:
      "Without Arrow, a missing value that is not None is written out like any other object: as `NaN` up to Spark " +
      "4.0 and as `nan` from 4.1. pandas 3's default string type marks every missing value with NaN.",
    avoid: "Convert through Arrow.",
    example: { before: "null", after: '"nan"' },
  },
  (values: Values, missing: Hits, text: string, given: Truth) => ({
    ...hitsAt(values, missing, given),
    message: `Without Arrow, a missing value in ${named(values)} reaches Spark as the text "${text}", not as null.`,
    after: () => `"${text}"`,
    fix: THROUGH_ARROW,
  }),
);
