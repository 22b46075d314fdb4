import type { CellClass, ExcelColumn, ExcelSchema } from "../../schema/frame-schema";
import {
  defaultTextType,
  objectOf,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  PANDAS_INT64,
  type PandasType,
  type PythonType,
} from "../../schema/pandas-type";
import { UNKNOWN } from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import { sendAs } from "../code/column-fixes";
import type { PandasColumn, PandasInput } from "../conversion";
import { named, Values } from "../facts/values";
import type { FindingDraft } from "../rule";
import { readFails } from "../rules/read-fails";
import { typeChanged } from "../rules/type-changed";
import { valueReplaced } from "../rules/value-replaced";
import { keepAsText, markerFindings, withMarkers } from "./csv-in-pandas";
import { asNumbers, READ_EXCEL, type SheetColumn } from "./excel-numbers";
import { PANDAS_DOUBLE } from "./patterns";
import { gathered, type Read, type ReadContext, seemsAll } from "./reading";

/** What `pd.read_excel` makes of a sheet. It gets each cell from openpyxl, and then infers types much as for CSV. */

const BOOLEAN_WORDS = "True|TRUE|true|False|FALSE|false";
/** The characters that Excel stores as an escape. */
const ESCAPED = String.raw`[\x00-\x08\x0b-\x1f]`;
const NUMERIC: CellClass[] = ["int", "float", "bool", "str"];

const STRICT = `${READ_EXCEL} finds no sheets in a Strict Open XML workbook. Save it as an Excel Workbook (.xlsx).`;

function unknown(values: Values, drafts: FindingDraft[] = []): Read<PandasColumn> {
  return { type: UNKNOWN, values, unknownValues: true, drafts };
}

function plain(type: PandasType, values: Values, drafts: FindingDraft[] = []): Read<PandasColumn> {
  return { type, values, marker: "NaN", drafts };
}

function pythonType(kind: CellClass): PythonType {
  return kind === "datetime" ? { kind, zone: null } : { kind };
}

