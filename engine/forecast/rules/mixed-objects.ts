import { sendAsText } from "../code/column-fixes";
import { THROUGH_ARROW } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const mixedObjects = defineRule(
  {
    code: "mixed-objects",
    title: "Mixed objects become text",
    effect: "values",
    about:
      "Where an object column holds text beside other values, Arrow gives up and Spark makes text of them all, so " +
      "the number 1 and the text `1` become equal.",
    avoid: "Choose one type for the column; the fix makes the text deliberately, and keeps missing values null.",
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
