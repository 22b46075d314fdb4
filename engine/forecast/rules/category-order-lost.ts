import { pythonString } from "../../schema/quoting";
import { sparkField } from "../../schema/spark-type";
import { assignment } from "../code/python";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

/** The column in which the fix keeps the order. */
export function rankName(column: string): string {
  return `${column}_rank`;
}

export const categoryOrderLost = defineRule(
  {
    code: "category-order-lost",
    title: "Categories lose their order",
    effect: "type",
    about:
      "Spark has no categorical type. An ordered categorical becomes plain values, so `low` and `high` sort " +
      "alphabetically.",
    avoid: "Add a column with each value's rank (`cat.codes`).",
  },
  (values: Values, ordered: boolean) => ({
    at: values,
    holds: ordered,
    message: `${named(values)} becomes plain values, and the order of its categories is lost.`,
    fix: {
      target: null,
      retarget: (fields) => [...fields, sparkField(rankName(values.column), { kind: "int" })],
      steps: (frame) => [assignment([[rankName(values.column), `${frame}[${pythonString(values.column)}].cat.codes`]])],
    },
  }),
);
