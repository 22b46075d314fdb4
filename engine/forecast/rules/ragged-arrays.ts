import { editing } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const raggedArrays = defineRule(
  {
    code: "ragged-arrays",
    title: "Nested arrays have different lengths",
    effect: "fails",
    about:
      "With Arrow, PySpark converts an array of arrays of structs, maps or timestamps to one NumPy array. NumPy " +
      "raises an error if the inner arrays of a value have different lengths, or if only some of them are null.",
    avoid: "Wrap each inner array in a struct.",
  },
  (values: Values) => ({
    ...hitsAt(values, values.where({ is: "ragged" })),
    message: `With Arrow, a value in ${named(values)} raises an error if its inner arrays have different lengths.`,
    fix: editing({
      at: values,
      before: (array) => `F.transform(${array}, lambda inner: F.struct(inner.alias("items")))`,
    }),
  }),
);
