import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { defineRule } from "../rule";

export const readFails = defineRule(
  {
    code: "read-fails",
    title: "The file cannot be read",
    effect: "fails",
    about:
      "The read itself raises an error. Spark cannot read nanosecond timestamps, `float16`, times, UUIDs or " +
      "decimals of more than 38 digits from Parquet. Spark 3.5 also rejects very old dates in files that Spark " +
      "did not write, and VARIANT, GEOMETRY and GEOGRAPHY columns. PySpark 4.3 reads those only in the coordinate systems " +
      "OGC:CRS84 and EPSG:3857. `pd.read_parquet` fails on a null partition, and `pd.read_json` on integers larger than 64 " +
      "bits.",
    avoid: "Use the setting that allows the read, if there is one, or read the file with the other library.",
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
