import { type ArrowField, formatArrowType } from "../../schema/arrow-type";
import type { ArrowSchema, FileSchema, ParquetColumn, ParquetSchema } from "../../schema/frame-schema";
import { type PandasType, parsePandasType } from "../../schema/pandas-type";
import { sparkInteger } from "../../schema/spark-type";
import { type Edit, type Fix, READ_DIRECTLY } from "../code/fix";
import type { PandasColumn, PandasInput } from "../conversion";
import type { Facts } from "../facts/facts";
import { named, Values } from "../facts/values";
import type { FindingDraft } from "../rule";
import { columnLeftOut } from "../rules/column-left-out";
import { fileSchemasDiffer } from "../rules/file-schemas-differ";
import { readFails } from "../rules/read-fails";
import { widenIntegers } from "../to-spark/field-conversion";
import { type DtypeContext, dtypeOf } from "./arrow-dtypes";
import { inFirstFile, laterTypes, partitionKeyInPandas } from "./folders";
import { parsePandasMetadata } from "./pandas-metadata";
import { gathered, type Read, type ReadContext, type ReadOptions } from "./reading";

/** pyarrow reads Parquet in batches of at most this many rows. */
const READ_BATCH_ROWS = 131_072;

/** The dtype that pandas saved in the file's metadata, if it is an extension dtype that pandas restores. */
function restoredDtype(
  { type, nullable }: ArrowField,
  written: string | undefined,
  { pandas, origin }: DtypeContext,
): PandasType | undefined {
  if (written === undefined) return undefined;
  if (written.endsWith("[pyarrow]") && written !== "string[pyarrow]") {
    // The Parquet reader hands over its own buffers where the type needs no cast.
    const uncast =
      type.kind === "float" || type.kind === "timestamp" || (type.kind === "int" && type.signed && type.bits >= 32);
    return { kind: "arrow", type, bitmap: origin === "parquet" && nullable && uncast };
  }
  const dtype = parsePandasType(written, pandas);
  const masked = (dtype.kind === "int" || dtype.kind === "float" || dtype.kind === "bool") && dtype.masked;
  return masked || dtype.kind === "string" ? dtype : undefined;
}

/** With `dtype_backend`, the columns that do not go through NumPy's dtypes. */
function backendDtype({ type }: ArrowField, { dtypeBackend }: ReadOptions): PandasType | undefined {
  if (dtypeBackend === "pyarrow") return { kind: "unknown" };
  return dtypeBackend && type.kind === "int" ? { ...type, masked: true } : undefined;
}

/** pandas saves the name of each Arrow dtype, but cannot parse those that take arguments. */
function unparsedDtype(dtype: PandasType, values: Values): FindingDraft[] {
  const kinds = ["list", "fixedList", "struct", "map", "dictionary", "fixedBinary"];
  if (dtype.kind !== "arrow" || !kinds.includes(dtype.type.kind)) return [];
  return readFails(
    values,
    `pandas cannot parse the dtype that it saved in the file for ${named(values)}.`,
    READ_DIRECTLY,
  );
}

/** Reads every integer column as a nullable one, and widens the unsigned ones, which Arrow would then refuse. */
function nullableDtypes(schema: ParquetSchema | ArrowSchema, facts: Facts): Fix {
  const edits = schema.columns.flatMap(({ type }, index): Edit[] => {
    const values = Values.ofColumn(facts, schema, index);
    if (type.kind !== "int" || values.missing().any() === false) return [];
    if (type.signed) return [{ at: values, type: sparkInteger(type.bits) }];
    return widenIntegers({ ...type, values, storage: "masked" }).edits ?? [];
  });
  return readsAsTable(schema)
    ? READ_DIRECTLY
    : { readOptions: { dtype_backend: '"numpy_nullable"' }, edits, needsArrow: true };
}

function chunksRead(schema: ParquetSchema | ArrowSchema): number[] {
  const chunks = schema.chunks ?? [];
  if (schema.origin === "arrow") return chunks;
  return chunks.flatMap((rows) =>
    Array.from({ length: Math.ceil(rows / READ_BATCH_ROWS) || 1 }, (_, index) =>
      Math.min(READ_BATCH_ROWS, rows - index * READ_BATCH_ROWS),
    ),
  );
}

function folderFindings(schema: ParquetSchema, column: ParquetColumn, values: Values): FindingDraft[] {
  return laterTypes(schema, column, (each) => formatArrowType(each.type)).flatMap(({ first, later }) =>
    fileSchemasDiffer(values, first, later, /string$/.test(first[1]) ? "becomes text" : "may raise"),
  );
}

/** `pd.read_parquet` and `pd.read_feather`, which are both pyarrow's `to_pandas`. */
export function readArrowInPandas(
  schema: ParquetSchema | ArrowSchema,
  { facts, profile, options }: ReadContext,
): PandasInput {
  const { dtypes, indexColumns, indexLevels } = parsePandasMetadata(schema.metadata.pandas);
  const chunks = chunksRead(schema);
  const setting = {
    nullableDtypes: nullableDtypes(schema, facts),
    pandas: profile.pandas,
    oneBatch: chunks.length < 2,
    origin: schema.origin,
    fieldsWithNulls: schema.origin === "arrow" ? schema.fieldsWithNulls : undefined,
  };
  const frameDrafts: FindingDraft[] = [];
  const columns = schema.columns.flatMap((column, index): Read<PandasColumn>[] => {
    const values = Values.ofColumn(facts, schema, index);
    if (indexColumns.has(column.name)) return [];
    if (schema.origin === "parquet" && "parquetType" in column) {
      if (column.partitionValues) return [partitionKeyInPandas(column, values, profile.pandas)];
      if (!inFirstFile(schema, column)) {
        frameDrafts.push(
          ...columnLeftOut(values, "the folder's first file does not have it", {
            direct: true,
            readOptions: { mergeSchema: "True" },
          }),
        );
        return [];
      }
      frameDrafts.push(...folderFindings(schema, column, values));
    }
    const restored = backendDtype(column, options) ?? restoredDtype(column, dtypes.get(column.name), setting);
    const { type, drafts } = restored
      ? { type: restored, drafts: unparsedDtype(restored, values) }
      : dtypeOf(column.type, values, false, setting);
    const instants = column.type.kind === "timestamp" && column.type.int96;
    const chunked =
      (type.kind === "str" || type.kind === "string") && type.storage === "pyarrow" ? { ...type, chunks } : type;
    // pandas sorts the categories that it finds, unless the user gave an order.
    const sortedCategories = type.kind === "category" && !type.ordered && dtypes.has(column.name);
    return [{ type: chunked, values, marker: "None", drafts, sortedCategories, ...(instants && { instants }) }];
  });
  return { ...gathered(columns, frameDrafts), index: indexLevels };
}

/** Whether pandas gets the rows from a pyarrow table, since it has no reader for them. */
export function readsAsTable(schema: FileSchema): boolean {
  return schema.origin === "arrow" && (schema.stream || schema.variable !== undefined);
}
