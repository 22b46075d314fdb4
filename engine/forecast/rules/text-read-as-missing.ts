import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const textReadAsMissing = defineRule(
  {
    code: "text-read-as-missing",
    title: "Text is read as missing",
    effect: "values",
    about:
      "`pd.read_csv` takes `NA`, `None`, `null`, `N/A` and a dozen more for missing values, even in quotes and in a " +
      "column of text: Namibia's code disappears. Spark keeps them. Among numbers they are taken as meant.",
    avoid: "Let only empty cells be missing in the columns of text.",
    example: { before: '"NA"', after: "null" },
  },
  (text: Values, markers: string, fix: Fix) => ({
    ...hitsAt(text, text.matching(markers)),
    message: `pd.read_csv takes text such as NA, None or null in ${named(text)} for a missing value.`,
    after: () => "null",
    fix,
  }),
);
