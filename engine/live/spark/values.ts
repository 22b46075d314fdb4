/** Spark SQL for values: as numbers that compare exactly, and as text that reaches Python unchanged. */

import { type Datum, datumOfCell } from "../../forecast/facts/datum";
import { repeatsIn } from "../../forecast/names";
import { typeToDdl } from "../../schema/ddl";
import { containsType, type SparkType } from "../../schema/spark-type";
import { formatFloat } from "../../values/binary-numbers";
import { formatClock } from "../../values/clock-cells";
import { toPlaces } from "../../values/numbers";
import { NANOSECONDS, PRINTED } from "../../values/shape";
import { shapeOfSpark } from "../../values/shape-of";

/** An expression and its type. */
export interface SparkValue {
  sql: string;
  type: SparkType;
}

export function isNested({ kind }: SparkType): boolean {
  return kind === "array" || kind === "map" || kind === "struct";
}

export function isText({ kind }: SparkType): boolean {
  return kind === "string" || kind === "char" || kind === "varchar";
}

/** Whether its text can be of any length. */
export function isUnbounded(type: SparkType): boolean {
  return isNested(type) || ["text", "binary"].includes(shapeOfSpark(type).kind);
}

/** Written in hexadecimal, so that Spark's escape and variable substitution settings cannot change it. */
export function textLiteral(text: string): string {
  return `CAST(X'${Buffer.from(text).toString("hex")}' AS STRING)`;
}

function withPlainNames(type: SparkType): SparkType {
  if (type.kind === "array") return { ...type, element: withPlainNames(type.element) };
  if (type.kind === "map") return { ...type, key: withPlainNames(type.key), value: withPlainNames(type.value) };
  if (type.kind !== "struct") return type;
  const fields = type.fields.map((field, at) => ({ name: `f${at}`, type: withPlainNames(field.type), nullable: true }));
  return { kind: "struct", fields };
}

export function columnName(column: number): string {
  return `c${column}`;
}

/** A column of a frame whose columns are named by position. Ambiguous struct fields are renamed. */
export function columnValue(column: number, type: SparkType): SparkValue {
  const clashes = (part: SparkType): boolean =>
    part.kind === "struct" &&
    repeatsIn(
      part.fields.map(({ name }) => name),
      true,
    ).length > 0;
  if (!containsType(type, clashes)) return { sql: columnName(column), type };
  const plain = withPlainNames(type);
  return { sql: `CAST(${columnName(column)} AS ${typeToDdl(plain)})`, type: plain };
}

