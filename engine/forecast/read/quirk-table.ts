import { ENCODINGS } from "../../schema/encodings";
import type { FileSchema } from "../../schema/frame-schema";
import type { Occurrences, QuirkName } from "../../schema/quirks";
import { pythonString } from "../../schema/quoting";
import type { Direction } from "../report";

/** What one library does with a quirk. */
export interface Misreading {
  result: "leftOut" | "misread" | "raises" | "nothing";
  /** Set where the result depends on more than the reader notes. */
  unsure?: boolean;
  /** Set where each row that has the quirk is affected, and no other. */
  perRow?: true;
  message: string;
  /** The keyword arguments that read it correctly, as Python source. */
  options?: Record<string, string>;
  /** Set if the generated code reads it correctly by rewriting the text. */
  rewrites?: true;
  /** Set if users want what the library does, so that no fix is offered. */
  welcome?: true;
  /** Further keyword arguments with which the user may have dealt with it. */
  unless?: string[];
}

type Entry = (found: Occurrences, schema: FileSchema) => Partial<Record<Direction, Misreading | false>>;

const NO_WHOLE_LINE = "Spark reads each line as a record, and no line is one, so the frame has only _corrupt_record.";
const SEVERAL_LINES_IN_PANDAS: Misreading = {
  result: "raises",
  message: "With lines=True, pd.read_json raises an error on a record of several lines.",
  rewrites: true,
};
const RECURSIVE = { recursiveFileLookup: "True" };

/** The options also strip the header, which would change the names. */
function canSkipSpaces(schema: FileSchema): boolean {
  return schema.origin === "csv" && !schema.columns.some(({ header }) => header?.startsWith(" "));
}

function bothUnsure(what: string): ReturnType<Entry> {
  return {
    spark: { result: "misread", unsure: true, message: `Spark may read ${what} in another way than the grid.` },
    pandas: {
      result: "misread",
      unsure: true,
      message: `pd.read_csv may read ${what} in another way than the grid, or raise an error.`,
    },
  };
}

