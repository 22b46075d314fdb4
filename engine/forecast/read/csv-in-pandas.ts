import type { CsvSchema, FileSchema } from "../../schema/frame-schema";
import {
  defaultTextType,
  isText,
  objectOf,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  PANDAS_INT64,
  type PandasType,
} from "../../schema/pandas-type";
import { pythonList } from "../../schema/quoting";
import { sparkInteger, UNKNOWN } from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import { BOOLEAN } from "../../values/text-patterns";
import { readAsText } from "../code/column-fixes";
import type { Fix } from "../code/fix";
import { pythonDict } from "../code/python";
import { integersAsFloats, type PandasColumn, type PandasInput } from "../conversion";
import { named, Values } from "../facts/values";
import type { FindingDraft } from "../rule";
import { floatPrecisionLost } from "../rules/float-precision-lost";
import { integerPrecisionLost } from "../rules/integer-precision-lost";
import { leadingZerosLost } from "../rules/leading-zeros-lost";
import { raggedRows } from "../rules/ragged-rows";
import { textReadAsMissing } from "../rules/text-read-as-missing";
import { typeChanged } from "../rules/type-changed";
import { valueReplaced } from "../rules/value-replaced";
import { LONG_NUMBER, literally, MOST_MARKERS, PANDAS_DOUBLE, PANDAS_INTEGER, PANDAS_MISSING } from "./patterns";
import {
  emptyTextLost,
  fitsBits,
  gathered,
  integerExtent,
  type Read,
  type ReadContext,
  type ReadOptions,
  seemsAll,
} from "./reading";

/** pandas names an empty header `Unnamed: N`, and adds `.1`, `.2` and so on to duplicates. */
export function pandasCsvNames(schema: CsvSchema): string[] {
  const taken = new Set(schema.columns.map(({ header }) => header));
  const seen = new Set<string>();
  return schema.columns.map(({ header }, index) => {
    if (!header) return header === null ? String(index) : `Unnamed: ${index}`;
    let name = header;
    for (let suffix = 1; seen.has(name) || (name !== header && taken.has(name)); suffix++) name = `${header}.${suffix}`;
    seen.add(name);
    return name;
  });
}

/** `low_memory` infers types for this many rows at a time. */
function chunkRows(columns: number): number {
  let rows = 1;
  while (rows * 2 < Math.floor(2 ** 20 / columns)) rows *= 2;
  return rows;
}

/** Without Arrow, the missing values among that text would become the text "nan". */
export function keepAsText(text: Values): Fix {
  return { ...readAsText(text), ...(text.missing().any() !== false && { needsArrow: true }) };
}

/** If some values fit only `uint64` and others do not fit it, pandas returns every cell as unparsed text. */
function asStoredText(text: Values, pandas: 2 | 3): Read<PandasColumn> {
  const values = text.withNullAsText();
  const change = {
    what: "has integers above 2^63, so pd.read_csv reads its empty fields as text, not as missing values",
    after: () => '""',
  };
  const drafts = valueReplaced(text, text.withMissingText("").missing(), change, keepAsText(text));
  return { type: defaultTextType(pandas), values, marker: "NaN", drafts };
}

function asIntegers(text: Values, pandas: 2 | 3, nullable: boolean): Read<PandasColumn> {
  const values = text.parsedAs("integer");
  const extent = integerExtent(values) ?? [0n, 0n];
  const nulls = text.missing().any();
  const zeros = leadingZerosLost(text, "pd.read_csv", keepAsText(text));
  if (nullable && fitsBits(extent, 64))
    return { type: { kind: "int", bits: 64, signed: true, masked: true }, values, drafts: zeros };
  if (fitsBits(extent, 64)) {
    const fix = (): Fix => ({
      readAsIntegers: [text.source],
      edits: [{ at: text, type: sparkInteger(64) }],
      needsArrow: true,
    });
    const floats = integersAsFloats(
      values,
      nulls,
      `A missing value makes pd.read_csv read ${named(text)} as float64`,
      true,
      fix,
    );
    const least = String(integerBounds(64)[0]);
    const change = {
      what: "contains the smallest 64-bit integer, which pd.read_csv treats as a missing value",
      after: () => "null",
    };
    const mistaken =
      nulls && pandas === 2 && String(extent[0]) === least
        ? valueReplaced(values, values.within([[least, least]]), change, keepAsText(text))
        : [];
    return { type: nulls ? PANDAS_FLOAT64 : PANDAS_INT64, values, drafts: [...zeros, ...mistaken, ...floats] };
  }
  if (fitsBits(extent, 64, false) && !nulls)
    return { type: { kind: "int", bits: 64, signed: false, masked: false }, values, drafts: zeros };
  if (extent[1] >= 2n ** 63n && extent[1] < 2n ** 64n) return asStoredText(text, pandas);
  return pandas === 3
    ? { type: objectOf({ kind: "int" }), values, marker: "NaN", drafts: zeros }
    : { type: defaultTextType(pandas), values: text, marker: "NaN", drafts: [] };
}

