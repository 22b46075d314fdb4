import { counted, formatBytes } from "../../values/words";
import { defineRule } from "../rule";

export const groupTooLarge = defineRule(
  {
    code: "group-too-large",
    title: "A group may not fit an executor",
    effect: "cost",
    about:
      "A grouped function gets each group whole, in one Python process, whatever the batch size. The group is held " +
      "in Arrow and in pandas at once, beside the result. One frequent key, often null, can end the executor while " +
      "the other groups are small.",
    avoid: "Add a key that splits the group, filter it out, or give Python more with `spark.executor.pyspark.memory`.",
  },
  (group: { label: string; rows: number; bytes: number }, limit: string) => ({
    holds: true,
    at: null,
    rows: group.rows,
    message: `The group ${group.label} has ${counted(group.rows, "row")} and ${formatBytes(group.bytes)} in Arrow: ${limit}.`,
    fix: null,
  }),
);
