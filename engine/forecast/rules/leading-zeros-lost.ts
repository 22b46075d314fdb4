import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { LEADING_ZERO } from "../read/patterns";
import { defineRule, hitsAt } from "../rule";

export const leadingZerosLost = defineRule(
  {
    code: "leading-zeros-lost",
    title: "Leading zeros are lost",
    effect: "values",
    about:
      "Postcodes, account numbers and folder keys such as `007` look like numbers to Spark and to pandas, which " +
      "drop their zeros.",
    avoid: "Read the column as text.",
    example: { before: "00501", after: "501" },
  },
  (text: Values, reader: string, fix: Fix | null) => ({
    ...hitsAt(text, text.matching(LEADING_ZERO)),
    message: `${reader} reads ${named(text)} as numbers, which drops leading zeros.`,
    after: (value) => (value ?? "").trim().replace(/^([+-]?)0+(?=\d)/, "$1"),
    fix,
  }),
);
