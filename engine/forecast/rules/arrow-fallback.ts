import type { Refusal } from "../conversion";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const arrowFallback = defineRule(
  {
    code: "arrow-fallback",
    title: "The frame falls back from Arrow",
    effect: "cost",
    about:
      "Where Arrow cannot take one column, classic Spark warns and converts the whole frame without it. That is " +
      "slow, and changes the other columns too: missing values become NaN or text, and naive times are read in the " +
      "driver's zone. Unsigned integers, `float16`, periods, mixed objects, a time in a skipped hour and, with safe " +
      "casts, nanoseconds all cause it.",
    avoid: "Give the column a type that Arrow and Spark share.",
  },
  ({ reason, ...refusal }: Refusal) => ({
    ...refusal,
    message: `Arrow refuses ${refusal.at ? named(refusal.at) : "the frame"} ${reason}, so the whole frame is converted without it.`,
    after: () => "refused by Arrow",
  }),
);
