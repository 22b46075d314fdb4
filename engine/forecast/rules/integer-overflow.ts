import { SPARK_INTEGER_BITS, type SparkIntegerKind } from "../../schema/spark-type";
import { integerBounds, toPlaces } from "../../values/numbers";
import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const integerOverflow = defineRule(
  {
    code: "integer-overflow",
    title: "Numbers overflow",
    effect: "values",
    about:
      "A number that is too large for its Spark type wraps around under an unsafe Arrow cast, the default up to " +
      "Spark 4.0. Without Arrow it raises under a schema, and with no schema it becomes null.",
    avoid: "Use a type that is wide enough.",
    example: { before: "3000000000", after: "-1294967296" },
  },
  (
    values: Values,
    type: SparkIntegerKind,
    result: "wraps" | "is garbled" | "becomes null" | "raises",
    fix: Fix | null,
  ) => {
    const bits = SPARK_INTEGER_BITS[type];
    const others = { "is garbled": "another number", "becomes null": "null", raises: "raises" };
    // Where a read made integers of floats, the source still spells them `3.0` or `1e+16`.
    const wrapped = (value: string): string => String(BigInt.asIntN(bits, BigInt(toPlaces(value, 0, "cut"))));
    return {
      ...hitsAt(values, values.outside(integerBounds(bits))),
      effect: result === "raises" ? "fails" : "values",
      message: `A number in ${named(values)} that does not fit ${type} ${result === "wraps" ? "wraps around" : result}.`,
      after: (value) => (result === "wraps" ? wrapped(value ?? "0") : others[result]),
      fix,
    };
  },
);
