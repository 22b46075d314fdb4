import { isText, type PandasType } from "../schema/pandas-type";
import { isSparkInteger, type SparkType } from "../schema/spark-type";
import type { Profile } from "./profile";

/**
 * What Spark does with a UDF's result that is not of its declared type. Each outcome is a sentence without its stop.
 */

/** The Spark type that matches each of Python's scalar classes. */
export const TYPE_OF_CLASS: Partial<Record<string, string>> = {
  int: "bigint",
  float: "double",
  str: "string",
  bool: "boolean",
};

/** A value that a plain `udf` returns. */
export interface ReturnedValue {
  /** Its Python class, such as `int` or `tuple`. */
  kind: string;
  /** For a tuple, where it is known. */
  length?: number;
}

function isFloating({ kind }: SparkType): boolean {
  return kind === "float" || kind === "double";
}

/** Whether Spark cannot store the value as the type. Arrow, unlike pickling, widens an integer. */
export function mismatches({ kind, length }: ReturnedValue, type: SparkType, arrow: boolean): boolean {
  const collection = kind === "list" || kind === "tuple" || kind === "dict";
  if (!collection && TYPE_OF_CLASS[kind] === undefined) return false;
  if (isSparkInteger(type)) return kind !== "int";
  if (isFloating(type)) return kind !== "float" && !(arrow && kind === "int");
  if (type.kind === "boolean") return kind !== "bool" && !arrow;
  if (type.kind === "decimal" || type.kind === "date" || type.kind === "timestamp") return !(arrow && kind === "int");
  if (type.kind === "struct" && kind === "tuple") return (length ?? type.fields.length) !== type.fields.length;
  return (type.kind === "array" || type.kind === "map" || type.kind === "struct") && !collection;
}

/** What becomes of a value that `mismatches` the type. */
export function valueOutcome(type: SparkType, arrow: boolean): string {
  if (arrow) return "Spark changes such a value or raises";
  return ["struct", "date", "timestamp"].includes(type.kind)
    ? "Spark raises when it runs"
    : "Spark turns such a value into null";
}

/** What becomes of a pandas column that does not match its declared type. Undefined if it does, or may. */
export function columnOutcome(
  dtype: PandasType,
  type: SparkType,
  { safeCasts }: Pick<Profile, "safeCasts">,
): string | undefined {
  if (dtype.kind === "float" && isSparkInteger(type))
    return safeCasts ? "Spark raises on any fraction" : "Spark truncates any fraction";
  if ((dtype.kind === "int" || dtype.kind === "float") && type.kind === "string") return "Spark raises on any number";
  const numeric = isSparkInteger(type) || isFloating(type) || type.kind === "decimal";
  return isText(dtype) && numeric ? "Spark raises on text, or at best casts it" : undefined;
}

export type ColumnMismatch = { by: "position" } | { by: "name"; missing: string[]; extra: string[] };

/**
 * Why Spark refuses the columns of a returned frame. `mapInPandas` allows extra columns, and `applyInPandas` does not.
 */
export function columnMismatch(
  returned: readonly string[],
  declared: readonly string[],
  extraAllowed: boolean,
): ColumnMismatch | undefined {
  // Columns without names are matched by position.
  if (returned.some((name) => /^\d+$/.test(name))) {
    const fits = returned.length === declared.length || (extraAllowed && returned.length > declared.length);
    return fits ? undefined : { by: "position" };
  }
  const missing = declared.filter((name) => !returned.includes(name));
  const extra = extraAllowed && missing.length === 0 ? [] : returned.filter((name) => !declared.includes(name));
  return missing.length + extra.length > 0 ? { by: "name", missing, extra } : undefined;
}
