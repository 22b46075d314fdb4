import type { Joined } from "../../schema/frame-schema";
import { pythonList, pythonString } from "../../schema/quoting";
import { assignment } from "./python";

/** Python that reads a folder a file at a time. */

/** Python for the current file's path inside the `eachFile` loop. */
export function memberPath(folder: string): string {
  return `${pythonString(folder.replace(/\/?$/, "/"))} + name`;
}

/** A comprehension's loop over a folder's files. A partition key becomes a number only if that changes no value. */
export function eachFile({ keys, files, textKeys }: Joined): string {
  if (keys.length === 0) return `for name in ${pythonList(files.map(([name]) => name))}`;
  const isWhole = (text: string | null | undefined): boolean => /^(0|-?[1-9]\d{0,17})$/.test(text ?? "");
  const numeric = keys.map((name, key) => !textKeys?.includes(name) && files.every((file) => isWhole(file[key + 1])));
  const format = (text: string | null, key: number): string =>
    text === null ? "None" : numeric[key] ? text : pythonString(text);
  const items = files.map(([name, ...values]) => `(${[pythonString(name), ...values.map(format)].join(", ")})`);
  return `for name, *keys in [${items.join(", ")}]`;
}

/** Joins the files of a folder that pandas has no reader for. `read` is given Python for one file's path. */
export function joinedInPandas(folder: string, joined: Joined, read: (path: string) => string): string {
  const { keys } = joined;
  const keyed = keys.length > 0 ? assignment(keys.map((key, place) => [key, `keys[${place}]`])) : "";
  return `pd.concat([${read(memberPath(folder))}${keyed} ${eachFile(joined)}], ignore_index=True)`;
}
