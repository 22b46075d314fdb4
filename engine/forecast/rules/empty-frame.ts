import type { SparkField } from "../../schema/spark-type";
import { defineRule } from "../rule";

export const emptyFrame = defineRule(
  {
    code: "empty-frame",
    title: "An empty frame has no schema",
    effect: "fails",
    about: "`createDataFrame()` infers types from values and not from dtypes where there are no rows, and so raises.",
    avoid: "Give a schema.",
  },
  (target: SparkField[] | null) => ({
    at: null,
    holds: true,
    message: "Spark cannot infer a schema from a frame with no rows.",
    fix: target && { target },
  }),
);
