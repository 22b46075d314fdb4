import type { CsvColumn, FrameSchema } from "../../../schema/frame-schema";
import { quotedName, sparkString } from "../../../schema/quoting";
import {
  formatSparkType,
  isSparkInteger,
  type SparkType,
  sparkArray,
  sparkField,
  sparkMap,
  UNKNOWN,
} from "../../../schema/spark-type";
import type { ConversionInput, SparkColumn } from "../../conversion";
import type { Values } from "../../facts/values";
import { named } from "../../facts/values";
import { effectOf } from "../../rule";
import { leadingZerosLost } from "../../rules/leading-zeros-lost";
import { quotesGarbled } from "../../rules/quotes-garbled";
import type { ColumnUse } from "./expression";
import { call, cast, DOUBLE, isNumber, isTime, refuse, STRING, type Term, withItsNaNs } from "./term";

/** The generated code reads quoted fields correctly, and leading zeros are restored below. */
const HARMLESS = [quotesGarbled.doc, leadingZerosLost.doc];

function isExact(type: SparkType): boolean {
  return isSparkInteger(type) || type.kind === "decimal";
}

/** Spark's type, with `unknown` for each part where the grid's filter uses a different type. */
function sharedType(seen: SparkType, read: SparkType): SparkType {
  if (seen.kind === "array" && read.kind === "array") return sparkArray(sharedType(seen.element, read.element));
  if (seen.kind === "map" && read.kind === "map")
    return sparkMap(sharedType(seen.key, read.key), sharedType(seen.value, read.value));
  if (seen.kind === "struct" && read.kind === "struct") {
    const own = new Map(seen.fields.map(({ name, type }) => [name, type]));
    const fields = read.fields.map(({ name, type }) => sparkField(name, sharedType(own.get(name) ?? UNKNOWN, type)));
    return { kind: "struct", fields };
  }
  return seen.kind === read.kind || (isExact(seen) && isExact(read)) ? read : UNKNOWN;
}

/**
 * Restores the leading zeros of text that Spark read as numbers. This works only if all values have the same length.
 */
function withZeros(number: Term, values: Values): Term {
  const width = values.present().first()?.length;
  if (width === undefined || values.asStored().notMatching(String.raw`\d{${width}}`).exist() !== false)
    refuse(`Spark reads ${named(values)} as numbers, without their leading zeros`);
  return { ...call("lpad", [cast(number, STRING), String(width), "'0'"], STRING), digits: true };
}

/** Casts a column that Spark read as text to the type that the filter uses. Text such as NA becomes null. */
function parsed(text: Term, { type, written }: ColumnUse, csv: CsvColumn | undefined): Term {
  let { sql } = text;
  if (csv?.decimalComma) {
    const plain = `translate(${sql}, ${sparkString(`,${csv.thousands ?? ""}`)}, '.')`;
    sql = csv.keepsMarks && csv.thousands ? `IF(contains(${sql}, ','), ${plain}, ${sql})` : plain;
  } else if (written === "with thousands commas") sql = `replace(${sql}, ',', '')`;
  return { sql: `try_cast(${sql} AS ${formatSparkType(type).toUpperCase()})`, type };
}

/** A text column, for which the filter and Spark each infer their own type. */
function typedText(read: Term, use: ColumnUse, values: Values, csv: CsvColumn | undefined): Term | undefined {
  const seen: Term = { sql: "", type: use.type };
  if (use.written === "as local dates") return undefined;
  if (read.type.kind === "string" && use.type.kind !== "string") return parsed(read, use, csv);
  if (use.written === "with leading zeros" && isExact(read.type)) return withZeros(read, values);
  if (read.type.kind === "string") {
    if (csv?.decimalComma) return undefined;
    if (csv && values.withNullAsText().matching("").exist() !== false)
      refuse(`Spark reads the empty text in ${named(values)} as null`);
    return { ...read, ...(use.written === "with leading zeros" && { digits: true }) };
  }
  if (isExact(use.type) && isExact(read.type)) return read;
  if (use.type.kind === "double" && isNumber(read)) return cast(read, DOUBLE);
  if (use.type.kind === read.type.kind) return read;
  return isTime(seen) && use.type.kind !== "timestamp" && read.type.kind === "timestamp"
    ? cast(read, use.type)
    : undefined;
}

/** Converts the column that Spark reads to the values that the grid's filter sees. */
export function columnTerm(use: ColumnUse, schema: FrameSchema, input: ConversionInput<SparkColumn>): Term {
  const column = input.columns.find(({ values }) => values.source === use.column);
  if (!column) return refuse(`Spark does not read the column "${schema.columns[use.column]?.name}"`);
  const { type, values } = column;
  const change = input.drafts.find(
    (draft) => draft.at?.source === use.column && effectOf(draft) === "values" && !HARMLESS.includes(draft.rule),
  );
  if (change) refuse(`Spark's read changes values in ${named(values)}`);
  const read: Term = { sql: quotedName(values.column), type, from: [values] };
  const csv = schema.origin === "csv" ? schema.columns[use.column] : undefined;
  const isKey = "partitionValues" in (schema.columns[use.column] ?? {});
  const term =
    csv || isKey
      ? typedText(read, use, values, csv)
      : column.naiveTimes
        ? cast(read, use.type)
        : withItsNaNs({ ...read, type: sharedType(use.type, type) });
  if (term && term.type.kind !== "unknown") return term;
  return refuse(`Spark reads ${named(values)} as a different type than the filter does`);
}
