import type { Refusal } from "../conversion";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const arrowFallback = defineRule(
  {
    code: "arrow-fallback",
    title: "Spark falls back from Arrow",
    effect: "cost",
    about:
      "If Arrow cannot convert one column, classic Spark logs a warning and converts the whole frame without " +
      "Arrow. That is slow, and it changes other columns too: missing values become NaN or text, and naive " +
      "timestamps are read in the driver's time zone. The causes include unsigned integers, `float16`, sparse columns, periods, " +
      "mixed objects, a local time that daylight saving time skips and, with safe casts, nanoseconds.",
    avoid: "Cast the column to a type that both Arrow and Spark support.",
  },
  ({ reason, ...refusal }: Refusal) => ({
    ...refusal,
    message: `Arrow cannot convert ${refusal.at ? named(refusal.at) : "the frame"} ${reason}, so the whole frame is converted without Arrow.`,
    after: () => "refused by Arrow",
  }),
);
