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
      "One side has no counterpart for the type: complex numbers, `pd.cut` intervals and Arrow unions in Spark; " +
      "NumPy arrays without Arrow; year-month intervals in pandas; a map whose keys Python cannot hash.",
    avoid: "Carry the column in a type that both sides have.",
  },
  (values: Values, why: string, fix: Fix | null, holds: Truth) => ({
    at: values,
    holds,
    message: `${named(values)} ${why}.`,
    fix,
  }),
);
