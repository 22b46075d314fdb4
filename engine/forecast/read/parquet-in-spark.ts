import type { ArrowType } from "../../schema/arrow-type";
import type { ParquetColumn, ParquetSchema } from "../../schema/frame-schema";
import { writtenSparkTypes } from "../../schema/spark-footer";
import { containsType, formatSparkType, type SparkType, UNKNOWN } from "../../schema/spark-type";
import { SECOND, startOfDay } from "../../values/clock";
import { keepParquetNanoseconds, NANOS_AS_LONG } from "../code/column-fixes";
import { READ_DIRECTLY } from "../code/fix";
import type { ConversionInput, SparkColumn } from "../conversion";
import { named, Values } from "../facts/values";
import { type Profile, sparkAtLeast } from "../profile";
import type { FindingDraft } from "../rule";
import { columnLeftOut } from "../rules/column-left-out";
import { fileSchemasDiffer } from "../rules/file-schemas-differ";
import { indexBecomesColumn } from "../rules/index-becomes-column";
import { nanosecondsLost } from "../rules/nanoseconds-lost";
import { readFails } from "../rules/read-fails";
import { typeChanged } from "../rules/type-changed";
import { caseCollisions, type LeafRule, sparkTypeOfArrow } from "./arrow-in-spark";
import { inFirstFile, KEY_INFERENCE, laterTypes, partitionKeyInSpark } from "./folders";
import { geospatialInSpark } from "./geospatial";
import { gathered, type Read, type ReadContext } from "./reading";

/** Before these, Spark 2's hybrid calendar differs from today's, and 3.5 will not guess which a file uses. */
const FIRST_UNAMBIGUOUS = { date: startOfDay(1582, 10, 15), timestamp: startOfDay(1900) };

const WIDER_READS: Record<string, string[]> = {
  smallint: ["tinyint"],
  int: ["tinyint", "smallint"],
  bigint: ["tinyint", "smallint", "int"],
  double: ["tinyint", "smallint", "int", "float"],
  timestamp_ntz: ["date"],
};

function refusedType(type: ArrowType): string | undefined {
  if (type.kind === "timestamp" && type.unit === "ns" && !type.int96) return "nanosecond timestamps";
  if (type.kind === "float" && type.bits === 16) return "float16";
  if (type.kind === "time") return "times of day";
  if (type.kind === "decimal" && type.precision > 38) return "decimals of more than 38 digits";
  return type.kind === "extension" && type.name === "arrow.uuid" ? "UUIDs" : undefined;
}

function writtenBySpark(schema: ParquetSchema): boolean {
  return "org.apache.spark.version" in schema.metadata;
}

function ancientDates(type: ArrowType, values: Values, schema: ParquetSchema, profile: Profile): FindingDraft[] {
  const instant = type.kind === "timestamp" && (type.zone !== null || type.int96);
  if (profile.spark !== "3.5" || writtenBySpark(schema) || !(instant || type.kind === "date")) return [];
  const first = BigInt(FIRST_UNAMBIGUOUS[instant ? "timestamp" : "date"]) * SECOND;
  const key = `spark.sql.parquet.${type.kind === "timestamp" && type.int96 ? "int96" : "datetime"}RebaseModeInRead`;
  const message = `Spark 3.5 raises an error on a value in ${named(values)} before ${instant ? 1900 : 1582}, because it cannot tell which calendar the file uses.`;
  return readFails(values, message, { conf: { [key]: "CORRECTED" } }, values.within([[null, String(first - 1n)]]));
}

function parquetRule(schema: ParquetSchema, profile: Profile): LeafRule {
  return (type, values) => {
    if (type.kind === "extension" && type.name === "geoarrow.wkb")
      return geospatialInSpark(type.metadata, values, profile);
    if (type.kind === "extension" && type.name === "arrow.parquet.variant") {
      if (profile.spark !== "3.5")
        return { type: sparkAtLeast(profile, "4.3") ? { kind: "variant" } : UNKNOWN, drafts: [] };
      const message = `Spark 3.5 cannot read the variant in ${named(values)} from Parquet.`;
      return { type: UNKNOWN, drafts: readFails(values, message, READ_DIRECTLY) };
    }
    const refused = refusedType(type);
    if (refused !== undefined) {
      const fix =
        type.kind === "timestamp" && !values.nested
          ? keepParquetNanoseconds(values, type.zone !== null)
          : READ_DIRECTLY;
      return {
        type: UNKNOWN,
        drafts: readFails(values, `Spark cannot read the ${refused} in ${named(values)} from Parquet.`, fix),
      };
    }
    // Parquet stores a column of type null as 32-bit integers.
    if (type.kind === "null") return { type: { kind: "int" }, drafts: [] };
    const cut =
      type.kind === "timestamp" && type.int96 && !writtenBySpark(schema) ? nanosecondsLost(values, READ_DIRECTLY) : [];
    const drafts = [...ancientDates(type, values, schema, profile), ...cut];
    return drafts.length > 0 ? { ...sparkTypeOfArrow(type, values, () => undefined), drafts } : undefined;
  };
}

