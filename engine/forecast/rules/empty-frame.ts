import type { SparkField } from "../../schema/spark-type";
import { defineRule } from "../rule";

export const emptyFrame = defineRule(
  {
    code: "empty-frame",
    title: "An empty frame has no schema",
    effect: "fails",
    about:
      "If a frame has no rows, `createDataFrame()` tries to infer types from the values instead of the dtypes, " +
      "and raises an error.",
    avoid: "Pass a schema.",
  },
  (target: SparkField[] | null) => ({
    at: null,
    holds: true,
    message: "Spark cannot infer a schema from a frame with no rows.",
    fix: target && { target },
  }),
);
