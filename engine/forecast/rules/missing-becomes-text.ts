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
      "Without Arrow, a missing value other than None is converted to a string: `NaN` up to Spark 4.0, and `nan` " +
      "from 4.1. The default string dtype in pandas 3 uses NaN for every missing value.",
    avoid: "Convert with Arrow.",
    example: { before: "null", after: '"nan"' },
  },
  (values: Values, missing: Hits, text: string, given: Truth) => ({
    ...hitsAt(values, missing, given),
    message: `Without Arrow, a missing value in ${named(values)} reaches Spark as the text "${text}", not as null.`,
    after: () => `"${text}"`,
    fix: THROUGH_ARROW,
  }),
);
