import { Facts } from "../../forecast/facts/facts";
import type { ReadOptions } from "../../forecast/read/reading";
import { readInPandas } from "../../forecast/read/standalone";
import type { Finding } from "../../forecast/report";
import { once } from "../../once";
import type { FileSchema } from "../../schema/frame-schema";
import type { PandasType } from "../../schema/pandas-type";
import { isText } from "../../schema/pandas-type";
import type { Call } from "../core/context";
import type { KnownFile } from "../core/host";
import { labelOf } from "../core/labels";
import { fewer, type Lineage, limited, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { isAbsent, itemsOf, list, numberOf, textOf, textsOf, UNKNOWN } from "../core/values";
import { changesRows, openData, reportRead, rowsIn, uncertainLineage } from "../data-files";
import { readAgain } from "../edits/later-steps";
import { pandasReadWriter } from "../edits/reads";
import { markChunk } from "../frame-marks";
import { noteRead } from "../rules/read-through-pandas";
import { cast, parseTimes } from "./casts";
import { dtypeOf, UNKNOWN_TYPE } from "./dtypes";
import { matchesLabels, readsOneSheet, sheetChoicesOf, withColumnPositions } from "./excel-options";
import { PandasFrame } from "./frame";
import {
  asWritten,
  dialectOf,
  forColumn,
  keepsNames,
  PATH_KEYWORDS,
  type PandasFormat,
  readOptionsOf,
  uncertaintiesOf,
} from "./read-options";
import { flag } from "./row-methods";
import { type FrameColumn, field, newTable, type PandasTable, someRows, unknownTable, untyped } from "./table";

/** `pd.read_csv` and its kin. */

/** What is lost in reading text as numbers, whichever numeric dtype is asked for. */
const WHATEVER_THE_DTYPE = /^(?:leading-zeros-lost|text-read-as-missing)$/;

/** Whether a list of names or places picks a column. Undefined where the list is not wholly known. */
function picks(given: Value, name: string, place: number): boolean | undefined {
  const labels = itemsOf(given) ?? [given];
  if (labels.some((label) => labelOf(label) === undefined)) return undefined;
  return labels.some((label) => (label.kind === "int" ? numberOf(label) === place : textOf(label) === name));
}

/** The dtype that is asked for a column: undefined for none, and unknown where that cannot be told. */
function askedType(call: Call, name: string, place: number): PandasType | undefined {
  const given = forColumn(call, "dtype", name, place);
  // In `pd.read_json` a bool turns inference on or off.
  return given && given.kind !== "bool" ? dtypeOf(given, call.context) : undefined;
}

/** pyarrow reads JSON only as lines, and only where each place holds one kind of value and no integer past 64 bits. */
function readableByArrow(schema: FileSchema): boolean {
  return (
    schema.origin === "json" && schema.lines && !/"kind":"(?:extension|decimal)"/.test(JSON.stringify(schema.columns))
  );
}

/** Whether an argument changes what pandas does with rows that are longer than the header, in a way that is not modelled. */
function handlesLongRows(call: Call): boolean {
  const index = call.get(-1, "index_col");
  const picksIndex = !isAbsent(index) && index?.kind !== "bool";
  return picksIndex || ["usecols", "on_bad_lines", "engine"].some((keyword) => !isAbsent(call.get(-1, keyword)));
}

function fromFile(
  given: Call,
  file: KnownFile,
  format: PandasFormat,
  names: string[] | undefined,
): PandasTable | undefined {
  const [call, certain] = [asWritten(given), !given.moreKeywords];
  if (names && names.length !== file.schema.columns.length) return undefined;
  if (file.schema.origin === "csv" && file.schema.longRows && handlesLongRows(call)) return undefined;
  const options = readOptionsOf(call, names);
  const read = (more: Pick<ReadOptions, "textColumns" | "integerColumns">): ReturnType<typeof readInPandas> =>
    readInPandas(file.schema, call.context.profile, new Facts(file.facts), { ...options, ...more });
  const inferred = read({});
  const labels = inferred.schema.columns.map(({ name }) => name);
  const asked = labels.map((name, place) => askedType(call, name, place));
  const placesOf = (test: (type: PandasType) => boolean): number[] =>
    asked.flatMap((type, place) => (type && test(type) ? place : []));
  // Categories are read as text in pandas 2, and as numbers in some releases of pandas 3.
  const categories = placesOf((type) => type.kind === "category");
  const textColumns = [
    ...placesOf((type) => isText(type) || type.kind === "object"),
    ...(call.context.profile.pandas === 2 ? categories : []),
  ];
  const integerColumns = placesOf((type) => type.kind === "int" && type.masked);
  const result = textColumns.length + integerColumns.length > 0 ? read({ textColumns, integerColumns }) : inferred;
  const uncertainties = uncertaintiesOf(given, format, file);
  const sheet = file.schema.origin === "excel" ? file.schema : undefined;
  // As objects or categories, a sheet's cells keep their own classes.
  const keepsClasses = (place: number): boolean =>
    sheet !== undefined &&
    (categories.includes(place) || (asked[place]?.kind === "object" && !isText(asked[place]))) &&
    sheet.columns[place]?.classes.join() !== "str";
  const doubtful = labels.map(
    (name, place) => uncertainties.column(name, result.places[place] ?? place) || keepsClasses(place),
  );
  const converter = (place: number): boolean => forColumn(call, "converters", labels[place] ?? "", place) !== undefined;

  const chosen = call.get(-1, "usecols", "columns");
  const limit = call.get(-1, "nrows");
  const rows = rowsIn(file);
  const whole = isAbsent(limit) || (rows.kind === "exact" && (numberOf(limit) ?? -1) >= rows.count);
  const replaced = once(() => readAgain(call.nameSite));
  const applies = ({ code, column }: Finding): boolean => {
    if (column === null) return true;
    const place = labels.indexOf(column);
    if (
      converter(place) ||
      replaced().has(column) ||
      (chosen && !isAbsent(chosen) && picks(chosen, column, place) === false)
    )
      return false;
    return asked[place] === undefined || asked[place].kind === "unknown" || WHATEVER_THE_DTYPE.test(code);
  };
  const isSure = ({ column }: Finding): boolean => {
    const place = labels.indexOf(column ?? "");
    const picked = column === null || !chosen || isAbsent(chosen) || picks(chosen, column, place) === true;
    if (call.context.profile.pandas === 3 && categories.includes(place)) return false;
    return whole && picked && !uncertainties.rows && !doubtful[place] && asked[place]?.kind !== "unknown";
  };
  const dtype = call.get(-1, "dtype");
  const write = pandasReadWriter({
    site: call.nameSite,
    names: new Map(labels.map((name, place) => [result.places[place] ?? place, name])),
    numbered: !names && (file.schema.origin === "csv" ? !file.schema.dialect.header : sheet?.sheet.header === false),
    oneDtype: dtype !== undefined && dtype.kind !== "dict" && dtype.kind !== "unknown",
    keywords: certain ? [...call.keywords.keys()] : undefined,
    readableAgain: readableByArrow(file.schema),
  });
  // A fix names a column as text, which a label such as 2024 does not match.
  const hasOtherLabels = sheet?.sheet.header && !sheet.sheet.hasTextLabels && !names;
  reportRead(call, result, {
    applies,
    isSure,
    lazy: call.keywords.has("chunksize"),
    write: hasOtherLabels ? () => undefined : write,
  });

  const irregular = result.findings.some(
    ({ certain, effect, code }) => certain && (effect === "fails" || code === "ragged-rows"),
  );
  if (irregular || result.findings.some(changesRows) || !keepsNames(given, format)) return undefined;
  const source = { facts: result.facts, path: file.path };
  const columns = result.schema.columns.map(({ name, type }, place) => {
    if (converter(place)) return field(name, { type: UNKNOWN_TYPE }, call.nameSite);
    const lineage: Lineage = doubtful[place]
      ? uncertainLineage(type, source, place)
      : { source, column: place, holds: "all" };
    return field(name, { type: doubtful[place] ? UNKNOWN_TYPE : type, lineage }, call.nameSite);
  });
  const index = result.schema.index.map((name) => field(name ?? "", { type: UNKNOWN_TYPE }, call.nameSite));
  return {
    ...newTable(columns, uncertainties.rows ? fewer(rows) : rows),
    index,
    labels: {
      counting:
        file.schema.origin === "csv" || sheet !== undefined || (file.schema.origin === "json" && file.schema.lines),
    },
  };
}

/** What the arguments alone say of a file that cannot be read. */
function fromArguments(call: Call, names: string[] | undefined): PandasTable {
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
function partly(table: PandasTable, limit: number | undefined): PandasTable {
  if (table.rows.kind === "exact" && limit !== undefined && limit >= table.rows.count) return table;
  const part = someRows(table, limit === undefined ? UNKNOWN_ROWS : limited(fewer(table.rows), limit));
  return { ...part, columns: part.columns.map((column) => (column.type.kind === "int" ? column : untyped(column))) };
}

function converted(column: FrameColumn, place: number, call: Call): FrameColumn {
  const { context } = call;
  const [dtype, dates] = [askedType(call, column.name, place), call.get(-1, "parse_dates")];
  const isDate = dates && dates.kind !== "bool" && !isAbsent(dates) && picks(dates, column.name, place);
  if (isDate === undefined && dates) return untyped(column);
  if (isDate) {
    // pandas leaves a column as text where one of its cells is no time.
    const formatted =
      call.keywords.has("date_format") || call.keywords.has("dayfirst") || call.keywords.has("dtype_backend");
    const times = formatted || !isText(column.type) ? undefined : parseTimes(column, false, context);
    return times?.lineage ? field(column.name, times, column.madeAt) : untyped(column);
  }
  return dtype ? field(column.name, cast(column, dtype, context), column.madeAt) : column;
}

function chosenColumns(table: PandasTable, call: Call, format: PandasFormat): PandasTable {
  const chosen = call.get(-1, "usecols", "columns");
  if (chosen === undefined || isAbsent(chosen)) return table;
  const columns =
    format === "csv" || format === "excel"
      ? table.columns.filter(({ name }, place) => picks(chosen, name, place))
      : (textsOf(chosen) ?? []).flatMap((name) => table.columns.find((column) => column.name === name) ?? []);
  return { ...table, columns, complete: table.complete && columns.length === itemsOf(chosen)?.length };
}

function withIndexColumns(table: PandasTable, call: Call): PandasTable {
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

export function reader(format: PandasFormat, delimiter = ","): (call: Call) => Value {
  return (call) => {
    const given = asWritten(call).get(-1, "names");
    const names = isAbsent(given) ? undefined : textsOf(given);
    const plain = call.positional.length <= (format === "csv" || format === "excel" ? 2 : 1);
    const understood = plain && keepsNames(call, format);
    const path = call.argument(0, ...PATH_KEYWORDS);
    const dialect = format === "csv" ? dialectOf(asWritten(call), delimiter) : undefined;
    const choices = format === "excel" ? sheetChoicesOf(asWritten(call)) : dialect;
    const opened =
      plain && (names || isAbsent(given)) && (choices || (format !== "csv" && format !== "excel"))
        ? openData(call, path?.value, choices)
        : undefined;
    const matches =
      opened?.schema.origin === format &&
      (opened.schema.origin !== "excel" || matchesLabels(asWritten(call), opened.schema)) &&
      (opened.schema.origin !== "json" || opened.schema.lines === flag(asWritten(call), "lines"));
    const file = matches ? opened : undefined;
    let table =
      (file && fromFile(call, file, format, names)) ?? (understood ? fromArguments(call, names) : unknownTable());
    const part = call.get(-1, "chunksize", "nrows");
    if (!isAbsent(part)) table = partly(table, numberOf(part));
    table = { ...table, columns: table.columns.map((column, place) => converted(column, place, call)) };
    const frame = new PandasFrame(withIndexColumns(chosenColumns(table, call, format), call));
    if (flag(call, "iterator") !== false && call.keywords.has("iterator")) return UNKNOWN;
    if (!isAbsent(call.keywords.get("chunksize")?.value)) return list([markChunk(frame)], false);
    // Spark has no reader for Excel to suggest.
    if (format !== "excel") noteRead(frame.table, { call, format, path, file, delimiter: dialect?.delimiter });
    return frame;
  };
}

export function readExcel(call: Call): Value {
  return readsOneSheet(asWritten(call)) ? reader("excel")(withColumnPositions(call)) : UNKNOWN;
}
