/** The `pandas` key of a file's metadata. Any program may have written it, so every part is validated. */
interface Written {
  index_columns: (string | { name?: string | null; start?: number; step?: number } | null)[];
  columns: ({ name?: unknown; field_name?: string; numpy_type?: unknown } | null)[];
}

export interface PandasMetadata {
  /** The name of each column's dtype, for the columns that pandas wrote. */
  dtypes: Map<unknown, string | undefined>;
  /** The stored columns that pandas makes its index again. */
  indexColumns: Set<string>;
  /** As in `PandasSchema.index`. */
  indexLevels: (string | null)[];
}

export function jsonOrEmpty<T>(text: string | undefined): Partial<T> {
  try {
    return JSON.parse(text || "{}") ?? {};
  } catch {
    return {};
  }
}

export function parsePandasMetadata(text: string | undefined): PandasMetadata {
  const written = jsonOrEmpty<Written>(text);
  const columns = Array.isArray(written.columns) ? written.columns.filter((column) => column !== null) : [];
  const index = Array.isArray(written.index_columns) ? written.index_columns.filter((level) => level !== null) : [];
  const stored = index.filter((level) => typeof level === "string");
  const ranges = index.filter((level) => typeof level === "object");
  return {
    dtypes: new Map(
      columns.map(({ name, field_name, numpy_type }) => [
        field_name ?? name,
        typeof numpy_type === "string" ? numpy_type : undefined,
      ]),
    ),
    indexColumns: new Set(stored),
    indexLevels: [
      ...stored.map((name) => (/^__index_level_\d+__$/.test(name) ? null : name)),
      ...ranges.filter(({ name, start, step }) => name || start !== 0 || step !== 1).map(({ name }) => name ?? null),
    ],
  };
}
