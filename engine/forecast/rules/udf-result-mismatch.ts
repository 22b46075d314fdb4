import type { Change } from "../report";
import { defineRule } from "../rule";

export const udfResultMismatch = defineRule(
  {
    code: "udf-result-mismatch",
    title: "A UDF's result does not fit its schema",
    effect: "fails",
    about:
      "Spark raises where a function returns the wrong number of rows, other columns than its schema names, or values " +
      "that Arrow will not cast. A plain `udf` without Arrow raises nothing: a value of another class, such as an " +
      "`int` for a `double`, becomes null.",
    avoid: "Declare what the function returns, or convert the result before returning it.",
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
