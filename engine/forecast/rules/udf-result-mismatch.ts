import type { Change } from "../report";
import { defineRule } from "../rule";

export const udfResultMismatch = defineRule(
  {
    code: "udf-result-mismatch",
    title: "A UDF's result does not match its return type",
    effect: "fails",
    about:
      "Spark raises an error if a function returns the wrong number of rows, columns that differ from its schema, " +
      "or values that Arrow cannot cast. A plain `udf` without Arrow raises no error: a value of the wrong type, " +
      "such as an `int` for a `double`, becomes null.",
    avoid: "Declare the type that the function returns, or convert the result before returning it.",
    example: { before: "25", after: "null" },
  },
  (message: string, nulled?: Change) => ({
    holds: true,
    at: null,
    effect: nulled ? "values" : "fails",
    message,
    example: nulled,
    fix: null,
  }),
);
