import { editing } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const raggedArrays = defineRule(
  {
    code: "ragged-arrays",
    title: "Arrays of unequal arrays",
    effect: "fails",
    about:
      "With Arrow, PySpark rebuilds an array of arrays that holds structs, maps or timestamps as one NumPy array. " +
      "NumPy raises where the inner arrays of one value differ in length, or only some of them are null.",
    avoid: "Wrap each inner array in a struct.",
  },
  (values: Values) => ({
    ...hitsAt(values, values.where({ is: "ragged" })),
    message: `With Arrow, NumPy raises at a value of ${named(values)} whose inner arrays differ in length.`,
    fix: editing({
      at: values,
      before: (array) => `F.transform(${array}, lambda inner: F.struct(inner.alias("items")))`,
    }),
  }),
);