function asFloats(text: Values, quickParser: boolean): Read<PandasColumn> {
  const cause = `pd.read_csv reads ${named(text)} as float64`;
  const parser = { call: "pd.read_csv", suspects: text.matching(LONG_NUMBER) };
  return {
    type: PANDAS_FLOAT64,
    values: text.parsedAs("double"),
    drafts: [
      ...leadingZerosLost(text, "pd.read_csv", keepAsText(text)),
      ...integerPrecisionLost(text.parsedAs("integer"), { cause, given: true, fix: keepAsText(text) }),
      ...(quickParser ? floatPrecisionLost(text, { readOptions: { float_precision: '"round_trip"' } }, parser) : []),
    ],
  };
}

/** A text column. It has mixed numbers and text if the first text comes after a whole chunk of numbers. */
function asText(text: Values, columns: number, { profile }: ReadContext): Read<PandasColumn> {
  const late = (text.notMatching(PANDAS_DOUBLE).firstRow() ?? 0) >= chunkRows(columns);
  const mixed = late && (text.present().firstRow() ?? 0) < chunkRows(columns);
  if (!mixed) return { type: defaultTextType(profile.pandas), values: text, marker: "NaN", drafts: [] };
  const message = `pd.read_csv reads the early rows of ${named(text)} as numbers and the later ones as text.`;
  return {
    type: objectOf({ kind: "int" }, { kind: "str" }),
    values: text,
    marker: "NaN",
    drafts: typeChanged(text, message, keepAsText(text), true),
  };
}

/** What `na_values` lists for a column, as a pattern. pandas takes -1 and -1.0 for the same marker. */
function listedMarkers({ column, source }: Values, options: ReadOptions): string[] {
  return (options.naValues?.(column, source) ?? []).map((marker) => {
    const whole = /^(-?\d+)(?:\.0+)?$/.exec(marker)?.[1];
    return whole === undefined ? literally(marker) : String.raw`${whole}(\.0+)?`;
  });
}

export function withMarkers(raw: Values, options: ReadOptions): Values {
  const markers = [...listedMarkers(raw, options), ...(options.keepDefaultNa === false ? [] : ["", PANDAS_MISSING])];
  if (markers.length === 0) return raw.withNullAsText();
  return markers.includes("") ? raw.withMissingText(markers.join("|")) : raw.withOnlyMissingText(markers.join("|"));
}

function inferColumn(raw: Values, columns: number, reading: ReadContext): Read<PandasColumn> {
  const { options } = reading;
  const text = withMarkers(raw, options);
  const { pandas } = reading.profile;
  const plain = (type: PandasType): Read<PandasColumn> => ({ type, values: text, marker: "NaN", drafts: [] });
  if (options.textColumns?.includes(raw.source)) return plain(defaultTextType(pandas));
  const present = text.present().exist();
  if (present === undefined) return plain(UNKNOWN);
  if (!present)
    return raw.all().any() === false
      ? plain(objectOf())
      : { ...plain(PANDAS_FLOAT64), values: text.parsedAs("double") };
  const nullable = options.dtypeBackend !== undefined || options.integerColumns?.includes(raw.source) === true;
  if (seemsAll(text, PANDAS_INTEGER)) return asIntegers(text, pandas, nullable);
  if (seemsAll(text, PANDAS_DOUBLE)) return asFloats(text, pandas === 2 && !options.exactFloats);
  if (seemsAll(text, BOOLEAN)) return plain(text.missing().any() ? objectOf({ kind: "bool" }) : PANDAS_BOOL);
  return asText(text, columns, reading);
}

