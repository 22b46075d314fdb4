import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const valueReplaced = defineRule(
  {
    code: "value-replaced",
    title: "Values are replaced",
    effect: "values",
    about:
      "The call succeeds but changes the values, because Spark has no type for them or the schema declares an " +
      "unsuitable one. For example, a period becomes an empty struct or a number of months, a timestamp declared " +
      "as `date` loses its time, a number becomes `true`, and text such as `12:30` gets today's date.",
    avoid: "Convert the column to strings, or declare its real type.",
    example: { before: "2024-01", after: "{}" },
  },
  (values: Values, hits: Hits, change: Replacement, fix: Fix | null) => ({
    ...hitsAt(values, hits, change.unsure ? undefined : true),
    message: `${named(values)} ${change.what}.`,
    after: change.after,
    fix,
  }),
);

export interface Replacement {
  /** Follows the column's name in a sentence. */
  what: string;
  after: (value: string | null) => string;
  unsure?: boolean;
}
