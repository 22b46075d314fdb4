import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { defineRule } from "../rule";

export const typeChanged = defineRule(
  {
    code: "type-changed",
    title: "The type is not the one you would expect",
    effect: "type",
    about:
      "The values survive under another type. Without Arrow every integer becomes `bigint`, every float `double`, " +
      "every decimal `decimal(38,18)` and a dict a map. Readers retype too: Spark reads a Parquet duration as a bare " +
      "`bigint` and guesses the type of a folder's keys, and `pd.read_json` makes numbers and dates of what looks so.",
    avoid: "Convert through Arrow, or tell the reader not to guess.",
  },
  (values: Values, message: string, fix: Fix | null, holds: Truth) => ({ at: values, holds, message, fix }),
);
