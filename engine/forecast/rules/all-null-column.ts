import { type SparkType, sparkArray, sparkMap } from "../../schema/spark-type";
import { declareAs } from "../code/column-fixes";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";

/** Text serves where nothing shows a type. */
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
    title: "No value shows the type",
    effect: "type",
    about:
      "An object column that holds only None has no type to infer. Arrow makes it `void`, which Parquet and most " +
      "other formats refuse to store. Without Arrow the call raises.",
    avoid: "Give the column a type in a schema.",
  },
  (values: Values, arrow: boolean, holds: Truth, own: SparkType) => ({
    at: values,
    holds,
    effect: arrow ? "type" : "fails",
    message: arrow
      ? `With no value to show its type, ${named(values)} becomes void, which most formats cannot store.`
      : `With no value to show its type, ${named(values)} cannot be converted without Arrow.`,
    fix: declareAs(values, withoutVoid(own)),
  }),
);
