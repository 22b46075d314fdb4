import type { Change } from "../report";
import { defineRule } from "../rule";

export const batchDependentResult = defineRule(
  {
    code: "batch-dependent-result",
    title: "The result depends on the batches",
    effect: "values",
    about:
      "Spark passes a few thousand rows at a time to a scalar UDF, an iterator UDF or `mapInPandas`. Where a " +
      "batch ends depends on the files, the partitions and the Spark version. A rolling mean, a running sum, a " +
      "rank or a value scaled by the column's mean starts again in each batch. A small test hides this, because " +
      "it fits in one batch.",
    avoid: "Use `applyInPandas`, which passes a whole group at once, or a Spark window function.",
    example: { before: "30.0", after: "null" },
  },
  (name: string, example: Change | undefined) => ({
    holds: true,
    at: null,
    message: `${name} gives a different result when the same rows are split into different batches.`,
    example,
    fix: null,
  }),
);
