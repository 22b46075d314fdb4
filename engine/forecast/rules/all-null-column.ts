import { type SparkType, sparkArray, sparkMap } from "../../schema/spark-type";
import { declareAs } from "../code/column-fixes";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

/** Replaces `void` and unknown types with `string`. */
export function withoutVoid(type: SparkType): SparkType {
  if (type.kind === "array") return sparkArray(withoutVoid(type.element));
  if (type.kind === "map") return sparkMap(withoutVoid(type.key), withoutVoid(type.value));
  if (type.kind === "struct")
    return { ...type, fields: type.fields.map((field) => ({ ...field, type: withoutVoid(field.type) })) };
  return type.kind === "void" || type.kind === "unknown" ? { kind: "string" } : type;
}

export const allNullColumn = defineRule(
  {
    code: "all-null-column",
    title: "A column has only nulls",
    effect: "type",
    about:
      "Spark cannot infer a type for an object column that contains only None. With Arrow the column becomes " +
      "`void`, which Parquet and most other formats cannot store. Without Arrow the call raises an error.",
    avoid: "Pass a schema that gives the column a type.",
  },
  (values: Values, arrow: boolean, holds: Truth, own: SparkType) => ({
    at: values,
    holds,
    effect: arrow ? "type" : "fails",
    message: arrow
      ? `${named(values)} has only nulls, so its type becomes void, which most formats cannot store.`
      : `${named(values)} has only nulls, so Spark cannot infer its type without Arrow.`,
    fix: declareAs(values, withoutVoid(own)),
  }),
);
