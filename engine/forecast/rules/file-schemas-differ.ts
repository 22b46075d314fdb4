import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const fileSchemasDiffer = defineRule(
  {
    code: "file-schemas-differ",
    title: "Files disagree on a type",
    effect: "fails",
    about:
      "A folder's schema comes from its first file. Spark raises at a later file that stores the column otherwise, " +
      "unless, from 4.0, the first type is a wider form of it. pandas casts later files to the first one's type, and " +
      "raises at a value that does not fit.",
    avoid: "There is no code that avoids it: write the files again with one type.",
  },
  (
    values: Values,
    first: [file: string, type: string],
    later: [file: string, type: string],
    result: "raises" | "may raise" | "becomes text",
  ) => ({
    at: values,
    holds: result !== "may raise" || undefined,
    effect: result === "becomes text" ? "values" : "fails",
    message: `${named(values)} is ${first[1]} in ${first[0]} and ${later[1]} in ${later[0]}, where it ${result}.`,
    fix: null,
  }),
);