/** The type that Spark wrote in the footer, where Parquet's types cannot express it, as with intervals and variants. */
function writtenType(schema: ParquetSchema, name: string, profile: Profile): SparkType | undefined {
  const type = writtenSparkTypes(schema).get(name) ?? UNKNOWN;
  const has = (...kinds: SparkType["kind"][]): boolean => containsType(type, ({ kind }) => kinds.includes(kind));
  if (profile.spark === "3.5" && has("variant")) return undefined;
  return has("daytime", "yearmonth", "variant", "time", "opaque") && !has("unknown") ? type : undefined;
}

/** pyarrow stores durations and periods as plain integers, and saves their type in metadata that Spark ignores. */
function bareNumbers({ type }: ParquetColumn, values: Values): FindingDraft[] {
  if (type.kind === "extension" && type.name === "pandas.period") {
    return typeChanged(values, `Spark reads the periods in ${named(values)} as plain integers.`, READ_DIRECTLY, true);
  }
  if (type.kind !== "duration") return [];
  const message = `Spark reads the durations in ${named(values)} as plain integers (${type.unit}).`;
  return typeChanged(values, message, READ_DIRECTLY, true);
}

function storedColumn(
  column: ParquetColumn,
  values: Values,
  schema: ParquetSchema,
  profile: Profile,
): Read<SparkColumn> {
  const bare = bareNumbers(column, values);
  const { type, drafts } = sparkTypeOfArrow(column.parquetType, values, parquetRule(schema, profile));
  return {
    type,
    values: bare.length > 0 || containsType(type, ({ kind }) => kind === "variant") ? values.unreadable() : values,
    drafts: [...drafts, ...bare, ...indexBecomesColumn(values)],
  };
}

function conflictsOf(column: ParquetColumn, values: Values, schema: ParquetSchema, profile: Profile): FindingDraft[] {
  const formatType = (each: ParquetColumn): string =>
    formatSparkType(sparkTypeOfArrow(each.parquetType, values.unreadable(), () => undefined).type);
  return laterTypes(schema, column, formatType).flatMap(({ first, later }) => {
    // Up to 32 bits, integers are all stored alike.
    const alike = [first[1], later[1]].every((type) => /^(tinyint|smallint|int)$/.test(type));
    const widens = alike || (sparkAtLeast(profile, "4.0") && WIDER_READS[first[1]]?.includes(later[1]));
    const sameFamily = first[1].split(/[<(_]/)[0] === later[1].split(/[<(_]/)[0];
    return widens ? [] : fileSchemasDiffer(values, first, later, sameFamily ? "may raise" : "raises");
  });
}

/** DuckDB pads a bit-packed run to 256 values, and Spark 3.5 refuses a run that is longer than its page. */
const LEAST_SAFE_PAGE = 249;

function paddedRuns({ writer, chunks }: ParquetSchema, profile: Profile): FindingDraft[] {
  const short = chunks?.some((rows) => rows > 0 && rows < LEAST_SAFE_PAGE);
  if (profile.spark !== "3.5" || !writer?.startsWith("DuckDB") || !short) return [];
  const message = `Spark 3.5 raises an error on a row group of fewer than ${LEAST_SAFE_PAGE} rows that DuckDB wrote with nulls or a dictionary.`;
  return readFails(null, message, READ_DIRECTLY).map((draft) => ({ ...draft, holds: undefined }));
}

export function readParquetInSpark(
  schema: ParquetSchema,
  { facts, profile, options }: ReadContext,
): ConversionInput<SparkColumn> {
  const leftOut: FindingDraft[] = [];
  const columns = schema.columns.flatMap((column, index): Read<SparkColumn>[] => {
    const values = Values.ofColumn(facts, schema, index);
    const isSet = (key: string, value: string): boolean => options.conf?.(key)?.toLowerCase() === value;
    if (column.partitionValues && isSet(KEY_INFERENCE, "false"))
      return [{ type: { kind: "string" }, values, drafts: [] }];
    if (column.partitionValues) return [partitionKeyInSpark(column.partitionValues, values, profile)];
    if (column.parquetType.kind === "timestamp" && refusedType(column.parquetType) && isSet(NANOS_AS_LONG, "true"))
      return [{ type: { kind: "bigint" }, values: values.unreadable(), unknownValues: true, drafts: [] }];
    if (!options.mergeSchema && !inFirstFile(schema, column)) {
      leftOut.push(
        ...columnLeftOut(values, "the folder's first file does not have it", { readOptions: { mergeSchema: "True" } }),
      );
      return [];
    }
    const special = writtenType(schema, column.name, profile);
    const read = special
      ? { type: special, values: values.unreadable(), drafts: [] }
      : storedColumn(column, values, schema, profile);
    return [{ ...read, drafts: [...read.drafts, ...conflictsOf(column, values, schema, profile)] }];
  });
  return gathered(columns, leftOut, caseCollisions(columns), paddedRuns(schema, profile));
}
