import { usualType } from "../forecast/read/arrow-in-spark";
import { type ArrowField, type ArrowType, valueType } from "../schema/arrow-type";
import type { FileSchema } from "../schema/frame-schema";
import { SPARK_SCHEMA } from "../schema/spark-footer";
import { formatSparkType, type SparkType, sparkArray, sparkField, sparkMap } from "../schema/spark-type";

const SPARK_VERSION = "org.apache.spark.version";
/** Spark 3.5 rejects ancient dates unless the footer names this version or later, which use the Gregorian calendar. */
const FIRST_GREGORIAN_SPARK = "3.0.0";

const JSON_NAMES: Record<string, string> = { tinyint: "byte", smallint: "short", int: "integer", bigint: "long" };

/** The Spark type for an Arrow type that was adapted for Spark. */
export function sparkTypeOf(arrow: ArrowType): SparkType {
  const type = valueType(arrow);
  if (type.kind === "list" || type.kind === "fixedList") return sparkArray(sparkTypeOf(type.element.type));
  if (type.kind === "map") return sparkMap(sparkTypeOf(type.key.type), sparkTypeOf(type.value.type));
  if (type.kind !== "struct") return usualType(type);
  return { kind: "struct", fields: type.fields.map((field) => sparkField(field.name, sparkTypeOf(field.type))) };
}

function jsonOfType(type: SparkType): unknown {
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: jsonOfType(type.element), containsNull: true };
    case "map":
      return { type: "map", keyType: jsonOfType(type.key), valueType: jsonOfType(type.value), valueContainsNull: true };
    case "struct":
      return { type: "struct", fields: type.fields.map((field) => jsonOfField(field.name, jsonOfType(field.type))) };
    default:
      return JSON_NAMES[type.kind] ?? formatSparkType(type);
  }
}

function jsonOfField(name: string, type: unknown): unknown {
  return { name, type, nullable: true, metadata: {} };
}

/** Column types that Parquet cannot express, from the JSON schema that Spark wrote in the footer. */
export function sparkOnlyTypes(schema: FileSchema): Map<string, unknown> {
  try {
    const text = "metadata" in schema ? schema.metadata[SPARK_SCHEMA] : undefined;
    const { fields } = JSON.parse(text ?? '{"fields":[]}') as { fields: { name: string; type: unknown }[] };
    const special = fields.filter(({ type }) => /(^|[tT]ype":)"(interval \w|variant"|udt")/.test(JSON.stringify(type)));
    const variants = (schema.origin === "parquet" ? schema.columns : []).filter(
      ({ parquetType }) => parquetType.kind === "extension" && parquetType.name === "arrow.parquet.variant",
    );
    return new Map(
      [...variants.map(({ name }) => ({ name, type: "variant" })), ...special].map(({ name, type }) => [name, type]),
    );
  } catch {
    // Spark also falls back to the Parquet schema if it cannot parse this key.
    return new Map();
  }
}

/** Spark stores a day-time interval as an integer number of microseconds. */
export function isDayTimeInterval(json: unknown): boolean {
  return typeof json === "string" && /^interval (day|hour|minute|second)/.test(json);
}

/** The footer's keys from which Spark takes a file's schema and its calendar. */
export function sparkMetadata(
  fields: readonly ArrowField[],
  special: ReadonlyMap<string, unknown>,
  source: ReadonlyMap<string, string>,
): [string, string][] {
  const json = fields.map(({ name, type }) => jsonOfField(name, special.get(name) ?? jsonOfType(sparkTypeOf(type))));
  return [
    [SPARK_SCHEMA, JSON.stringify({ type: "struct", fields: json })],
    [SPARK_VERSION, source.get(SPARK_VERSION) ?? FIRST_GREGORIAN_SPARK],
  ];
}
