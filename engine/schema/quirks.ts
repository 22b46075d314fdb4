/** A way of writing a file or a folder that makes Spark or pandas read other rows than the grid shows. */
export type QuirkName =
  // CSV
  /** A backslash before a quote or another backslash in a quoted field, in a file that escapes quotes by doubling. */
  | "backslashInQuotes"
  /** An escaped quote in a quoted field, which `quotes-garbled` reports for each column. */
  | "escapedQuote"
  /** A backslash that escapes nothing, in a file that uses backslash escapes. */
  | "loneBackslash"
  | "escapeOutsideQuotes"
  | "spaceBeforeQuote"
  | "spaceAfterQuote"
  | "strayQuote"
  /** Any quoted field, in a file whose delimiter has several characters. */
  | "quotesWithLongDelimiter"
  | "repeatedHeader"
  /** Ctrl+Z on a line of its own, which ends a DOS file. */
  | "endOfFileMark"
  | "nulCharacter"
  | "lineOfSpaces"
  | "lineBreakInQuotes"
  | "manyColumns"
  // JSON
  | "sharedLine"
  /** Some records take several lines, all of them do, or the file is one such record. */
  | "severalLines"
  | "noWholeLine"
  | "oneObject"
  | "cutLine"
  | "repeatedKey"
  | "controlCharacter"
  // Any text
  | "byteOrderMark"
  | "invalidBytes"
  /** Valid UTF-8 beyond ASCII, which matters beside a file in another encoding. */
  | "nonAscii"
  | "otherEncoding"
  /** A single file whose name starts with `_` or `.`. */
  | "hiddenName"
  // Folders
  /** Text files that differ in their encoding, compression, escapes or title lines. */
  | "differentDialects"
  | "keyStoredToo"
  | "plainSubfolders"
  /** Every file is in a subfolder that is not `key=value`. */
  | "onlySubfolders"
  | "filesWithoutKeys"
  | "conflictingKeys"
  | "underscoreFolders"
  /** Files that are not in the folder's format, and those of them that each library finds. */
  | "otherFiles"
  | "otherFilesForSpark"
  | "otherFilesForPandas"
  | "emptyFiles"
  | "uncommittedFiles";

/** How many rows or files have a quirk, and where the first is: "line 3", or a file's name. */
export interface Occurrences {
  count: number;
  first: string;
  /** For other files: a pattern that matches only the names of the data files. */
  dataFiles?: string;
}

export type Quirks = Partial<Record<QuirkName, Occurrences>>;

/** `first` is called only for the first one, since finding a line's number takes time. */
export function addQuirk(quirks: Quirks, name: QuirkName, first: () => string, count = 1): void {
  if (count === 0) return;
  quirks[name] ??= { count: 0, first: first() };
  quirks[name].count += count;
}

/** The quirks of a folder's files together. */
export function mergeQuirks(files: readonly { name: string; quirks?: Quirks }[]): Quirks {
  const merged: Quirks = {};
  for (const file of files) {
    for (const [name, { count, first }] of Object.entries(file.quirks ?? {}))
      addQuirk(merged, name as QuirkName, () => `${first} of ${file.name}`, count);
  }
  return merged;
}
