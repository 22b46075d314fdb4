import { InputError } from "../errors";
import { parseDdl, parseSparkType } from "../schema/ddl";
import { formatSparkType, type SparkType } from "../schema/spark-type";

const JSON_NAMES: Record<string, string> = { tinyint: "byte", smallint: "short", int: "integer", bigint: "long" };

const ML_CLASSES = new Map([
  ["vector", "VectorUDT"],
  ["matrix", "MatrixUDT"],
]);

export function isMlType(type: SparkType): boolean {
  return type.kind === "opaque" && ML_CLASSES.has(type.name);
}

/** A column with its type as JSON. `source` names its file or frame, for the error if a worker cannot take the type. */
export function withSparkJson<Column extends { name: string; type: SparkType }>(
  column: Column,
  source: string,
): Omit<Column, "type"> & { type: unknown } {
  try {
    return { ...column, type: toSparkJson(column.type) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`Cannot read "${column.name}" of ${source}. ${error.message}`);
  }
}

/** A type as `DataType.jsonValue()` gives it. */
export function toSparkJson(type: SparkType): unknown {
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: toSparkJson(type.element), containsNull: type.containsNull };
    case "map": {
      const { key, value, valueContainsNull } = type;
      return { type: "map", keyType: toSparkJson(key), valueType: toSparkJson(value), valueContainsNull };
    }
    case "struct":
      return {
        type: "struct",
        fields: type.fields.map((each) => ({ ...each, type: toSparkJson(each.type), metadata: {} })),
      };
    case "opaque":
      if (type.name.startsWith("string collate")) return "string";
      if (!isMlType(type)) throw new InputError(`Type ${type.name} cannot be given to a function without Spark.`);
      return { type: "udt", pyClass: `pyspark.${type.mllib ? "mllib" : "ml"}.linalg.${ML_CLASSES.get(type.name)}` };
    default:
      return JSON_NAMES[type.kind] ?? formatSparkType(type);
  }
}

/** What a UDF is declared to return: one type, or a list of fields. */
export function parseReturnType(text: string): SparkType {
  try {
    return parseSparkType(text);
  } catch (error) {
    const looksLikeFields = /^\s*(`|\w+[\s:]+[A-Za-z])/.test(text);
    if (!looksLikeFields) throw error;
    return { kind: "struct", fields: parseDdl(text) };
  }
}
