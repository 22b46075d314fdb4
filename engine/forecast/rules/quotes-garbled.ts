import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const quotesGarbled = defineRule(
  {
    code: "quotes-garbled",
    title: "Quoted cells are garbled",
    effect: "values",
    about:
      "By default Spark's CSV reader escapes a quote with a backslash and not with a second quote, and ends a row at " +
      "every line break. Cells written the standard way keep their quotes, spill into the next column or split their " +
      "row. The rest of the forecast is for the file read correctly.",
    avoid: "Read with `escape='\"'` and `multiLine=True`.",
    example: { before: 'a"b', after: '"a""b"' },
  },
  (text: Values, fault: "quote" | "line break", fix: Fix) => ({
    ...hitsAt(text, text.matching(fault === "quote" ? '.*".*' : String.raw`.*[\r\n].*`)),
    message:
      fault === "quote"
        ? `Spark does not read "" as a quote unless told to, which garbles such cells in ${named(text)}.`
        : `Spark ends a row at a line break inside quotes unless told not to, which splits such rows in ${named(text)}.`,
    after: (value) => (fault === "quote" ? `"${value?.replaceAll('"', '""')}"` : (value?.split(/[\r\n]/)[0] ?? "")),
    fix,
  }),
);
