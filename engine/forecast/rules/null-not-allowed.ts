import type { Fix } from "../code/fix";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule, hitsAt } from "../rule";

export const nullNotAllowed = defineRule(
  {
    code: "null-not-allowed",
    title: "A null under `not null`",
    effect: "fails",
    about: "A missing value in a field that the schema declares `not null` makes the call raise.",
    avoid: "Let the field be null.",
  },
  (values: Values, missing: Hits, fix: Fix | null) => ({
    ...hitsAt(values, missing),
    message: `The schema declares ${named(values)} not null, so a missing value there raises.`,
    after: () => "raises",
    fix,
  }),
);