/** What `spark.read` and pandas' readers do with each quirk. The referee of awkward files checks every entry. */
export const MISREADINGS: Record<QuirkName, Entry> = {
  backslashInQuotes: ({ first }) => ({
    spark: {
      result: "misread",
      message: `Spark takes a backslash in a quoted field for an escape, as on ${first}, and loses it or merges fields. Read with escape='"'.`,
      options: { escape: `'"'` },
    },
  }),
  escapedQuote: () => ({}),
  loneBackslash: ({ first }) => ({
    pandas: {
      result: "misread",
      perRow: true,
      message: `With escapechar, pd.read_csv also drops backslashes that escape nothing, as on ${first}.`,
    },
  }),
  escapeOutsideQuotes: ({ first }) => ({
    spark: {
      result: "misread",
      message: `Spark ignores a backslash escape outside quotes, as on ${first}, so it splits the field.`,
    },
  }),
  spaceBeforeQuote: ({ first }, schema) => {
    const what = `a quote after a space, as on ${first}, so it keeps the quotes and splits the field at any delimiter.`;
    const fixable = canSkipSpaces(schema);
    return {
      spark: {
        result: "misread",
        message: `Spark ignores ${what}`,
        options: fixable ? { ignoreLeadingWhiteSpace: "True" } : undefined,
        unless: ["ignoreLeadingWhiteSpace"],
      },
      pandas: {
        result: "misread",
        message: `pd.read_csv ignores ${what}`,
        options: fixable ? { skipinitialspace: "True" } : undefined,
        unless: ["skipinitialspace"],
      },
    };
  },
  spaceAfterQuote: ({ first }) => ({
    pandas: {
      result: "misread",
      perRow: true,
      message: `pd.read_csv adds the spaces after a closing quote to the value, as on ${first}.`,
    },
  }),
  strayQuote: ({ first }) => bothUnsure(`the unclosed quote on ${first}`),
  nulCharacter: ({ first }) => bothUnsure(`the NUL character on ${first}`),
  lineBreakInQuotes: () => ({}),
  lineOfSpaces: ({ first }, schema) => ({
    spark: (schema.quirks?.lineBreakInQuotes !== undefined ||
      (schema.origin === "csv" && schema.dialect.encoding.startsWith("utf-16"))) && {
      result: "misread",
      unsure: true,
      message: `With multiLine=True, which this file needs, Spark reads the spaces on ${first} as a row.`,
    },
  }),
  manyColumns: (_, { columns }) => ({
    spark: {
      result: "raises",
      message: "Spark raises an error on a CSV file of more than 20,480 columns, unless maxColumns is higher.",
      options: { maxColumns: String(columns.length + 1) },
    },
  }),
  quotesWithLongDelimiter: ({ first }) => ({
    pandas: {
      result: "misread",
      message: `With a delimiter of several characters, pd.read_csv ignores quotes, as on ${first}. It keeps them in the value, and may split it.`,
    },
  }),
  repeatedHeader: ({ first }) => ({
    spark: {
      result: "leftOut",
      perRow: true,
      message: `Spark leaves out lines that equal the header, as on ${first}, and infers the types without them.`,
      welcome: true,
    },
  }),
  endOfFileMark: ({ first }) => {
    const what = `the end-of-file character (Ctrl+Z) on ${first}`;
    return {
      spark: { result: "misread", unsure: true, message: `Spark may read ${what} as a row.` },
      pandas: {
        result: "misread",
        message: `pd.read_csv reads ${what} as a row.`,
        options: { comment: '"\\x1a"' },
        unless: ["skipfooter"],
      },
    };
  },

  sharedLine: ({ first }) => ({
    spark: {
      result: "leftOut",
      perRow: true,
      message: `Spark reads only the first record of a line, and ${first} has several.`,
      rewrites: true,
    },
    pandas: {
      result: "raises",
      message: `pd.read_json raises an error on ${first}, which has several records.`,
      rewrites: true,
    },
  }),
  severalLines: ({ first }) => ({
    spark: {
      result: "misread",
      message: `Spark reads each line as a record, so one of several lines, as on ${first}, goes to _corrupt_record.`,
      rewrites: true,
    },
    pandas: SEVERAL_LINES_IN_PANDAS,
  }),
  noWholeLine: () => ({
    spark: { result: "raises", message: NO_WHOLE_LINE, rewrites: true },
    pandas: SEVERAL_LINES_IN_PANDAS,
  }),
  oneObject: ({ count }, { joined }) => ({
    spark: {
      result: "raises",
      message: `${NO_WHOLE_LINE} Read with multiLine=True.`,
      // The option would leave out all but the first record of any other file.
      options: count === (joined?.files.length ?? 1) ? { multiLine: "True" } : undefined,
    },
    pandas: SEVERAL_LINES_IN_PANDAS,
  }),
  cutLine: ({ first }) => ({
    spark: {
      result: "misread",
      message: `Spark reads the unfinished record on ${first} as a row of nulls, and adds a _corrupt_record column.`,
      options: { mode: '"DROPMALFORMED"' },
    },
    pandas: {
      result: "raises",
      message: `pd.read_json raises an error on the unfinished record on ${first}.`,
      unless: ["nrows"],
    },
  }),
  repeatedKey: ({ first }) => ({
    spark: {
      result: "raises",
      unsure: true,
      message: `Spark rejects an object that has a key twice, as on ${first}, unless it is given a schema.`,
      unless: ["schema"],
    },
  }),
  controlCharacter: ({ first }, schema) => ({
    spark: {
      // An array is then corrupt as a whole.
      result: schema.origin === "json" && schema.lines ? "misread" : "raises",
      message: `Spark takes a record with a raw tab or other control character, as on ${first}, for corrupt. Read with allowUnquotedControlChars=True.`,
      options: { allowUnquotedControlChars: "True" },
    },
  }),

  byteOrderMark: (_, { origin }) => ({
    pandas: origin === "json" && {
      result: "raises",
      message: 'pd.read_json raises an error on a byte order mark. Read with encoding="utf-8-sig".',
      options: { encoding: '"utf-8-sig"' },
    },
  }),
  otherEncoding: (_, schema) => {
    if (schema.origin !== "json" || schema.encoding === undefined) return {};
    const { title, python } = ENCODINGS[schema.encoding];
    return {
      // Given a whole file, Spark's parser detects UTF-16.
      spark: (schema.lines || python !== "utf-16") && {
        result: "misread",
        // It also detects UTF-16 in a line, if the line's end leaves whole characters.
        ...(python === "utf-16" && { unsure: true }),
        message: `The file is in ${title}, and Spark splits and reads its lines as UTF-8.`,
        rewrites: true,
        unless: ["encoding"],
      },
      pandas: {
        result: "raises",
        message: `pd.read_json raises an error on text in ${title}. Read with encoding="${python}".`,
        options: { encoding: pythonString(python) },
      },
    };
  },
  nonAscii: () => ({}),
  invalidBytes: (_, { origin }) => ({
    spark: {
      result: "misread",
      message:
        origin === "json"
          ? "Spark takes a record with invalid bytes for corrupt, and raises an error if no other is left."
          : "Spark replaces the bytes that are invalid in the file's encoding with \ufffd.",
    },
    pandas: {
      result: "raises",
      message: "pandas raises an error on the bytes that are invalid in the file's encoding.",
      unless: ["encoding", "encoding_errors"],
    },
  }),

  hiddenName: () => ({
    spark: {
      result: "raises",
      message: "Spark ignores a file whose name starts with an underscore or a dot. Rename it.",
      unless: ["schema"],
    },
  }),

  differentDialects: ({ first }) => {
    const message = `The files are read with the same options, but ${first}.`;
    return {
      spark: { result: "misread", unsure: true, message },
      pandas: { result: "misread", unsure: true, message },
    };
  },
  keyStoredToo: ({ first }) => ({
    pandas: {
      result: "raises",
      message: `pd.read_parquet raises an error, because ${first} is both a partition folder and a column in the files.`,
      unless: ["partitioning", "schema"],
    },
  }),
  plainSubfolders: ({ first }) => ({
    spark: {
      result: "leftOut",
      message: `Spark leaves out the files in subfolders that are not key=value, such as ${first}. Read with recursiveFileLookup=True.`,
      options: RECURSIVE,
    },
  }),
  onlySubfolders: ({ first }) => ({
    spark: {
      result: "raises",
      message: `Spark finds no files, because it leaves out those in subfolders that are not key=value, such as ${first}. Read with recursiveFileLookup=True.`,
      options: RECURSIVE,
    },
  }),
  filesWithoutKeys: ({ first }) => ({
    spark: {
      result: "leftOut",
      message: `Spark leaves out files that are beside the key=value folders, such as ${first}.`,
      unless: ["recursiveFileLookup"],
    },
  }),
  conflictingKeys: ({ first }) => ({
    spark: {
      result: "raises",
      message: `Spark raises an error unless all files are under the same key=value folders, and ${first} is not.`,
      unless: ["recursiveFileLookup", "basePath"],
    },
  }),
  underscoreFolders: ({ first }, { joined }) => ({
    pandas: !joined && {
      result: "leftOut",
      message: `pd.read_parquet leaves out the files in folders whose name starts with an underscore, such as ${first}.`,
      unless: ["ignore_prefixes"],
    },
  }),
  otherFiles: ({ dataFiles }, { joined, quirks }) => ({
    spark: {
      result: !quirks?.otherFilesForSpark ? "nothing" : joined ? "misread" : "raises",
      message: `Spark reads every file in the folder, so it ${joined ? "makes rows of" : "raises an error on"} ${quirks?.otherFilesForSpark?.first}.`,
      options: dataFiles === undefined ? undefined : { pathGlobFilter: pythonString(dataFiles) },
      unless: ["pathGlobFilter", "ignoreCorruptFiles"],
    },
  }),
  otherFilesForPandas: ({ first }, { joined }) => ({
    pandas: !joined && {
      result: "raises",
      message: `pd.read_parquet reads every file in the folder, so it raises an error on ${first}.`,
    },
  }),
  otherFilesForSpark: () => ({}),
  emptyFiles: ({ first }, { joined }) => ({
    pandas: !joined && { result: "raises", message: `pd.read_parquet raises an error on the empty file ${first}.` },
  }),
  uncommittedFiles: ({ first }, { joined }) => ({
    pandas: !joined && {
      result: "misread",
      message: `pd.read_parquet also reads files that the streaming query did not commit, such as ${first}. They may repeat rows, and a damaged one raises an error.`,
    },
  }),
};
