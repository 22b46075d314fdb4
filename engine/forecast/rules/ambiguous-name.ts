import type { Fix } from "../code/fix";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import type { Effect } from "../report";
import { defineRule } from "../rule";

export const ambiguousName = defineRule(
  {
    code: "ambiguous-name",
    title: "Two columns share a name",
    effect: "type",
    about:
      "Spark ignores letter case, so `id` beside `ID` cannot be selected, written or read from a file. In pandas a " +
      "repeated name selects a frame in place of a series. Arrow refuses repeated names in a pandas frame or a struct.",
    avoid: "Give each column a name of its own.",
  },
  (values: Values, consequence: string, effect: Effect, fix: Fix | null) => ({
    at: values,
    holds: true,
    effect,
    message: `${named(values)} ${consequence}.`,
    fix,
  }),
);
