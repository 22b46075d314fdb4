import { addQuirk, type Quirks } from "../schema/quirks";

/** Which of a folder's files `spark.read` finds, by the rules of its partition discovery. */

const isKey = (folder: string): boolean => folder.indexOf("=") > 0;

/** Spark takes the deepest run of `key=value` folders for a file's keys, and what is above it for the table's folder. */
function layoutOf(name: string): { base: string; keys: string } {
  const folders = name.split("/").slice(0, -1);
  const end = folders.findLastIndex(isKey) + 1;
  if (end === 0) return { base: folders.join("/"), keys: "" };
  const start = folders.slice(0, end).findLastIndex((folder) => !isKey(folder)) + 1;
  const keys = folders.slice(start, end).map((folder) => folder.slice(0, folder.indexOf("=")));
  return { base: folders.slice(0, start).join("/").toLowerCase(), keys: keys.join("/").toLowerCase() };
}

/** A pattern that matches every data file's name and no other's. */
function patternFor(data: readonly string[], others: readonly string[]): string | undefined {
  const fileName = (name: string): string => name.slice(name.lastIndexOf("/") + 1);
  const ending = /\.\w+$/.exec(data[0] ?? "")?.[0];
  const tests: [pattern: string, matches: (name: string) => boolean][] = [
    [`*${ending}`, (name) => ending !== undefined && name.endsWith(ending)],
    ["part-*", (name) => fileName(name).startsWith("part-")],
  ];
  return tests.find(([, matches]) => data.every(matches) && !others.some(matches))?.[0];
}

/** The names are paths within the folder: those of the data files, the empty ones, and those in other formats. */
export function folderQuirks(data: readonly string[], empty: readonly string[], others: readonly string[]): Quirks {
  const quirks: Quirks = {};
  const add = (name: keyof Quirks, files: readonly string[]): void =>
    addQuirk(quirks, name, () => files[0] ?? "", files.length);
  const all = [...data, ...empty, ...others];
  const keyed = all.map(layoutOf).find(({ keys }) => keys !== "");
  const isRead = (name: string): boolean => (keyed ? layoutOf(name).keys !== "" : !name.includes("/"));
  const conflicts = (name: string): boolean => {
    const { base, keys } = layoutOf(name);
    return keyed !== undefined && (base !== keyed.base || (keys !== "" && keys !== keyed.keys));
  };
  const unread = data.filter((name) => !isRead(name));
  if (all.some(conflicts)) add("conflictingKeys", all.filter(conflicts));
  else add(keyed ? "filesWithoutKeys" : unread.length < data.length ? "plainSubfolders" : "onlySubfolders", unread);
  const isHiddenFromPandas = (name: string): boolean => /(^|\/)_[^/]*\//.test(name);
  add("underscoreFolders", data.filter(isHiddenFromPandas));
  add(
    "emptyFiles",
    empty.filter((name) => !isHiddenFromPandas(name)),
  );
  add("otherFiles", others);
  add("otherFilesForSpark", others.filter(isRead));
  add(
    "otherFilesForPandas",
    others.filter((name) => !isHiddenFromPandas(name)),
  );
  if (quirks.otherFiles) quirks.otherFiles.dataFiles = patternFor(data, others);
  return quirks;
}
