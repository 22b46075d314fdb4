import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const nullNotAllowed = defineRule(
  {
    code: "null-not-allowed",
    title: "Null in a `not null` column",
    effect: "fails",
    about: "The call raises an error if a field that the schema declares `not null` has a missing value.",
    avoid: "Make the field nullable.",
  },
  (values: Values, missing: Hits, fix: Fix | null) => ({
    ...hitsAt(values, missing),
    message: `The schema declares ${named(values)} not null, so a missing value raises an error.`,
    after: () => "raises",
    fix,
  }),
);
