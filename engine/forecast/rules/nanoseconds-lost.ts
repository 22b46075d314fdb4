import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const nanosecondsLost = defineRule(
  {
    code: "nanoseconds-lost",
    title: "Nanoseconds are lost",
    effect: "values",
    about:
      "Spark keeps microseconds. Anything finer is cut, so events a few nanoseconds apart become equal. With safe " +
      "casts, the default from Spark 4.1, Arrow refuses first and the whole frame falls back.",
    avoid: 'Send the nanoseconds as integers. Where they do not matter, `dt.floor("us")` keeps the frame on Arrow.',
    example: { before: "2024-01-01T00:00:00.000000001", after: "2024-01-01T00:00:00" },
  },
  (values: Values, fix: Fix | null, hits: Hits = values.where({ is: "subMicrosecond" })) => ({
    ...hitsAt(values, hits),
    message: `Spark keeps microseconds, so anything finer in ${named(values)} is lost.`,
    after: (value) => (value ?? "").replace(/(\.\d{6})\d+/, "$1").replace(".000000", ""),
    fix,
  }),
);
