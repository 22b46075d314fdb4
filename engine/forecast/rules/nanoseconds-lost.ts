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
      "Spark stores microseconds. Nanoseconds are truncated, so events a few nanoseconds apart become equal. With " +
      "safe casts, the default from Spark 4.1, Arrow rejects the column and the whole frame falls back.",
    avoid:
      'Convert the column to integer nanoseconds. If they do not matter, call `dt.floor("us")` to avoid the fallback.',
    example: { before: "2024-01-01T00:00:00.000000001", after: "2024-01-01T00:00:00" },
  },
  (values: Values, fix: Fix | null, hits: Hits = values.where({ is: "subMicrosecond" })) => ({
    ...hitsAt(values, hits),
    message: `${named(values)} loses its nanoseconds, because Spark stores only microseconds.`,
    after: (value) => (value ?? "").replace(/(\.\d{6})\d+/, "$1").replace(".000000", ""),
    fix,
  }),
);
