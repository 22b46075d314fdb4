import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const valueReplaced = defineRule(
  {
    code: "value-replaced",
    title: "Values turn into something else",
    effect: "values",
    about:
      "Spark has no type for the value, or the schema names one that does not suit it, and the call goes through " +
      "all the same: a period becomes an empty struct or a count of months, a timestamp loses its time of day under " +
      "`date`, a number becomes `true`, text such as `12:30` gains today's date.",
    avoid: "Send the column as text, or under its own type.",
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
