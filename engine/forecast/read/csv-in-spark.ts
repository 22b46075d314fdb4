import type { CsvColumn, CsvSchema } from "../../schema/frame-schema";
import { pythonList, pythonString } from "../../schema/quoting";
import { formatSparkType, isSparkInteger, SPARK_INTEGER_BITS, type SparkType, UNKNOWN } from "../../schema/spark-type";
import { formatFloat } from "../../values/numbers";
import { BOOLEAN, DECIMAL, INTEGER_38, ISO_DATE, ISO_INSTANT } from "../../values/text-patterns";
import { readAsText } from "../code/column-fixes";
import type { ConversionInput, SparkColumn } from "../conversion";
import { named, Values } from "../facts/values";
import type { Profile } from "../profile";
import type { FindingDraft } from "../rule";
import { integerPrecisionLost } from "../rules/integer-precision-lost";
import { leadingZerosLost } from "../rules/leading-zeros-lost";
import { nanosecondsLost } from "../rules/nanoseconds-lost";
import { numbersReadAsText } from "../rules/numbers-read-as-text";
import { quotesGarbled } from "../rules/quotes-garbled";
import { raggedRows } from "../rules/ragged-rows";
import { skippedHour } from "../rules/skipped-hour";
import { valueReplaced } from "../rules/value-replaced";
import { zoneDropped } from "../rules/zone-dropped";
import {
  FINER_THAN_MICROSECONDS,
  literally,
  MOST_MARKERS,
  PANDAS_MISSING,
  SPARK_DOUBLE,
  SPARK_SUFFIXED,
  SPARK_TIME_ALONE,
  SPARK_TIMESTAMP,
  SPARK_YEAR_MONTH,
  textOfFormat,
} from "./patterns";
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

type TextColumn = Read<SparkColumn>;

/** Spark adds the column's position to an empty name, and to names that are duplicates when case is ignored. */
export function sparkCsvNames(schema: CsvSchema): string[] {
  const counts = new Map<string, number>();
  for (const { header } of schema.columns)
    counts.set(header?.toLowerCase() ?? "", (counts.get(header?.toLowerCase() ?? "") ?? 0) + 1);
  return schema.columns.map(({ header }, index) => {
    if (!header) return `_c${index}`;
    return (counts.get(header.toLowerCase()) ?? 0) > 1 ? `${header}${index}` : header;
  });
}

/** The narrowest of Spark's types for these integers; `int` until their extent is known. */
export function sparkTypeOfIntegers(extent: [bigint, bigint] | undefined): SparkType {
  if (!extent || fitsBits(extent, 32)) return { kind: "int" };
  if (fitsBits(extent, 64)) return { kind: "bigint" };
  return {
    kind: "decimal",
    precision: Math.max(...extent.map((each) => String(each < 0n ? -each : each).length)),
    scale: 0,
  };
}

function asIntegers(text: Values): TextColumn {
  const values = text.parsedAs("integer");
  return {
    type: sparkTypeOfIntegers(integerExtent(values)),
    values,
    drafts: leadingZerosLost(text, "Spark", readAsText(text)),
  };
}

function asDoubles(text: Values): TextColumn {
  const fix = readAsText(text);
  const cause = `Spark reads ${named(text)} as double`;
  const suffix = {
    what: "is read as numbers, which drops a d or f after the digits",
    after: (value: string | null) => formatFloat(Number.parseFloat(value ?? "")),
  };
  return {
    type: { kind: "double" },
    values: text.parsedAs("double"),
    drafts: [
      ...leadingZerosLost(text, "Spark", fix),
      ...integerPrecisionLost(text.parsedAs("integer"), { cause, given: true, fix }),
      ...valueReplaced(text, text.matching(SPARK_SUFFIXED), suffix, fix),
    ],
  };
}

function asTimestamps(text: Values, profile: Profile): TextColumn {
  const fix = readAsText(text);
  const today = {
    what: "is read as timestamps, so a time without a date gets today's date",
    after: (value: string | null) => `today at ${value}`,
  };
  const firstDay = {
    what: "is read as timestamps, so a month becomes the first day of that month",
    after: (value: string | null) => `${value}-01T00:00:00`,
  };
  const instants = seemsAll(text, ISO_INSTANT);
  const values = text.parsedAs(instants ? "instant" : "wallTime");
  const mixed = instants ? [] : zoneDropped(text.parsedAs("instant"), profile);
  return {
    type: { kind: "timestamp" },
    values,
    ...(instants ? {} : { naiveTimes: true }),
    drafts: [
      ...valueReplaced(text, text.matching(SPARK_TIME_ALONE), today, fix),
      ...valueReplaced(text, text.matching(SPARK_YEAR_MONTH), firstDay, fix),
      ...nanosecondsLost(text, fix, text.matching(FINER_THAN_MICROSECONDS)),
      ...(instants ? [] : skippedHour(values, profile.sessionZone, fix)),
      ...(mixed.length > 0 && text.matching(ISO_INSTANT).exist() ? mixed : []),
    ],
  };
}

