import { formatBytes } from "../../values/words";
import { THROUGH_ARROW } from "../code/fix";
import { defineRule } from "../rule";

export const arrowOff = defineRule(
  {
    code: "arrow-off",
    title: "Arrow is off",
    effect: "cost",
    about:
      "Arrow is off by default up to Spark 4.1. Each value is then sent as a separate Python object. That is many " +
      "times slower, takes several times the memory, and changes more values.",
    avoid: "Set `spark.sql.execution.arrow.pyspark.enabled` to `true`.",
  },
  (peak: number | null, peakWithArrow: number | null) => {
    const large = peak !== null && peakWithArrow !== null && peak > 2 * peakWithArrow;
    const memory = large ? `, with a peak of about ${formatBytes(peak)} instead of ${formatBytes(peakWithArrow)}` : "";
    return {
      at: null,
      holds: true,
      message: `Arrow is off, so each value is sent as a Python object, which is many times slower${memory}.`,
      fix: THROUGH_ARROW,
    };
  },
);
