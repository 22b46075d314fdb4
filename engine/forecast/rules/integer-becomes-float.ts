import { formatFloat } from "../../values/numbers";
import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { defineRule } from "../rule";

export const integerBecomesFloat = defineRule(
  {
    code: "integer-becomes-float",
    title: "Integers become floats",
    effect: "type",
    about:
      "An integer column with a null becomes a float column, with NaN for the null. The values stay exact, but " +
      "they print as `4.0` and no longer match text or integer keys. The dtype also depends on whether the data " +
      "has a null.",
    avoid: "Use a nullable dtype such as `Int64`.",
    example: { before: "4", after: "4.0" },
  },
  (values: Values, cause: string, given: Truth, fix: Fix | null) => {
    const hits = values.present();
    return {
      at: values,
      holds: given,
      hits,
      message: `${cause}.`,
      after: (value) => formatFloat(Number(value)),
      fix,
    };
  },
);
