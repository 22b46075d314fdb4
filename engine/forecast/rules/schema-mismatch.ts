import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import { defineRule } from "../rule";

export const schemaMismatch = defineRule(
  {
    code: "schema-mismatch",
    title: "The schema does not fit",
    effect: "fails",
    about:
      "Without Arrow, each value must already be of the schema's type: not even 1.0 passes for a `bigint`, or 1 for " +
      "a `double`. A schema with more fields than the frame has columns raises on every path.",
    avoid: "Let the schema say what the frame holds, and cast in Spark afterwards.",
  },
  (values: Values | null, found: { hits?: Hits; holds: Truth; message: string }, fix: Fix | null) => ({
    ...found,
    at: values,
    after: () => "raises",
    fix,
  }),
);
