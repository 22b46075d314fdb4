import type { Refusal } from "../conversion";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const arrowRefused = defineRule(
  {
    code: "arrow-refused",
    title: "Arrow cannot convert a column",
    effect: "fails",
    about:
      "Spark Connect never falls back from Arrow, and in classic Spark the fallback can be turned off. A column " +
      "that Arrow cannot convert then raises an error.",
    avoid: "Cast the column to a type that both Arrow and Spark support.",
  },
  ({ reason, ...refusal }: Refusal) => ({
    ...refusal,
    message: `Arrow cannot convert ${refusal.at ? named(refusal.at) : "the frame"} ${reason}, and there is no fallback.`,
    after: () => "raises",
  }),
);
