import { editing } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const numbersReadAsText = defineRule(
  {
    code: "numbers-read-as-text",
    title: "Numbers are read as text",
    effect: "type",
    about:
      "By default, Spark's CSV reader treats only an empty field as null, and only a point as the decimal " +
      "separator. One `NA` among numbers, or a decimal comma, makes the whole column a string column, which sorts " +
      "10 before 9.",
    avoid: "Replace values such as `NA` with null, or the comma with a point. Then cast the column.",
    example: { before: "517", after: '"517"' },
  },
  (text: Values, cause: string, hits: Hits, toNumbers: (column: string) => string) => ({
    ...hitsAt(text, hits),
    message: `${cause}, so the numbers in ${named(text)} are read as text.`,
    after: (value) => `"${value}"`,
    fix: editing({ at: text, before: toNumbers }),
  }),
);
