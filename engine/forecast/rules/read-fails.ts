import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { defineRule } from "../rule";

export const readFails = defineRule(
  {
    code: "read-fails",
    title: "The read raises",
    effect: "fails",
    about:
      "The file cannot be read in the first place. Spark refuses Parquet's nanosecond timestamps, `float16`, times, " +
      "UUIDs and decimals of more than 38 digits, and 3.5 refuses early dates that Spark did not write. " +
      "`pd.read_parquet` raises on a folder's null partition, and `pd.read_json` on integers past 64 bits.",
    avoid: "Read with the setting that allows it, or with the other library.",
  },
  (values: Values | null, message: string, fix: Fix | null, hits?: Hits) => ({
    at: values,
    hits,
    holds: hits ? hits.any() : true,
    message,
    after: () => "raises",
    fix,
  }),
);
