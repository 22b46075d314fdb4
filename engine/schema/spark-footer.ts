import { parseSparkType } from "./ddl";
import { type SparkType, sparkArray, sparkField, sparkMap, UNKNOWN } from "./spark-type";

export const SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

/** A type as `DataType.jsonValue()` gives it. */
type TypeJson =
  | string
  | { type: "array"; elementType: TypeJson }
  | { type: "map"; keyType: TypeJson; valueType: TypeJson }
  | { type: "struct"; fields: { name: string; type: TypeJson }[] }
  | { type: "udt"; class?: string };

const ML_TYPE = /^org\.apache\.spark\.(ml|mllib)\.linalg\.(Vector|Matrix)UDT$/;

function typeOfJson(json: TypeJson): SparkType {
  if (typeof json === "string") {
    try {
      return parseSparkType(json);
    } catch {
      return UNKNOWN;
    }
  }
  if (json.type === "array") return sparkArray(typeOfJson(json.elementType));
  if (json.type === "map") return sparkMap(typeOfJson(json.keyType), typeOfJson(json.valueType));
  if (json.type === "struct")
    return { kind: "struct", fields: json.fields.map(({ name, type }) => sparkField(name, typeOfJson(type))) };
  const [, library, name] = ML_TYPE.exec(json.class ?? "") ?? [];
  if (name === undefined) return UNKNOWN;
  return { kind: "opaque", name: name.toLowerCase(), ...(library === "mllib" && { mllib: true }) };
}

const parsed = new WeakMap<object, Map<string, SparkType>>();

/** Each column's type in the schema that Spark wrote in the footer, if it wrote one. */
export function writtenSparkTypes({ metadata }: { metadata: Record<string, string> }): Map<string, SparkType> {
  const types = parsed.get(metadata) ?? new Map<string, SparkType>();
  if (parsed.has(metadata)) return types;
  parsed.set(metadata, types);
  try {
    const schema = typeOfJson(JSON.parse(metadata[SPARK_SCHEMA] ?? '"void"'));
    if (schema.kind === "struct") for (const { name, type } of schema.fields) types.set(name, type);
  } catch {
    // Spark too goes by Parquet's own schema where it cannot read this key.
  }
  return types;
}
