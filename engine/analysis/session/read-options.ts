import { literally } from "../../forecast/read/patterns";
import type { ReadOptions } from "../../forecast/read/reading";
import type { CsvDialect, FileSchema } from "../../schema/frame-schema";
import type { SparkField, SparkType } from "../../schema/spark-type";
import type { Call } from "../core/context";
import type { KnownFile } from "../core/host";
import type { Value } from "../core/value";
import { textOf } from "../core/values";
import { mayHold } from "../data-files";
import { shown } from "../python/formatting";

/** What the options of `spark.read` mean, and how far each can be followed. */

/** By their names in lower case. The format and the schema are kept among them. */
export type Options = ReadonlyMap<string, Value>;

export const FORMAT = " format";
export const SCHEMA = " schema";
export const UNREADABLE = " unreadable";

const names = (text: string): Set<string> => new Set(text.split(" "));
/** Without these the file cannot be split into cells. */
const LAYOUT = names("header sep delimiter quote multiline");
/** Options whose effect is modelled, or that have none on a file that can be read. */
const MODELLED = names(
  "path inferschema escape mergeschema encoding charset compression nullvalue mode enforceschema maxcolumns " +
    "maxcharspercolumn ignorecorruptfiles ignoremissingfiles datetimerebasemode int96rebasemode allowunquotedcontrolchars",
);
/** Options that change dates and timestamps, and what is taken for one. */
const ABOUT_TIMES = names(
  "dateformat timestampformat timestampntzformat preferdate timezone infertimestamp enabledatetimeparsingfallback",
);
/** Options of a CSV file that change only some cells, with a pattern for those. */
const ABOUT_CELLS: Record<string, (value: string) => string> = {
  nanvalue: (value) => `NaN|${literally(value)}`,
  positiveinf: (value) => `Inf|${literally(value)}`,
  negativeinf: (value) => `-Inf|${literally(value)}`,
  emptyvalue: () => "",
  ignoreleadingwhitespace: (value) => (value.toLowerCase() === "true" ? String.raw`\s.*` : "[^\\s\\S]"),
  ignoretrailingwhitespace: (value) => (value.toLowerCase() === "true" ? String.raw`.*\s` : "[^\\s\\S]"),
  locale: () => String.raw`[+-]?\d+[.,][\d.,]*`,
};
/** Options that may change any type or value, and leave the names as they are. */
const KEEP_NAMES = names(
  "samplingratio primitivesasstring prefersdecimal unescapedquotehandling chartoescapequoteescaping",
);

export function textOption(options: Options, ...keys: string[]): string | undefined {
  const value = keys.map((key) => options.get(key)).find((each) => each !== undefined);
  return value && shown(value);
}

export function isOn(options: Options, key: string): boolean {
  return textOption(options, key)?.toLowerCase() === "true";
}

export function hasKnownLayout(options: Options): boolean {
  return [...options].every(([key, value]) => !LAYOUT.has(key) || shown(value) !== undefined);
}

export function dialectOf(options: Options): Partial<CsvDialect> | undefined {
  const delimiter = (textOption(options, "sep", "delimiter") ?? ",").replace("\\t", "\t");
  const quote = textOption(options, "quote") ?? '"';
  if (delimiter === "" || delimiter.includes("\\") || delimiter.includes(quote) || quote.length !== 1) return undefined;
  return { delimiter, quote, header: isOn(options, "header"), skipLines: 0, decimal: "." };
}

