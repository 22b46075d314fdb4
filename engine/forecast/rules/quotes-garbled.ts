import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const quotesGarbled = defineRule(
  {
    code: "quotes-garbled",
    title: "Quoted fields are read incorrectly",
    effect: "values",
    about:
      "By default, Spark's CSV reader expects a backslash before a quote, not a doubled quote, and ends a row at " +
      "every line break. So in a standard CSV file, quoted fields can keep their quotes, spill into the next " +
      "column or split their row. The rest of the forecast assumes that the file is read correctly.",
    avoid: "Read with `escape='\"'` and `multiLine=True`.",
    example: { before: 'a"b', after: '"a""b"' },
  },
  (text: Values, fault: "quote" | "line break", fix: Fix) => ({
    ...hitsAt(text, text.matching(fault === "quote" ? '.*".*' : String.raw`.*[\r\n].*`)),
    message:
      fault === "quote"
        ? `Spark misreads doubled quotes ("") in ${named(text)}. Read with escape='"'.`
        : `Spark splits a row at each line break inside ${named(text)}. Read with multiLine=True.`,
    after: (value) => (fault === "quote" ? `"${value?.replaceAll('"', '""')}"` : (value?.split(/[\r\n]/)[0] ?? "")),
    fix,
  }),
);
