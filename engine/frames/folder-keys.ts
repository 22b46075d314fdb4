import { listed } from "../forecast/words";
import { UNTYPED_TEXT } from "./cells/shape";
import type { Notice } from "./frame";
import type { Listed } from "./parquet/listing";
import type { SourceColumn } from "./source";

/** The names of the `key=value` folders that any of the files lies in. */
export function keyNames(files: readonly Listed[]): string[] {
  return [...new Set(files.flatMap(({ keys }) => [...keys.keys()]))];
}

export function keyValues(name: string, files: readonly Listed[]): (string | null)[] {
  return [...new Set(files.map(({ keys }) => keys.get(name) ?? null))];
}

export function keyColumn(name: string, files: readonly Listed[]): SourceColumn {
  const numeric = keyValues(name, files).every((value) => value === null || /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value));
  return { name, shape: UNTYPED_TEXT, kind: numeric ? "number" : "text" };
}

export function keyNotices(names: readonly string[], files: readonly Listed[]): Notice[] {
  const uneven = files.filter(({ keys }) => keys.size < names.length).map(({ name }) => name);
  if (uneven.length === 0) return [];
  const message = `Some files lie outside the folders for ${listed(names)}, so their keys are shown as null: ${listed(uneven)}.`;
  return [{ code: "uneven-partitions", severity: "warning", message }];
}
