import type { Fix } from "../code/fix";
import type { Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import { defineRule } from "../rule";

export const schemaMismatch = defineRule(
  {
    code: "schema-mismatch",
    title: "The schema does not match the data",
    effect: "fails",
    about:
      "Without Arrow, each value must already have the schema's type: `bigint` does not accept 1.0, and `double` " +
      "does not accept 1. A schema with more fields than the frame has columns raises an error with or without " +
      "Arrow.",
    avoid: "Declare the types that the frame has now, and cast in Spark afterwards.",
  },
  (values: Values | null, found: { hits?: Hits; holds: Truth; message: string }, fix: Fix | null) => ({
    ...found,
    at: values,
    after: () => "raises",
    fix,
  }),
);
