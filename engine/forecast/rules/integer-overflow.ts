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
      "With an unsafe Arrow cast, the default up to Spark 4.0, a number that is too large for its Spark type " +
      "wraps around. Without Arrow it raises an error if there is a schema, and becomes null if there is none.",
    avoid: "Use a wider type.",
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
    // If the reader converted floats to integers, the source still has them as `3.0` or `1e+16`.
    const wrapped = (value: string): string => String(BigInt.asIntN(bits, BigInt(toPlaces(value, 0, "cut"))));
    return {
      ...hitsAt(values, values.outside(integerBounds(bits))),
      effect: result === "raises" ? "fails" : "values",
      message: `A number in ${named(values)} that does not fit ${type} ${result === "wraps" ? "wraps around" : result === "raises" ? "raises an error" : result}.`,
      after: (value) => (result === "wraps" ? wrapped(value ?? "0") : others[result]),
      fix,
    };
  },
);
