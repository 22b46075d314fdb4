import { literally } from "../../forecast/read/patterns";
import type { ReadOptions } from "../../forecast/read/reading";
import type { CsvDialect } from "../../schema/frame-schema";
import { Call } from "../core/context";
import type { KnownFile } from "../core/host";
import { labelOf } from "../core/labels";
import type { Value } from "../core/value";
import { entriesOf, int, isAbsent, itemsOf, numberOf, str, textOf, textsOf, UNKNOWN } from "../core/values";
import { mayHold } from "../data-files";
import { shown } from "../python/formatting";
import { flag } from "./row-methods";

/** What the arguments of `pd.read_csv` and the other readers mean, and how far each can be followed. */

export type PandasFormat = "csv" | "parquet" | "json" | "arrow" | "excel";

export const PATH_KEYWORDS = ["filepath_or_buffer", "path", "path_or_buf", "io"];
const COMMON = `${PATH_KEYWORDS.join(" ")} encoding compression storage_options chunksize nrows`;
/** The arguments that are modelled, or that change nothing. */
const MODELLED: Record<PandasFormat, string> = {
  csv:
    `${COMMON} sep delimiter header names usecols dtype parse_dates index_col skiprows quotechar low_memory float_precision ` +
    "na_values keep_default_na na_filter dtype_backend converters memory_map cache_dates date_format dayfirst on_bad_lines " +
    "thousands decimal true_values false_values skipinitialspace comment engine",
  parquet: `${COMMON} columns engine dtype_backend`,
  json: `${COMMON} lines dtype convert_dates precise_float engine`,
  arrow: `${COMMON} columns use_threads dtype_backend`,
  excel:
    "io sheet_name header names usecols dtype skiprows nrows index_col parse_dates converters engine storage_options " +
    "na_values keep_default_na na_filter dtype_backend thousands decimal true_values false_values",
};
/** The arguments that may change any dtype or value, and leave the names as they are. */
const KEEP_NAMES = "filters dtype_backend skipfooter encoding_errors keep_default_dates date_unit";
/** Arguments of `pd.read_csv` that change only some cells, with a pattern for those. */
const ABOUT_CELLS: Record<string, (texts: string[]) => string | undefined> = {
  thousands: ([mark = ""]) => String.raw`[\s+-]*\d[\d.,]*${literally(mark)}[\d.,${literally(mark)}]*\s*`,
  decimal: ([mark]) => (mark === "." ? undefined : String.raw`[\s+-]*[\d.,]*[.,][\d.,]*([eE][+-]?\d+)?\s*`),
  true_values: (texts) => texts.map(literally).join("|"),
  false_values: (texts) => texts.map(literally).join("|"),
  skipinitialspace: ([on]) => (on === "False" ? undefined : " .*"),
};

function among(words: string, keyword: string): boolean {
  return words.split(" ").includes(keyword);
}

/** The call without a `**` that cannot be read, which is enough to tell what is possible. */
export function asWritten(call: Call): Call {
  const { context, site, nameSite, positional, keywords, receiverSite, morePositional } = call;
  return new Call(context, site, nameSite, positional, keywords, receiverSite, morePositional);
}

/** Whether the names of the columns are those of the file and of the arguments that are modelled. */
export function keepsNames(call: Call, format: PandasFormat): boolean {
  const names = call.get(-1, "names");
  return (
    !call.moreKeywords &&
    numberOf(call.get(-1, "skiprows") ?? int(0)) !== undefined &&
    (isAbsent(names) || textsOf(names) !== undefined) &&
    [...call.keywords.keys()].every((keyword) => among(`${MODELLED[format]} ${KEEP_NAMES}`, keyword))
  );
}

export function dialectOf(call: Call, delimiterByDefault: string): Partial<CsvDialect> | undefined {
  const delimiter = textOf(call.get(1, "sep", "delimiter") ?? str(delimiterByDefault))?.replace("\\t", "\t");
  const quote = textOf(call.get(-1, "quotechar") ?? str('"'));
  const skipLines = numberOf(call.get(-1, "skiprows")) ?? 0;
  const given = call.get(-1, "header");
  const inferred = given === undefined || textOf(given) === "infer";
  const header = inferred
    ? isAbsent(call.get(-1, "names"))
    : given.kind === "none"
      ? false
      : numberOf(given) === 0 || undefined;
  if (delimiter?.length !== 1 || quote?.length !== 1 || header === undefined) return undefined;
  return { delimiter, quote, escape: quote, header, skipLines, decimal: "." };
}