/** The type that `dateFormat` or `timestampFormat` gives a column, if either may apply. */
function typeByFormat(text: Values, options: ReadOptions): SparkType | undefined {
  for (const kind of ["date", "timestamp"] as const) {
    const format = options[`${kind}Format`];
    if (format === undefined) continue;
    const pattern = textOfFormat(format);
    if (seemsAll(text, pattern ?? String.raw`.*\d.*`)) return pattern === undefined ? UNKNOWN : { kind };
  }
  return undefined;
}

/** `inferSchema` gives a column the first of these types that every one of its cells fits. */
function inferColumn(text: Values, profile: Profile, options: ReadOptions): TextColumn {
  const plain = (type: SparkType): TextColumn => ({ type, values: text, drafts: [] });
  const present = text.present().exist();
  if (!present) return plain(present === false ? { kind: "string" } : UNKNOWN);
  if (seemsAll(text, INTEGER_38)) return asIntegers(text);
  if (seemsAll(text, SPARK_DOUBLE)) return asDoubles(text);
  const formatted = typeByFormat(text, options);
  if (formatted) return { ...plain(formatted), unknownValues: true };
  if (seemsAll(text, SPARK_TIMESTAMP)) {
    if (options.dateFormat === undefined && seemsAll(text, ISO_DATE))
      return { ...plain({ kind: "date" }), values: text.parsedAs("wallTime") };
    if (options.timestampFormat === undefined) return asTimestamps(text, profile);
  }
  return plain({ kind: seemsAll(text, BOOLEAN) ? "boolean" : "string" });
}

/** A cell that cannot be parsed as the declared type becomes null, as a marker such as NA does among numbers. */
function declaredColumn(type: SparkType, text: Values, { profile, options }: ReadContext): TextColumn {
  if (type.kind === "string") return { type, values: text, drafts: [] };
  const unknown = (drafts: FindingDraft[]): TextColumn => ({ type, values: text, unknownValues: true, drafts });
  const floating = type.kind === "double" || type.kind === "float";
  if (!floating && !isSparkInteger(type) && type.kind !== "decimal") {
    const inferred = inferColumn(text, profile, options);
    return formatSparkType(inferred.type) === formatSparkType(type) ? inferred : unknown([]);
  }
  const markers = floating ? PANDAS_MISSING.replace("|-?NaN", "") : PANDAS_MISSING;
  const numbers = text.withMissingText(`${literally(options.nullValue ?? "")}||${markers}`);
  if (type.kind === "double" && seemsAll(numbers, SPARK_DOUBLE)) return asDoubles(numbers);
  const zeros = leadingZerosLost(numbers, "Spark", readAsText(text));
  if (!isSparkInteger(type) || !seemsAll(numbers, INTEGER_38)) return unknown(zeros);
  const values = numbers.parsedAs("integer");
  const extent = integerExtent(values);
  return extent && fitsBits(extent, SPARK_INTEGER_BITS[type.kind]) ? { type, values, drafts: zeros } : unknown(zeros);
}

function numbersLeftAsText(text: Values, column: CsvColumn | undefined, nullValue = ""): FindingDraft[] {
  if (column?.decimalComma) {
    const toNumbers = (column: string): string => `F.translate(${column}, ",.", ".").cast("double")`;
    // The grid shows such numbers with a point, and without the marks between thousands.
    const after = (value: string | null): string | null => (column.thousands ? null : `"${value?.replace(".", ",")}"`);
    const drafts = numbersReadAsText(text, "Spark does not read a decimal comma", text.present(), toNumbers);
    return drafts.map((draft) => ({ ...draft, after }));
  }
  const numbers = text.withMissingText(`${literally(nullValue)}|${PANDAS_MISSING}`);
  if (!seemsAll(numbers, DECIMAL) || !numbers.present().exist()) return [];
  const markers = text.matching(PANDAS_MISSING);
  const markerTexts = markers.any()
    ? (markers
        .tally(MOST_MARKERS)
        ?.value?.map(([text]) => text)
        .sort() ?? [])
    : [];
  const type = seemsAll(numbers, String.raw`[+-]?\d{1,18}`) ? "bigint" : "double";
  const toNumbers = (column: string): string =>
    `F.when(~${column}.isin(${pythonList(markerTexts)}), ${column}).cast("${type}")`;
  return numbersReadAsText(
    text,
    `Spark does not read ${markerTexts[0] ?? "text such as NA"} as null`,
    markers,
    toNumbers,
  );
}

