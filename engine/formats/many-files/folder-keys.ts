import type { Notice } from "../../frames/frame";
import type { Joined } from "../../schema/frame-schema";
import { UNTYPED_TEXT } from "../../values/shape";
import { listed } from "../../values/words";
import type { ListedFile } from "../format";
import type { SourceColumn } from "../source";

/** The names of the `key=value` folders that any of the files lies in. */
export function keyNames(files: readonly ListedFile[]): string[] {
  return [...new Set(files.flatMap(({ keys }) => [...keys.keys()]))];
}

export function keyValues(name: string, files: readonly ListedFile[]): (string | null)[] {
  return [...new Set(files.map(({ keys }) => keys.get(name) ?? null))];
}

/** The files as code lists them, to read them one by one. */
export function joinedFiles(files: readonly ListedFile[]): Joined {
  const keys = keyNames(files);
  return { keys, files: files.map(({ name, keys: values }) => [name, ...keys.map((key) => values.get(key) ?? null)]) };
}

export function keyColumn(name: string, files: readonly ListedFile[]): SourceColumn {
  const numeric = keyValues(name, files).every((value) => value === null || /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value));
  return { name, shape: UNTYPED_TEXT, kind: numeric ? "number" : "text" };
}

/** `stored` has the names of the columns inside the files. */
export function keyNotices(
  names: readonly string[],
  files: readonly ListedFile[],
  stored: readonly string[],
): Notice[] {
  const notices: Notice[] = [];
  const uneven = files.filter(({ keys }) => keys.size < names.length).map(({ name }) => name);
  if (uneven.length > 0) {
    const message = `Some files lie outside the folders for ${listed(names)}, so their keys are shown as null: ${listed(uneven)}.`;
    notices.push({ code: "uneven-partitions", severity: "warning", message });
  }
  const hidden = names.filter((name) => stored.includes(name)).map((name) => `"${name}"`);
  if (hidden.length > 0) {
    const message = `The files store ${listed(hidden)} too. The names of the folders are shown in place of those values, as in Spark.`;
    notices.push({ code: "key-hides-column", severity: "info", message });
  }
  return notices;
}
