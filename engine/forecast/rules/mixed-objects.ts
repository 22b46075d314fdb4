import { sendAsText } from "../code/column-fixes";
import { THROUGH_ARROW } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const mixedObjects = defineRule(
  {
    code: "mixed-objects",
    title: "Mixed types become text",
    effect: "values",
    about:
      "If an object column mixes strings with other values, Arrow fails and Spark converts them all to strings. " +
      "The number 1 and the string `1` become equal.",
    avoid:
      "Choose one type for the column. The suggested code converts it to strings and keeps missing values as null.",
    example: { before: "3.5", after: '"3.5"' },
  },
  (values: Values, others: Hits, kind: string) => ({
    ...hitsAt(values, others),
    message: `${named(values)} mixes text with ${kind} values, which become text too.`,
    after: (value) => `"${value}"`,
    // Arrow keeps bytes beside text, as binary.
    fix: values.nested || kind === "bytes" ? THROUGH_ARROW : sendAsText(values),
  }),
);
