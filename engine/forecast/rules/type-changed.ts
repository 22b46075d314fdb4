import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { defineRule } from "../rule";

export const typeChanged = defineRule(
  {
    code: "type-changed",
    title: "The type changes",
    effect: "type",
    about:
      "The values are kept, but with a different type. Without Arrow, every integer becomes `bigint`, every float " +
      "`double`, every decimal `decimal(38,18)` and every dict a map. Readers change types too: Spark reads a " +
      "Parquet duration as `bigint` and infers the types of partition columns, and `pd.read_json` converts values " +
      "that look like numbers or dates.",
    avoid: "Convert with Arrow, or turn off the reader's type inference.",
  },
  (values: Values, message: string, fix: Fix | null, holds: Truth) => ({ at: values, holds, message, fix }),
);
