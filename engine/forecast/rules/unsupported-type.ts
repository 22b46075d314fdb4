import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const unsupportedType = defineRule(
  {
    code: "unsupported-type",
    title: "The type cannot be converted",
    effect: "fails",
    about:
      "The other library has no matching type. Spark has none for complex numbers, `pd.cut` intervals or Arrow " +
      "unions, and cannot take NumPy arrays without Arrow. pandas has none for year-month intervals, or for a map " +
      "whose keys Python cannot hash. Enum members need Arrow, and then must be strings or numbers too. `toPandas()` " +
      "converts a geometry or geography only with Arrow, and only if the column has no nulls.",
    avoid: "Cast the column to a type that both libraries support.",
  },
  (values: Values, why: string, fix: Fix | null, holds: Truth) => ({
    at: values,
    holds,
    message: `${named(values)} ${why}.`,
    fix,
  }),
);
