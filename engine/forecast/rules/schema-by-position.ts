import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const schemaByPosition = defineRule(
  {
    code: "schema-by-position",
    title: "Columns get the wrong names",
    effect: "values",
    about:
      "A schema is matched to a pandas frame by position, not by name. If it lists the same names in a different " +
      "order, the values end up under the wrong column names.",
    avoid: "List the schema's fields in the same order as the frame's columns.",
    example: { before: "qty", after: "price" },
  },
  (values: Values, givenName: string, names: readonly string[], fix: Fix | null) => ({
    at: values,
    holds: givenName !== values.column && names.includes(givenName),
    rows: values.all().count()?.value.rows,
    message: `The schema is matched by position, so the values of ${named(values)} end up under the name "${givenName}".`,
    example: { before: values.column, after: givenName },
    fix,
  }),
);