/** Numbers such as 68.816, which the grid shows as 68816. */
function thousandsAsFractions(text: Values): TextColumn {
  const change = {
    what: "has points between thousands, which Spark reads as decimal points",
    after: (value: string | null) => formatFloat(Number(value) / 1000),
  };
  const drafts = valueReplaced(text, text.matching(String.raw`[+-]?\d{4,}`), change, readAsText(text));
  return { type: { kind: "double" }, values: text.parsedAs("double"), drafts };
}

/** Whether a column stays text without the cells that repeat its header. */
function seemsText(text: Values, header: string): boolean {
  const typed = [literally(header), SPARK_DOUBLE, SPARK_TIMESTAMP, BOOLEAN].map((pattern) => `(?:${pattern})`);
  return text.notMatching(typed.join("|")).exist() === true;
}

/** The options that Spark needs to read the file's quoting. */
export function quotingOptions({ dialect, quirks }: CsvSchema): Record<string, string> {
  // `multiLine` makes a row of a line of spaces.
  const multiLine = !quirks?.lineOfSpaces || quirks.lineBreakInQuotes !== undefined;
  return {
    escape: dialect.escape === '"' ? `'"'` : pythonString(dialect.escape),
    ...(multiLine && { multiLine: "True" }),
  };
}

function quotingFindings(text: Values, schema: CsvSchema, options: ReadOptions): FindingDraft[] {
  const fix = { readOptions: quotingOptions(schema) };
  // Spark keeps a quote inside an unquoted field, such as 5" disk.
  const hasEscapes = schema.quirks === undefined || schema.quirks.escapedQuote !== undefined;
  return [
    ...((options.escape ?? "\\") === schema.dialect.escape || !hasEscapes ? [] : quotesGarbled(text, "quote", fix)),
    ...(options.multiLine ? [] : quotesGarbled(text, "line break", fix)),
  ];
}

export function readCsvInSpark(schema: CsvSchema, reading: ReadContext): ConversionInput<SparkColumn> {
  const { facts, profile, options } = reading;
  const width = options.schema ? schema.columns.length : (schema.longRows?.headerWidth ?? schema.columns.length);
  const stored = schema.columns.length - (schema.joined?.keys.length ?? 0);
  const dropsHeaders = schema.quirks?.repeatedHeader !== undefined && !options.multiLine;
  const columns = sparkCsvNames(schema).flatMap((name, index): TextColumn | [] => {
    if (index >= width && index < stored) return [];
    const declared = options.schema?.[index];
    const raw = Values.ofColumn(facts, schema, index, declared?.name ?? name);
    const text = raw.withMissingText(literally(options.nullValue ?? ""));
    const { decimalComma = false, onlyPoints, header } = schema.columns[index] ?? {};
    const infers = !declared && options.inferSchema !== false && !options.textColumns?.includes(index);
    if (infers && decimalComma && onlyPoints) return thousandsAsFractions(text);
    if (infers && dropsHeaders && !seemsText(text, header ?? ""))
      return { type: UNKNOWN, values: text, unknownValues: true, drafts: [] };
    const asText = options.inferSchema === false || options.textColumns?.includes(index) || decimalComma;
    const type: SparkType | undefined = declared?.type ?? (asText ? { kind: "string" } : undefined);
    const column = type ? declaredColumn(type, text, reading) : inferColumn(text, profile, options);
    const isText = column.type.kind === "string";
    const numbers =
      isText && options.inferSchema !== false ? numbersLeftAsText(text, schema.columns[index], options.nullValue) : [];
    const quoting = isText ? quotingFindings(text, schema, options) : [];
    const empty = isText && !options.nullValue ? emptyTextLost(raw, "Spark") : [];
    return { ...column, drafts: [...column.drafts, ...numbers, ...quoting, ...empty] };
  });
  const long = facts.get({ ask: "longRows" });
  return gathered(columns, options.failFast ? [] : raggedRows(long, schema.longRows, stored, "pandas"));
}
