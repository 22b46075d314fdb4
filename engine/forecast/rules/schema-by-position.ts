import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const schemaByPosition = defineRule(
  {
    code: "schema-by-position",
    title: "Columns swap names",
    effect: "values",
    about:
      "A schema is matched to a pandas frame by position, never by name. Where it lists the same names in another " +
      "order, each column's values land under another column's name.",
    avoid: "List the schema's fields in the frame's order.",
    example: { before: "qty", after: "price" },
  },
  (values: Values, givenName: string, names: readonly string[], fix: Fix | null) => ({
    at: values,
    holds: givenName !== values.column && names.includes(givenName),
    rows: values.all().count()?.value.rows,
    message: `The schema is matched by position, so the values of ${named(values)} land under the name "${givenName}".`,
    example: { before: values.column, after: givenName },
    fix,
  }),
);