/** An argument that is one value for all columns, or a dict by name or place. Unknown where it cannot be told. */
export function forColumn(call: Call, keyword: string, name: string, place: number): Value | undefined {
  const given = call.get(-1, keyword);
  if (given?.kind !== "dict") return isAbsent(given) ? undefined : given;
  const entries = entriesOf(given);
  if (!entries?.every(([key]) => labelOf(key) !== undefined)) return UNKNOWN;
  const entry =
    entries.find(([key]) => textOf(key) === name) ??
    entries.find(([key]) => key.kind === "int" && numberOf(key) === place);
  return entry?.[1];
}

/** One value or a list of them, as text. Undefined where one is not known. */
function textsIn(given: Value | undefined): string[] | undefined {
  const texts = isAbsent(given)
    ? []
    : (itemsOf(given) ?? [given ?? UNKNOWN]).map((item) => ("cell" in item ? undefined : shown(item)));
  return texts.every((text) => text !== undefined) ? texts : undefined;
}

function isArrowEngine(call: Call): boolean {
  return textOf(call.get(-1, "engine")) === "pyarrow" && textOf(call.get(-1, "dtype_backend")) !== undefined;
}

export function readOptionsOf(call: Call, names: string[] | undefined): ReadOptions {
  const filters = flag(call, "na_filter", -1, true) !== false;
  const backend = textOf(call.get(-1, "dtype_backend"));
  const isOff = (keyword: string): boolean => call.get(-1, keyword)?.kind === "bool" && flag(call, keyword) === false;
  return {
    has: (keyword) => !isAbsent(call.get(-1, keyword)) || (keyword === "compression" && call.keywords.has(keyword)),
    names,
    keepDefaultNa: filters && flag(call, "keep_default_na", -1, true) !== false,
    naValues: (name, place) => (filters && textsIn(forColumn(call, "na_values", name, place))) || [],
    dtypeBackend: backend === "numpy_nullable" || backend === "pyarrow" ? backend : undefined,
    exactFloats: textOf(call.get(-1, "float_precision")) === "round_trip" || flag(call, "precise_float") === true,
    inferDtypes: !isOff("dtype"),
    arrowEngine: isArrowEngine(call),
    convertDates: !isOff("convert_dates"),
  };
}

/** What the arguments leave in doubt. */
export interface PandasReadUncertainties {
  /** Which rows there are, and so every dtype and value. */
  rows: boolean;
  column(name: string, place: number): boolean;
}

export function uncertaintiesOf(call: Call, format: PandasFormat, file: KnownFile): PandasReadUncertainties {
  const places = file.schema.columns.map((_, place) => place);
  const patterns: string[] = [];
  let rows = !keepsNames(call, format);
  for (const [keyword, { value }] of call.keywords) {
    if (isAbsent(value)) continue;
    const texts = textsIn(value);
    const cells = Object.hasOwn(ABOUT_CELLS, keyword) ? ABOUT_CELLS[keyword] : undefined;
    if (format === "json" && among("engine dtype_backend", keyword)) rows ||= !isArrowEngine(call);
    else if (!among(MODELLED[format], keyword)) rows = true;
    else if (cells && texts) patterns.push(...[cells(texts) ?? []].flat());
    else if (keyword === "comment" && texts)
      rows ||= places.some((place) => mayHold(file, place, `.*${literally(texts.join(""))}.*`));
    else if (keyword === "on_bad_lines") rows ||= file.facts({ ask: "longRows" })?.value !== 0;
    else if (keyword === "engine" && format === "csv") rows ||= textOf(value) !== "c" && textOf(value) !== "python";
    else if (keyword === "engine" && format === "excel") rows ||= textOf(value) !== "openpyxl";
    else if (keyword === "convert_dates") rows ||= value.kind !== "bool" || !texts;
    else if (cells || among("keep_default_na na_filter dtype_backend comment", keyword)) rows ||= !texts;
  }
  return {
    rows,
    column: (name, place) =>
      rows ||
      textsIn(forColumn(call, "na_values", name, place)) === undefined ||
      forColumn(call, "dtype", name, place)?.kind === "unknown" ||
      (patterns.length > 0 && mayHold(file, place, patterns.join("|"))),
  };
}
