import { type ArrowType, formatArrowType } from "../schema/arrow-type";
import type { FileSchema } from "../schema/frame-schema";
import type { ColumnPath } from "./column-path";
import type { ExportChange } from "./request";
import { OUTSIDE_PYTHON } from "./rules";

/** The metadata that pandas stores under a file's `pandas` key. */
interface PandasMetadata {
  index_columns: unknown[];
  column_indexes?: unknown[];
  columns: Entry[];
}

interface Entry {
  name: unknown;
  field_name?: string;
  pandas_type: string;
  numpy_type: string;
  metadata: unknown;
}

export interface PandasMetadataColumn {
  name: string;
  /** The dtype to read it as, if pyarrow's default would lose values. */
  dtype?: string;
  /** Whether the source's metadata for it is still valid. */
  unchanged: boolean;
}

export function arrowDtype(type: ArrowType): string {
  return `${formatArrowType(type)}[pyarrow]`;
}

export function nullableDtype(type: ArrowType): string | undefined {
  if (type.kind === "int") return `${type.signed ? "" : "U"}Int${type.bits}`;
  return type.kind === "bool" ? "boolean" : type.kind === "string" ? "string" : undefined;
}

/** The dtype that keeps every value of a top-level column, or undefined if pyarrow's default already does. */
export function intactDtype(type: ArrowType, site: ColumnPath): string | undefined {
  switch (type.kind) {
    case "float":
      // The nullable floats of pandas 3 treat NaN as missing.
      if (!site.has({ is: "nan" })) return `Float${type.bits}`;
      return site.hasNulls() ? arrowDtype(type) : `float${type.bits}`;
    case "date":
      return site.has(OUTSIDE_PYTHON) ? arrowDtype(type) : undefined;
    case "time":
      return site.has({ is: "subMicrosecond" }) ? arrowDtype(type) : undefined;
    default:
      return nullableDtype(type);
  }
}

function parse(text: string | undefined): PandasMetadata | undefined {
  try {
    const metadata = JSON.parse(text ?? "") as PandasMetadata;
    const entries = metadata.columns.every((entry) => typeof entry.numpy_type === "string");
    return entries && Array.isArray(metadata.index_columns) ? metadata : undefined;
  } catch {
    return undefined;
  }
}

/** Notes for an output that drops a RangeIndex, which is not stored as a column. The default index needs no note. */
export function rangeIndexNotes(source: FileSchema): ExportChange[] {
  const [level] = parse("metadata" in source ? source.metadata.pandas : undefined)?.index_columns ?? [];
  const { start = 0, step = 1 } = (level ?? {}) as { start?: number; step?: number };
  const message = `The source's pandas index, a range from ${start} in steps of ${step}, is not a column and is not written.`;
  return start === 0 && step === 1 ? [] : [{ column: null, message }];
}

/** pandas writes dtypes such as `list<item: int64>[pyarrow]`, and then raises as it reads them. */
function isReadable({ numpy_type: dtype }: Entry): boolean {
  return !/[<(].*\[pyarrow\]$/.test(dtype);
}

/**
 * The `pandas` key for an output: the given dtypes, and the source's index and labels if they are still valid.
 * `sameRows` says that the output has all the source's rows in the same order, which a RangeIndex requires.
 */
export function pandasMetadata(
  source: string | undefined,
  columns: readonly PandasMetadataColumn[],
  sameRows: boolean,
): string | undefined {
  const old = parse(source);
  if (old === undefined && columns.every(({ dtype }) => dtype === undefined)) return undefined;
  const entries = new Map(old?.columns.map((entry) => [entry.field_name ?? entry.name, entry]));
  const names = new Set(columns.map(({ name }) => name));
  const index = (old?.index_columns ?? []).filter((level) => (typeof level === "string" ? names.has(level) : sameRows));
  const entryOf = ({ name, dtype, unchanged }: PandasMetadataColumn): Entry => {
    const entry = entries.get(name);
    if (entry && unchanged && isReadable(entry) && (dtype === undefined || index.includes(name))) return entry;
    const label = entry ? entry.name : name;
    return { name: label, field_name: name, pandas_type: "object", numpy_type: dtype ?? "object", metadata: null };
  };
  return JSON.stringify({ column_indexes: [], ...old, index_columns: index, columns: columns.map(entryOf) });
}
