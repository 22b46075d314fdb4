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
    about: "Spark has no categories. An ordered one becomes plain values, so `low < high` sorts by the alphabet.",
    avoid: "Send each value's rank in a column beside it.",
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
