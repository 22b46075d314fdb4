import { counted, formatBytes } from "../../values/words";
import { defineRule } from "../rule";

export const groupTooLarge = defineRule(
  {
    code: "group-too-large",
    title: "A group may not fit in memory",
    effect: "cost",
    about:
      "A grouped function receives each group whole, in one Python process, whatever the batch size. The group is " +
      "in memory as Arrow data and as a pandas frame at the same time, along with the result. One frequent key, " +
      "often null, can crash the executor even if the other groups are small.",
    avoid: "Add a key that splits the group, filter the group out, or increase `spark.executor.pyspark.memory`.",
  },
  (group: { label: string; rows: number; bytes: number }, limit: string) => ({
    holds: true,
    at: null,
    rows: group.rows,
    message: `The group ${group.label} has ${counted(group.rows, "row")} and ${formatBytes(group.bytes)} in Arrow: ${limit}.`,
    fix: null,
  }),
);
