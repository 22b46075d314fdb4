import type { Change } from "../report";
import { defineRule } from "../rule";

export const batchDependentResult = defineRule(
  {
    code: "batch-dependent-result",
    title: "The result depends on where batches are cut",
    effect: "values",
    about:
      "Spark gives a scalar UDF, an iterator UDF or `mapInPandas` a few thousand rows at a time, and where it cuts " +
      "follows from the files, the partitions and the version. A rolling mean, a running sum, a rank or a value " +
      "scaled by the column's mean starts anew in each batch. A small trial hides this, since it fits in one.",
    avoid: "Use `applyInPandas`, which gives a whole group at once, or one of Spark's window functions.",
    example: { before: "30.0", after: "null" },
  },
  (name: string, example: Change | undefined) => ({
    holds: true,
    at: null,
    message: `${name} gives another result when the same rows come in other batches.`,
    example,
    fix: null,
  }),
);
