import type { CsvSchema } from "../../schema/frame-schema";
import { pythonList, pythonString } from "../../schema/quoting";
import { type SparkType, UNKNOWN } from "../../schema/spark-type";
import { readAsText } from "../code/column-fixes";
import type { Input, SparkColumn } from "../conversion";
import { formatFloat } from "../facts/numbers";
import { Values } from "../facts/values";
import type { Profile } from "../profile";
import type { Draft } from "../rule";
import { integerPrecisionLost } from "../rules/integer-precision-lost";
import { leadingZerosLost } from "../rules/leading-zeros-lost";
import { nanosecondsLost } from "../rules/nanoseconds-lost";
import { numbersReadAsText } from "../rules/numbers-read-as-text";
import { quotesGarbled } from "../rules/quotes-garbled";
import { raggedRows } from "../rules/ragged-rows";
import { skippedHour } from "../rules/skipped-hour";
import { valueReplaced } from "../rules/value-replaced";
import { zoneDropped } from "../rules/zone-dropped";
import { named } from "../words";
import {
  BOOLEAN,
  DECIMAL,
  FINER_THAN_MICROSECONDS,
  ISO_DATE,
  ISO_INSTANT,
  MOST_MARKERS,
  PANDAS_MISSING,
  SPARK_DOUBLE,
  SPARK_SUFFIXED,
  SPARK_TIME_ALONE,
  SPARK_TIMESTAMP,
  SPARK_YEAR_MONTH,
} from "./patterns";
import { fitsBits, gathered, integerExtent, type Read, type Reading, type ReadOptions, seemsAll } from "./reading";

type TextColumn = Read<SparkColumn>;

/** Spark numbers an empty name, and every name that another equals but for case. */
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
    what: "is read as timestamps, which gives a bare time the date of the day it is read",
    after: (value: string | null) => `today at ${value}`,
  };
  const firstDay = {
    what: "is read as timestamps, which makes a month its first day",
    after: (value: string | null) => `${value}-01T00:00:00`,
  };
  const instants = seemsAll(text, ISO_INSTANT);
  const values = text.parsedAs(instants ? "instant" : "wallTime");
  const mixed = instants ? [] : zoneDropped(text.parsedAs("instant"), profile);
  return {
    type: { kind: "timestamp" },
    values,
    ...(instants ? {} : { wallTimes: true }),
    drafts: [
      ...valueReplaced(text, text.matching(SPARK_TIME_ALONE), today, fix),
      ...valueReplaced(text, text.matching(SPARK_YEAR_MONTH), firstDay, fix),
      ...nanosecondsLost(text, fix, text.matching(FINER_THAN_MICROSECONDS)),
      ...(instants ? [] : skippedHour(values, profile.sessionZone, fix)),
      ...(mixed.length > 0 && text.matching(ISO_INSTANT).exist() ? mixed : []),
    ],
  };
}

/** `inferSchema` gives a column the first of these types that every one of its cells fits. */
function inferColumn(text: Values, profile: Profile): TextColumn {
  const plain = (type: SparkType): TextColumn => ({ type, values: text, drafts: [] });
  const present = text.present().exist();
  if (!present) return plain(present === false ? { kind: "string" } : UNKNOWN);
  if (seemsAll(text, String.raw`[+-]?\d{1,38}`)) return asIntegers(text);
  if (seemsAll(text, SPARK_DOUBLE)) return asDoubles(text);
  if (seemsAll(text, SPARK_TIMESTAMP)) {
    return seemsAll(text, ISO_DATE)
      ? { ...plain({ kind: "date" }), values: text.parsedAs("wallTime") }
      : asTimestamps(text, profile);
  }
  return plain({ kind: seemsAll(text, BOOLEAN) ? "boolean" : "string" });
}

function numbersLeftAsText(text: Values, decimalComma: boolean): Draft[] {
  if (decimalComma) {
    const toNumbers = (column: string): string => `F.translate(${column}, ",.", ".").cast("double")`;
    return numbersReadAsText(text, "Spark does not read a decimal comma", text.present(), toNumbers);
  }
  const numbers = text.withMissingText(`|${PANDAS_MISSING}`);
  if (!seemsAll(numbers, DECIMAL) || !numbers.present().exist()) return [];
  const markers = text.matching(PANDAS_MISSING);
  const spellings = markers.any()
    ? (markers
        .tally(MOST_MARKERS)
        ?.value?.map(([spelling]) => spelling)
        .sort() ?? [])
    : [];
  const type = seemsAll(numbers, String.raw`[+-]?\d{1,18}`) ? "bigint" : "double";
  const toNumbers = (column: string): string =>
    `F.when(~${column}.isin(${pythonList(spellings)}), ${column}).cast("${type}")`;
  return numbersReadAsText(
    text,
    `Spark does not take ${spellings[0] ?? "a marker such as NA"} for null`,
    markers,
    toNumbers,
  );
}

/** The options that Spark needs to read the file's quoting. */
export function quotingOptions({ dialect }: CsvSchema): Record<string, string> {
  return { escape: dialect.escape === '"' ? `'"'` : pythonString(dialect.escape), multiLine: "True" };
}

function quotingFindings(text: Values, schema: CsvSchema, options: ReadOptions): Draft[] {
  const fix = { readOptions: quotingOptions(schema) };
  return [
    ...((options.escape ?? "\\") === schema.dialect.escape ? [] : quotesGarbled(text, "quote", fix)),
    ...(options.multiLine ? [] : quotesGarbled(text, "line break", fix)),
  ];
}

export function readCsvInSpark(schema: CsvSchema, { facts, profile, options }: Reading): Input<SparkColumn> {
  const columns = sparkCsvNames(schema).map((name, index): TextColumn => {
    const text = Values.ofColumn(facts, schema, index, name).withMissingText("");
    const asText =
      options.inferSchema === false || options.textColumns?.includes(index) || schema.columns[index]?.decimalComma;
    const column: TextColumn = asText
      ? { type: { kind: "string" }, values: text, drafts: [] }
      : inferColumn(text, profile);
    const numbers =
      column.type.kind === "string" && options.inferSchema !== false
        ? numbersLeftAsText(text, schema.columns[index]?.decimalComma === true)
        : [];
    const quoting = column.type.kind === "string" ? quotingFindings(text, schema, options) : [];
    return { ...column, drafts: [...column.drafts, ...numbers, ...quoting] };
  });
  return gathered(columns, raggedRows(facts.get({ ask: "longRows" }), "pandas"));
}
