import { InputError } from "../errors";
import { parseDdl, parseSparkType } from "../schema/ddl";
import { formatSparkType, type SparkType } from "../schema/spark-type";

const JSON_NAMES: Record<string, string> = { tinyint: "byte", smallint: "short", int: "integer", bigint: "long" };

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
      throw new InputError(`A column of type ${type.name} cannot be given to a function without Spark.`);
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
