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
      "Spark and Parquet treat NaN (a float value) and null (no value) as different. A pandas float column has " +
      "only NaN, so the difference is lost. When converting to Spark, Arrow turns every NaN into null.",
    avoid:
      "For `toPandas()`, cast the column to string in Spark, and back to floats and None in pandas. For " +
      "`createDataFrame()`, read the file directly with Spark.",
    example: { before: "null", after: "NaN" },
  },
  (values: Values, into: "NaN" | "null", fix: Fix | null) => {
    const nans = values.where({ is: "nan" });
    if (into === "null") {
      const message = `pandas treats NaN in ${named(values)} as a missing value, so it reaches Spark as null.`;
      return { ...hitsAt(values, nans), message, after: () => "null", fix };
    }
    return {
      ...hitsAt(values, values.missing(), values.missing().any() === false ? false : nans.any()),
      message: `A null in ${named(values)} becomes NaN, so it looks the same as the NaN values already there.`,
      after: () => "NaN",
      fix,
    };
  },
);
