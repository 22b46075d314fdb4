import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

export const fileSchemasDiffer = defineRule(
  {
    code: "file-schemas-differ",
    title: "Files have different types for a column",
    effect: "fails",
    about:
      "A folder's schema comes from its first file. Spark raises an error on a later file that stores the column " +
      "as another type. From Spark 4.0, it accepts a narrower version of the first type. pandas casts later files " +
      "to the first file's type, and raises an error on a value that does not fit.",
    avoid: "Rewrite the files with one type for the column. No read option avoids this.",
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
    message: `${named(values)} is ${first[1]} in ${first[0]} and ${later[1]} in ${later[0]}, where it ${result}${result === "becomes text" ? "" : " an error"}.`,
    fix: null,
  }),
);