export function fieldOf({ sql, type }: SparkValue, index: number): SparkValue {
  const field = type.kind === "struct" ? type.fields[index] : undefined;
  if (!field) return { sql: "NULL", type: { kind: "void" } };
  return { sql: `${sql}.\`${field.name.replaceAll("`", "``")}\``, type: field.type };
}

function microsOfDay(sql: string): string {
  return `(hour(${sql}) * 3600000000L + minute(${sql}) * 60000000L + CAST(extract(SECOND FROM ${sql}) * 1000000 AS BIGINT))`;
}

/** Spark's TIME functions fail unless `spark.sql.timeType.enabled` is set, but a cast to string always works. */
function microsOfClockText(text: string): string {
  const part = (start: number): string => `CAST(substr(${text}, ${start}, 2) AS BIGINT)`;
  return `(${part(1)} * 3600000000L + ${part(4)} * 60000000L + CAST(CAST(substr(${text}, 7) AS DECIMAL(11,9)) * 1000000 AS BIGINT))`;
}

/** A time as an integer in its shape's unit, independent of the session time zone. Other values are unchanged. */
export function timeAsInteger({ sql, type }: SparkValue): string {
  switch (type.kind) {
    case "date":
      return `unix_date(${sql})`;
    case "timestamp":
      return `unix_micros(${sql})`;
    case "timestamp_ntz":
      return `(unix_date(CAST(${sql} AS DATE)) * 86400000000L + ${microsOfDay(sql)})`;
    case "time":
      return microsOfClockText(`CAST(${sql} AS STRING)`);
    case "daytime":
      return `CAST(CAST(CAST(${sql} AS INTERVAL DAY TO SECOND) AS DECIMAL(20,6)) * 1000000 AS BIGINT)`;
    default:
      return sql;
  }
}

/** The same nesting with text at every leaf, and lists of pairs for maps. */
function asWireTree(value: SparkValue, depth: number): string {
  const { sql, type } = value;
  const item = `v${depth}`;
  const record = (parts: SparkValue[]): string =>
    `named_struct(${parts.map((part, at) => `'${at}', ${asWireTree(part, depth + 1)}`).join(", ")})`;
  switch (type.kind) {
    case "array":
      return `transform(${sql}, ${item} -> ${asWireTree({ sql: item, type: type.element }, depth + 1)})`;
    case "map": {
      const entry = record([
        { sql: `${item}.key`, type: type.key },
        { sql: `${item}.value`, type: type.value },
      ]);
      return `transform(map_entries(${sql}), ${item} -> ${entry})`;
    }
    case "struct": {
      const fields = type.fields.map((_, at) => fieldOf(value, at));
      return `IF(${sql} IS NULL, NULL, ${fields.length > 0 ? record(fields) : "array_remove(array(''), '')"})`;
    }
    case "binary":
      return `concat('0x', lower(hex(${sql})))`;
    case "variant":
      return `to_json(${sql})`;
    case "yearmonth":
      return `CAST(CAST(CAST(${sql} AS INTERVAL MONTH) AS INT) AS STRING)`;
    default:
      return /^geo/.test(type.kind === "opaque" ? type.name : "")
        ? asWireTree({ sql: `st_asbinary(${sql})`, type: { kind: "binary" } }, depth)
        : `CAST(${timeAsInteger(value)} AS STRING)`;
  }
}

/** A value as text that `formatValue` reads. */
export function asWireText(value: SparkValue): string {
  const tree = asWireTree(value, 0);
  return isNested(value.type) ? `to_json(${tree}, map('ignoreNullFields', 'false'))` : tree;
}

function formatLeaf(text: string, type: SparkType): string {
  const shape = shapeOfSpark(type);
  if (shape.kind === "float")
    return formatFloat(shape.bits === 32 ? Math.fround(Number(text)) : Number(text), shape.bits);
  if (shape.kind === "decimal") return toPlaces(text, Math.max(shape.scale, 0), "cut");
  if (shape.kind === "clock")
    return /^-?\d+$/.test(text) ? formatClock(BigInt(text) * NANOSECONDS[shape.unit], shape) : text;
  return type.kind === "yearmonth" ? `${text.startsWith("-") ? "-" : ""}P${text.replace("-", "")}M` : text;
}

function formatJson(datum: Datum | undefined, type: SparkType): string {
  if (typeof datum === "string") {
    const text = formatLeaf(datum, type);
    const number = ["int", "decimal", "float"].includes(shapeOfSpark(type).kind) && /\d$/.test(text);
    return number || type.kind === "boolean" || type.kind === "variant" ? text : JSON.stringify(text);
  }
  if (!Array.isArray(datum)) return "null";
  if (type.kind === "array") return `[${datum.map((item) => formatJson(item, type.element)).join(",")}]`;
  const member = (item: Datum, at: number): string => {
    if (type.kind === "map") {
      const [key, value] = Array.isArray(item) ? item : [];
      const name = typeof key === "string" ? formatLeaf(key, type.key) : formatJson(key, type.key);
      return `${JSON.stringify(name)}:${formatJson(value, type.value)}`;
    }
    const field = type.kind === "struct" ? type.fields[at] : undefined;
    return `${JSON.stringify(field?.name ?? "")}:${formatJson(item, field?.type ?? { kind: "string" })}`;
  };
  return `{${datum.map(member).join(",")}}`;
}

const ANY_LIST = { kind: "list", element: PRINTED } as const;
/** More than the longest number or time, and the brackets that close a value. */
const UNSURE_ENDING = 128;

/** The grid's text for the result of `asWireText`. */
export function formatValue(text: string, type: SparkType): string {
  return isNested(type) ? formatJson(datumOfCell(text, ANY_LIST), type) : formatLeaf(text, type);
}

/** The start of the grid's text, from the start of the result of `asWireText`. */
export function formatPrefix(text: string, type: SparkType): string {
  if (!isNested(type)) return text;
  // The quote closes a truncated string, and is ignored anywhere else.
  return formatValue(`${text.replace(/\\+(u\w{0,3})?$/, "")}"`, type).slice(0, -UNSURE_ENDING);
}
