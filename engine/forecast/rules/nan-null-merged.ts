import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const nanNullMerged = defineRule(
  {
    code: "nan-null-merged",
    title: "NaN and null become the same",
    effect: "values",
    about:
      "Spark and Parquet tell NaN, a number, from null, no value. A pandas float column has only NaN, so where both " +
      "occur they can no longer be told apart. On the way to Spark, Arrow then turns every NaN into null.",
    avoid: "Carry the column as text and make Python floats of it, with None for null; or let Spark read the file.",
    example: { before: "null", after: "NaN" },
  },
  (values: Values, into: "NaN" | "null", fix: Fix | null) => {
    const nans = values.where({ is: "nan" });
    if (into === "null") {
      const message = `pandas takes a NaN in ${named(values)} for a missing value, so it reaches Spark as null.`;
      return { ...hitsAt(values, nans), message, after: () => "null", fix };
    }
    return {
      ...hitsAt(values, values.missing(), values.missing().any() === false ? false : nans.any()),
      message: `A null in ${named(values)} becomes NaN, and can no longer be told from the NaN that is stored there.`,
      after: () => "NaN",
      fix,
    };
  },
);
