/** Writes users' text into SQL so that it stays text. */

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A NUL would end the statement where it passes to native code, so it is written as a call. */
export function quoteText(text: string): string {
  const quoted = text.split("\0").map((piece) => `'${piece.replaceAll("'", "''")}'`);
  return quoted.length === 1 ? quoted.join("") : `concat(${quoted.join(", chr(0), ")})`;
}

/** `read_parquet` takes every path for a pattern. */
export function escapeGlob(path: string): string {
  return path.replace(/[*?[]/g, "[$&]");
}

export function readParquet(paths: readonly string[], byName = false): string {
  const files = paths.map((path) => quoteText(escapeGlob(path))).join(", ");
  // A footer's least and greatest float leave out NaN, so by default DuckDB skips row groups that hold a match.
  return `read_parquet([${files}], hive_partitioning = false, can_have_nan = true${byName ? ", union_by_name = true" : ""})`;
}

/** A frame's column in every query. Users' names never stand for one. */
export function columnName(column: number): string {
  return `c${column}`;
}

export function allOf(conditions: readonly string[]): string {
  const open = conditions.filter((condition) => condition !== "true");
  if (open.includes("false")) return "false";
  return open.length > 1 ? `(${open.join(" AND ")})` : (open[0] ?? "true");
}

export function anyOf(conditions: readonly string[]): string {
  const open = conditions.filter((condition) => condition !== "false");
  if (open.includes("true")) return "true";
  return open.length > 1 ? `(${open.join(" OR ")})` : (open[0] ?? "false");
}

export function doubleLiteral(value: number): string {
  return `'${value}'::DOUBLE`;
}