export function readOptionsOf(call: Call, options: Options, declared: SparkField[] | undefined): ReadOptions {
  const conf = (key: string): string | undefined => {
    const own = /\.(\w+RebaseMode)InRead$/.exec(key)?.[1];
    return (own && textOption(options, own.toLowerCase())) ?? textOf(call.context.conf(key));
  };
  return {
    has: (keyword) => {
      const key = keyword === "schema" ? SCHEMA : keyword.toLowerCase();
      if (keyword === "ignoreCorruptFiles" && conf("spark.sql.files.ignoreCorruptFiles")?.toLowerCase() === "true")
        return true;
      const value = textOption(options, key)?.toLowerCase();
      return options.has(key) && value !== "false" && value !== "permissive" && !(key === "escape" && value === "\\");
    },
    // What cannot be read may turn inference on, or declare numbers.
    inferSchema: options.has("inferschema")
      ? textOption(options, "inferschema")?.toLowerCase() !== "false"
      : options.has(SCHEMA) && !declared,
    schema: declared,
    multiLine: isOn(options, "multiline"),
    escape: textOption(options, "escape"),
    nullValue: textOption(options, "nullvalue"),
    failFast: textOption(options, "mode")?.toUpperCase() === "FAILFAST",
    dateFormat: textOption(options, "dateformat"),
    timestampFormat: textOption(options, "timestampformat"),
    mergeSchema: options.has("mergeschema")
      ? isOn(options, "mergeschema")
      : conf("spark.sql.parquet.mergeSchema")?.toLowerCase() === "true",
    conf,
  };
}

/** What the options leave in doubt. */
export interface SparkReadUncertainties {
  /** The names of the columns, and so everything. */
  names: boolean;
  /** Which rows there are, and so every type and value. */
  rows: boolean;
  /** Whether a column, by its place in the file, has cells that an option changes. */
  cells(place: number): boolean;
  /** Whether it may be read as times in another way. */
  times(place: number, type: SparkType, inferred: boolean): boolean;
}

/** Whether an option that selects files makes Spark read those that the grid shows, with the same columns. */
function readsSameFiles(key: string, text: string | undefined, schema: FileSchema): boolean {
  if (key === "pathglobfilter") return text !== undefined && text === schema.quirks?.otherFiles?.dataFiles;
  const hasKeys = schema.joined?.keys.length || schema.columns.some((column) => "partitionValues" in column);
  return key === "recursivefilelookup" && text !== undefined && !hasKeys;
}

export function uncertaintiesOf(options: Options, file: KnownFile): SparkReadUncertainties {
  const { schema } = file;
  const patterns: string[] = [];
  const uncertainties = { names: false, rows: false, times: false };
  for (const [key, value] of options) {
    if (key === FORMAT || key === SCHEMA || key === "path" || LAYOUT.has(key)) continue;
    const text = shown(value);
    if (readsSameFiles(key, text, schema)) continue;
    const cells = Object.hasOwn(ABOUT_CELLS, key) ? ABOUT_CELLS[key] : undefined;
    if (ABOUT_TIMES.has(key)) uncertainties.times = true;
    else if (key === "comment" && text && schema.origin === "csv") {
      uncertainties.names ||= schema.columns[0]?.header?.startsWith(text) ?? false;
      uncertainties.rows ||= mayHold(file, 0, `${literally(text)}.*`);
    } else if (!MODELLED.has(key) && !cells && !KEEP_NAMES.has(key)) uncertainties.names = true;
    else if (text === undefined || KEEP_NAMES.has(key)) uncertainties.rows = true;
    else if (cells && schema.origin === "csv") patterns.push(cells(text));
  }
  return {
    names: uncertainties.names,
    rows: uncertainties.rows || uncertainties.names,
    cells: (place) => patterns.length > 0 && mayHold(file, place, patterns.join("|")),
    times: (place, { kind }, inferred) => {
      if (!uncertainties.times || schema.origin === "parquet") return false;
      if (kind !== "string") return kind === "date" || kind.startsWith("timestamp");
      // One cell with no digit keeps the column text.
      return inferred && (schema.origin !== "csv" || !holdsWords(file, place));
    },
  };
}

function holdsWords(file: KnownFile, column: number): boolean {
  const where = { is: "matching", pattern: String.raw`\D{5,}` } as const;
  return file.facts({ ask: "exists", of: { column, steps: [], where } })?.value === true;
}
