import { editing } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const booleanBecomesObject = defineRule(
  {
    code: "boolean-becomes-object",
    title: "Booleans become objects",
    effect: "type",
    about:
      "NumPy's `bool` cannot store null, so a boolean column with a null becomes an object column. `~column` then " +
      "raises an error or gives -2 and -1, and the column cannot be used as a mask.",
    avoid: "Use the nullable dtype `boolean`.",
    example: { before: "null", after: "None" },
  },
  (values: Values) => ({
    ...hitsAt(values, values.missing()),
    message: `A null turns ${named(values)} from bool into object, which cannot be negated or used as a mask.`,
    after: () => "None",
    fix: editing({ at: values, after: (series) => `${series}.astype("boolean")` }),
  }),
);
