import { Facts } from "../../forecast/facts/facts";
import { readInPandas } from "../../forecast/read/standalone";
import type { CsvDialect } from "../../schema/frame-schema";
import type { Call } from "../core/context";
import { fewer, limited, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { entriesOf, int, isAbsent, itemsOf, list, numberOf, str, textOf, textsOf, UNKNOWN } from "../core/values";
import { markChunk, markRead } from "../crossings/advice";
import type { DataFile } from "../host";
import { openData, reportRead, rowsIn } from "../session/files";
import { cast, parseTimes } from "./casts";
import { dtypeOf, isText, UNKNOWN_TYPE } from "./dtypes";
import { PandasFrame } from "./frame";
import { labelOf } from "./names";
import { flag } from "./row-methods";
import { type Field, field, newTable, someRows, type Table, unknownTable, untyped } from "./table";

/** `pd.read_csv` and its kin. */

export type Format = "csv" | "parquet" | "json" | "arrow";

const PATH_KEYWORDS = ["filepath_or_buffer", "path", "path_or_buf"];
const COMMON = `${PATH_KEYWORDS.join(" ")} encoding compression storage_options chunksize nrows`;
/** The arguments that are modelled, or that change nothing. */
const UNDERSTOOD: Record<Format, string> = {
  csv: `${COMMON} sep delimiter header names usecols dtype parse_dates index_col skiprows quotechar low_memory float_precision`,
  parquet: `${COMMON} columns engine`,
  json: `${COMMON} lines`,
  arrow: `${COMMON} columns use_threads`,
};
/** The arguments that leave the names as they are, though they may change dtypes and values. */
const RETYPING =
  "na_values keep_default_na na_filter converters thousands decimal dtype_backend true_values false_values date_format dayfirst on_bad_lines filters convert_dates";

function dialectOf(call: Call, delimiterByDefault: string): Partial<CsvDialect> | undefined {
  const delimiter = textOf(call.get(1, "sep", "delimiter") ?? str(delimiterByDefault))?.replace("\\t", "\t");
  const quote = textOf(call.get(-1, "quotechar") ?? str('"'));
  const skipLines = numberOf(call.get(-1, "skiprows") ?? int(0));
  const given = call.get(-1, "header");
  const inferred = given === undefined || textOf(given) === "infer";
  const header = inferred
    ? isAbsent(call.get(-1, "names"))
    : given.kind === "none"
      ? false
      : numberOf(given) === 0 || undefined;
  if (delimiter?.length !== 1 || quote?.length !== 1 || skipLines === undefined || header === undefined)
    return undefined;
  return { delimiter, quote, escape: quote, header, skipLines, decimal: "." };
}

/** Whether a list of names or places picks a column. Undefined where the list is not wholly known. */
function picks(given: Value, name: string, place: number): boolean | undefined {
  const labels = itemsOf(given) ?? [given];
  if (labels.some((label) => labelOf(label) === undefined)) return undefined;
  return labels.some((label) => (label.kind === "int" ? numberOf(label) === place : textOf(label) === name));
}

/** The dtype argument for one column: undefined for none, and unknown where that cannot be told. */
function askedDtype(call: Call, name: string): Value | undefined {
  const given = call.get(-1, "dtype");
  if (given?.kind !== "dict") return isAbsent(given) ? undefined : given;
  const entries = entriesOf(given);
  return entries?.every(([key]) => textOf(key) !== undefined)
    ? entries.find(([key]) => textOf(key) === name)?.[1]
    : UNKNOWN;
}

function fromFile(call: Call, file: DataFile, names: string[] | undefined, retyped: boolean): Table | undefined {
  const { context } = call;
  const read = (textColumns: number[]): ReturnType<typeof readInPandas> =>
    readInPandas(file.schema, context.profile, new Facts(file.facts), { textColumns });
  const inferred = read([]);
  if (names && names.length !== inferred.schema.columns.length) return undefined;
  const nameAt = (place: number): string => names?.[place] ?? inferred.schema.columns[place]?.name ?? "";
  const asText = inferred.schema.columns.flatMap((_, place) => {
    const dtype = askedDtype(call, nameAt(place));
    const type = dtype && dtypeOf(dtype, context);
    return type && (isText(type) || type.kind === "object") ? place : [];
  });
  const result = asText.length > 0 ? read(asText) : inferred;
  const source = { facts: result.facts, path: file.path };
  const columns = result.schema.columns.map(({ type }, place) =>
    field(
      nameAt(place),
      retyped ? { type: UNKNOWN_TYPE } : { type, lineage: { source, column: place, holds: "all" } },
      call.nameSite,
    ),
  );
  const chosen = call.get(-1, "usecols", "columns");
  const keeps = (name: string): boolean => {
    const place = result.schema.columns.findIndex((column) => column.name === name);
    return (
      askedDtype(call, nameAt(place)) === undefined &&
      (!chosen || isAbsent(chosen) || picks(chosen, nameAt(place), place) === true)
    );
  };
  const relabelled = !isAbsent(call.get(-1, "names")) || call.get(-1, "header")?.kind === "none";
  if (!retyped && !call.keywords.has("nrows"))
    reportRead(call, result, keeps, { lazy: call.keywords.has("chunksize"), takesOptions: true, relabelled });
  const index = result.schema.index.map((name) => field(name ?? "", { type: UNKNOWN_TYPE }, call.nameSite));
  const irregular = result.findings.some(
    ({ certain, effect, code }) => certain && (effect === "fails" || code === "ragged-rows"),
  );
  if (irregular) return undefined;
  return {
    ...newTable(columns, retyped ? fewer(rowsIn(file)) : rowsIn(file)),
    index,
    labels: { counting: file.schema.origin === "csv" },
  };
}

/** What the arguments alone say of a file that cannot be read. */
function fromArguments(call: Call, names: string[] | undefined): Table {
  const known = names ?? textsOf(call.get(-1, "usecols", "columns"));
  const mentioned = known ?? textsOf(call.get(-1, "parse_dates")) ?? [];
  const columns = mentioned.map((name) => field(name, { type: UNKNOWN_TYPE }, call.nameSite));
  // `usecols` leaves the columns in the file's order.
  const table = newTable(
    columns,
    UNKNOWN_ROWS,
    known !== undefined && (names !== undefined || !call.keywords.has("usecols")),
  );
  return call.keywords.has("columns") || known === undefined ? { ...table, index: undefined, labels: {} } : table;
}

/** Only some rows are read, and they may allow a narrower dtype than the whole file does. */
function partly(table: Table, limit: number | undefined): Table {
  if (table.rows.kind === "exact" && limit !== undefined && limit >= table.rows.count) return table;
  const part = someRows(table, limit === undefined ? UNKNOWN_ROWS : limited(fewer(table.rows), limit));
  return { ...part, columns: part.columns.map((column) => (column.type.kind === "int" ? column : untyped(column))) };
}

function converted(column: Field, place: number, call: Call, retyped: boolean): Field {
  const { context } = call;
  const [dtype, dates] = [askedDtype(call, column.name), call.get(-1, "parse_dates")];
  const isDate = dates && dates.kind !== "bool" && !isAbsent(dates) && picks(dates, column.name, place);
  if (isDate === undefined && dates) return untyped(column);
  if (isDate) {
    // pandas leaves a column as text where one of its cells is no time.
    const times = retyped || !isText(column.type) ? undefined : parseTimes(column, false, context);
    return times?.lineage ? field(column.name, times, column.madeAt) : untyped(column);
  }
  return dtype ? field(column.name, cast(column, dtypeOf(dtype, context), context), column.madeAt) : column;
}

function chosenColumns(table: Table, call: Call, format: Format): Table {
  const chosen = call.get(-1, "usecols", "columns");
  if (chosen === undefined || isAbsent(chosen)) return table;
  const columns =
    format === "csv"
      ? table.columns.filter(({ name }, place) => picks(chosen, name, place))
      : (textsOf(chosen) ?? []).flatMap((name) => table.columns.find((column) => column.name === name) ?? []);
  return { ...table, columns, complete: table.complete && columns.length === itemsOf(chosen)?.length };
}

function withIndexColumns(table: Table, call: Call): Table {
  const given = call.get(-1, "index_col");
  if (given === undefined || isAbsent(given) || given.kind === "bool") return table;
  const index = table.columns.filter(({ name }, place) => picks(given, name, place));
  if (!table.complete || index.length === 0) return { ...unknownTable(), rows: table.rows };
  const levels = index.map((level) => ({
    ...(level.type.kind === "int" || level.type.kind === "float" || !call.keywords.has("parse_dates")
      ? level
      : untyped(level)),
    name: level.name.startsWith("Unnamed: ") ? "" : level.name,
  }));
  return { ...table, columns: table.columns.filter((column) => !index.includes(column)), index: levels, labels: {} };
}

export function reader(format: Format, delimiter = ","): (call: Call) => Value {
  return (call) => {
    const keywords = [...call.keywords.keys()];
    const among = (words: string) => (keyword: string) => words.split(" ").includes(keyword);
    const retyped = keywords.some(among(RETYPING));
    const given = call.get(-1, "names");
    const names = isAbsent(given) ? undefined : textsOf(given);
    const understood =
      !call.moreKeywords &&
      call.positional.length <= (format === "csv" ? 2 : 1) &&
      (names || isAbsent(given)) &&
      keywords.every(among(`${UNDERSTOOD[format]} ${RETYPING}`));
    const path = call.argument(0, ...PATH_KEYWORDS);
    const dialect = format === "csv" ? dialectOf(call, delimiter) : undefined;
    const opened = understood && (dialect || format !== "csv") ? openData(call, path?.value, dialect) : undefined;
    const matches =
      opened?.schema.origin === format &&
      (opened.schema.origin !== "json" || opened.schema.lines === flag(call, "lines"));
    const file = matches ? opened : undefined;
    let table =
      (file && fromFile(call, file, names, retyped)) ?? (understood ? fromArguments(call, names) : unknownTable());
    const part = call.get(-1, "chunksize", "nrows");
    if (!isAbsent(part)) table = partly(table, numberOf(part));
    table = { ...table, columns: table.columns.map((column, place) => converted(column, place, call, retyped)) };
    const frame = new PandasFrame(withIndexColumns(chosenColumns(table, call, format), call));
    if (flag(call, "iterator") !== false && call.keywords.has("iterator")) return UNKNOWN;
    if (!isAbsent(call.keywords.get("chunksize")?.value)) return list([markChunk(frame)], false);
    return markRead(frame, { call, format, path, file, delimiter: dialect?.delimiter });
  };
}