function escapesKept(text: Values): FindingDraft[] {
  const change = {
    what: `has characters that ${READ_EXCEL} leaves as Excel stores them, such as _x000D_ for a carriage return`,
    after: (value: string | null) =>
      (value ?? "").replace(
        new RegExp(ESCAPED, "g"),
        (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
      ),
  };
  const restore = 're.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), str(cell))';
  const fix = sendAs(
    text,
    { kind: "string" },
    (series) => `${series}.map(lambda cell: ${restore}, na_action="ignore")`,
  );
  const hits = text.matching(`.*${ESCAPED}.*`);
  // Some programs escape ordinary characters too, and no test can find those cells.
  if (hits.any() === false) return valueReplaced(text, text.present(), { ...change, unsure: true }, fix);
  return valueReplaced(text, hits, change, fix);
}

/** openpyxl does not know the date formats that are built into East Asian and Thai Excel. */
function datesAsNumbers(column: ExcelColumn, values: Values, { from1904 }: ExcelSchema): Read<PandasColumn> {
  const isAll = column.unrecognizedDates === "all" && column.classes.join() === "datetime";
  const change = {
    what: `has a date format that ${READ_EXCEL} does not recognise, so its dates become Excel's day numbers`,
    after: () => "a number",
    unsure: !isAll,
  };
  const origin = from1904 ? "1904-01-01" : "1899-12-30";
  const toDates = (series: string): string => `pd.to_datetime(${series}, unit="D", origin="${origin}").dt.round("ms")`;
  const fix = isAll ? sendAs(values, { kind: "timestamp" }, toDates) : null;
  const drafts = valueReplaced(values, values.present(), change, fix);
  if (!isAll) return unknown(values, drafts);
  const isWhole = column.type.kind === "date" && !values.missing().any();
  return plain(isWhole ? PANDAS_INT64 : PANDAS_FLOAT64, values.unreadable(), drafts);
}

/** A column whose cells are all of one class that is not a number. */
function ofOneClass(kind: CellClass, values: Values, pandas: 2 | 3): Read<PandasColumn> {
  const unit = pandas === 3 ? "us" : "ns";
  if (kind === "str") return plain(defaultTextType(pandas), values);
  const overflows = (): boolean => pandas === 2 && values.outside(integerBounds(64)).exist() === true;
  if (kind === "datetime" && !overflows()) return plain({ kind, unit, zone: null }, values);
  if (kind === "timedelta" && !overflows()) return plain({ kind, unit }, values);
  return plain(objectOf(pythonType(kind)), values);
}

function inferType(column: SheetColumn, reading: ReadContext): Read<PandasColumn> {
  const { values, classes, text } = column;
  const { pandas } = reading.profile;
  const nullable = reading.options.dtypeBackend !== undefined;
  const [first, second] = classes;
  if (first === undefined)
    return plain(values.all().any() === false ? objectOf() : PANDAS_FLOAT64, values.unreadable());
  if (first === "bool" && !second && (nullable || !values.missing().any())) return plain(PANDAS_BOOL, values);
  if (classes.every((kind) => NUMERIC.includes(kind)) && (!text || seemsAll(text, PANDAS_DOUBLE)))
    return asNumbers(column, reading);
  // pandas 3 leaves the words alone if a real boolean comes before them.
  const mayBeWords = classes.every((kind) => kind === "str" || (kind === "bool" && (pandas === 2 || first === "str")));
  if (text && mayBeWords && seemsAll(text, BOOLEAN_WORDS)) {
    const message = `${named(values)} has text that ${READ_EXCEL} converts to booleans.`;
    const type = values.missing().any() ? objectOf({ kind: "bool" }) : PANDAS_BOOL;
    return plain(type, values.unreadable(), typeChanged(values, message, keepAsText(values), true));
  }
  const read = second
    ? plain(objectOf(...classes.map(pythonType)), values)
    : ofOneClass(first, values.instances(first), pandas);
  // With `dtype_backend`, some of these become strings, by rules that differ between versions.
  return nullable && read.type.kind !== "datetime" && classes.join() !== "str" ? unknown(values) : read;
}

function readColumn(schema: ExcelSchema, place: number, reading: ReadContext): Read<PandasColumn> {
  const { facts, options, profile } = reading;
  const column = schema.columns[place] as ExcelColumn;
  const raw = Values.ofColumn(facts, schema, place, options.names?.[place]).withClasses(column.classColumns);
  const hasText = column.classes.includes("str");
  const isText = hasText && column.classes.length === 1;
  const listed = options.naValues?.(raw.column, place) ?? [];
  const keepsEmpty = options.keepDefaultNa === false && !listed.includes("");
  // Empty text among other cells, and markers that pandas compares as numbers, are not modelled.
  if (keepsEmpty && (!isText || column.hasErrors) && raw.missing().any() !== false) return unknown(raw);
  if (!isText && listed.some((marker) => /\d/.test(marker) && !marker.includes("#"))) return unknown(raw);
  const values = hasText ? withMarkers(raw, options) : raw;
  if (options.textColumns?.includes(place))
    return { ...plain(defaultTextType(profile.pandas), values), ...(!isText && { unknownValues: true }) };
  if (column.unrecognizedDates) return datesAsNumbers(column, values, schema);
  const text = hasText ? values.instances("str") : undefined;
  const keepsText = text ? text.present().exist() : false;
  if (keepsText === undefined) return plain(UNKNOWN, values);
  const classes = column.classes.filter((kind) => kind !== "str" || keepsText);
  const read = inferType({ values, classes, text: keepsText ? text : undefined }, reading);
  return text && column.hasEscapes ? { ...read, drafts: [...read.drafts, ...escapesKept(values)] } : read;
}

export function readExcelInPandas(schema: ExcelSchema, reading: ReadContext): PandasInput {
  const columns = schema.columns.map((_, place) => readColumn(schema, place, reading));
  const markers = reading.options.keepDefaultNa === false ? [] : markerFindings(columns, schema, reading, READ_EXCEL);
  return { ...gathered(columns, schema.strict ? readFails(null, STRICT, null) : [], markers), index: [] };
}
