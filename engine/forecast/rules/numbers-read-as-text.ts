import { editing } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const numbersReadAsText = defineRule(
  {
    code: "numbers-read-as-text",
    title: "Numbers stay text",
    effect: "type",
    about:
      "Spark's CSV reader takes only an empty cell for null and only a point for the decimal mark. One `NA` among " +
      "numbers, or a decimal comma, leaves the whole column text, which sorts 10 before 9.",
    avoid: "Make the markers null, or the comma a point, and cast the column.",
    example: { before: "517", after: '"517"' },
  },
  (text: Values, cause: string, hits: Hits, toNumbers: (column: string) => string) => ({
    ...hitsAt(text, hits),
    message: `${cause}, so the numbers in ${named(text)} stay text.`,
    after: (value) => `"${value}"`,
    fix: editing({ at: text, before: toNumbers }),
  }),
);
