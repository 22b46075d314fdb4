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
      "`pd.read_csv` and `pd.read_excel` read `NA`, `None`, `null`, `N/A` and about a dozen other strings as missing values, even in " +
      "quotes and in a text column. Namibia's country code, `NA`, disappears. Spark keeps these strings. In a " +
      "numeric column they are assumed to mean missing, and are not reported.",
    avoid: "Pass `keep_default_na=False`, so that only empty fields are missing in text columns.",
    example: { before: '"NA"', after: "null" },
  },
  (text: Values, markers: string, fix: Fix, reader: string) => ({
    ...hitsAt(text, text.matching(markers)),
    message: `${reader} reads text such as NA, None or null in ${named(text)} as a missing value.`,
    after: () => "null",
    fix,
  }),
);