/** Markers such as NA in columns of text. The fix keeps them as missing in every other column that has any. */
export function markerFindings(
  columns: PandasColumn[],
  schema: FileSchema,
  { facts, options }: ReadContext,
  reader = "pd.read_csv",
): FindingDraft[] {
  // A marker that the user lists is meant to be missing.
  const rawOf = ({ values }: PandasColumn): Values => {
    const raw = Values.ofColumn(facts, schema, values.source, values.column);
    const listed = listedMarkers(raw, options);
    return listed.length > 0 ? raw.withMissingText(listed.join("|")) : raw;
  };
  const isText = ({ type }: PandasColumn): boolean =>
    type.kind === "str" || (type.kind === "object" && type.holds?.some(({ kind }) => kind === "str") === true);
  const marked = columns.filter(
    (column) =>
      isText(column) &&
      column.values.missing().any() !== false &&
      rawOf(column).matching(PANDAS_MISSING).any() !== false,
  );
  if (marked.length === 0) return [];
  const missing = columns.map((column): [string, string[]] => {
    const found = isText(column) ? [] : (rawOf(column).matching(PANDAS_MISSING).tally(MOST_MARKERS)?.value ?? []);
    const { column: name, source } = column.values;
    return [
      name,
      [...new Set(["", ...(options.naValues?.(name, source) ?? []), ...found.map(([marker]) => marker).sort()])],
    ];
  });
  const alike = missing.every(([, markers]) => markers.length === 1);
  const na_values = alike ? '[""]' : pythonDict(missing.map(([name, markers]) => [name, pythonList(markers)]));
  const fix = { readOptions: { keep_default_na: "False", na_values } };
  return marked.flatMap((column) => textReadAsMissing(rawOf(column), PANDAS_MISSING, fix, reader));
}

/** With `decimal=","`, a number with a point is text. */
function withPointsAsText(column: Read<PandasColumn>, raw: Values, { profile }: ReadContext): Read<PandasColumn> {
  const points = raw.matching(String.raw`.*\..*`);
  if (column.type.kind !== "float" || !points.exist()) return column;
  const message = `With decimal=",", pd.read_csv reads the numbers with a point in ${named(raw)} as text.`;
  const values = withMarkers(raw, {});
  return {
    type: defaultTextType(profile.pandas),
    values,
    marker: "NaN",
    drafts: typeChanged(values, message, null, true),
  };
}

/** If the first row is longer than the header, pandas makes its first fields the index. This is how many. */
function indexWidth({ longRows }: CsvSchema, { has }: ReadOptions): number {
  return longRows && !has?.("index_col") ? Math.max(longRows.firstRowWidth - longRows.headerWidth, 0) : 0;
}

export function readCsvInPandas(schema: CsvSchema, reading: ReadContext): PandasInput {
  const { facts, options } = reading;
  const stored = schema.columns.length - (schema.joined?.keys.length ?? 0);
  const shift = indexWidth(schema, options);
  const width = options.names ? stored : (schema.longRows?.headerWidth ?? stored);
  const columns = pandasCsvNames(schema).flatMap((name, index): Read<PandasColumn> | [] => {
    if (index >= width && index < stored) return [];
    const source = index < stored ? index + shift : index;
    const hasCells = index >= stored || source < stored;
    const raw = Values.ofColumn(facts, schema, hasCells ? source : index, options.names?.[index] ?? name);
    if (!hasCells) {
      if (schema.longRows?.hasValues) return { type: UNKNOWN, values: raw, unknownValues: true, drafts: [] };
      return { type: PANDAS_FLOAT64, values: raw.withMissingText(".*").parsedAs("double"), drafts: [] };
    }
    const column = inferColumn(raw, schema.columns.length, reading);
    if (isText(column.type) && options.keepDefaultNa !== false)
      column.drafts.push(...emptyTextLost(raw, "pd.read_csv"));
    const keepsPoints = schema.dialect.decimal === "," && !schema.columns[source]?.decimalComma;
    return keepsPoints ? withPointsAsText(column, raw, reading) : column;
  });
  const markers = options.keepDefaultNa === false ? [] : markerFindings(columns, schema, reading);
  const long = facts.get({ ask: "longRows" });
  const handled = options.has?.("index_col") && schema.longRows?.firstRowWidth === schema.longRows?.widest;
  const ragged = handled ? [] : raggedRows(long, schema.longRows, stored, "spark");
  return { ...gathered(columns, markers, ragged), index: [], ...(shift > 0 && stored === width && { shifted: true }) };
}
