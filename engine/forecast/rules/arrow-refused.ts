import type { Refusal } from "../conversion";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const arrowRefused = defineRule(
  {
    code: "arrow-refused",
    title: "Arrow refuses a column",
    effect: "fails",
    about:
      "Spark Connect has no fallback, and classic Spark's can be turned off. What would cause a fallback then raises.",
    avoid: "Give the column a type that Arrow and Spark share.",
  },
  ({ reason, ...refusal }: Refusal) => ({
    ...refusal,
    message: `Arrow refuses ${refusal.at ? named(refusal.at) : "the frame"} ${reason}, and there is no fallback.`,
    after: () => "raises",
  }),
);
