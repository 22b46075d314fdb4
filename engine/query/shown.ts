import { isDeepStrictEqual } from "node:util";
import { type ArrowType, valueType } from "../schema/arrow-type";
import type { FileSchema } from "../schema/frame-schema";
import { writtenSparkTypes } from "../schema/spark-footer";
import type { SparkType } from "../schema/spark-type";
import { type ColumnKind, clock, PRINTED, type Shape } from "../values/shape";
import type { Callbacks } from "./callbacks";
import { periodText } from "./period-text";
import { fieldOf, mapEntries, mapList, packStruct, type SqlValue } from "./shape-sql";
import { textOf } from "./text";
import { formatVariant } from "./variant-text";

/** Values that a file stores as something else: variants, Spark's intervals, and pandas' periods and intervals. */

export interface ShownValue extends SqlValue {
  /** Set where the stored value has the right order, and the text may not. */
  sortsAsStored?: true;
  kind?: ColumnKind;
}

/** What a file says of a value's type. */
interface Declared {
  /** By its Arrow schema, and by Parquet's own. */
  arrow: ArrowType[];
  spark: SparkType | undefined;
}

const BRACKETS: Record<string, string> = { left: "[)", right: "(]", both: "[]", neither: "()" };

/** The metadata of the Arrow extension type with a matching name, if the value has one. */
function extension({ arrow }: Declared, name: RegExp): Record<string, unknown> | undefined {
  const types = arrow.map((type) => (type.kind === "dictionary" ? type.values : type));
  const found = types.find((type) => type.kind === "extension" && name.test(type.name));
  try {
    return found?.kind === "extension" ? { ...JSON.parse(found.metadata || "{}") } : undefined;
  } catch {
    return undefined;
  }
}

function shownInteger({ sql }: SqlValue, declared: Declared): ShownValue | undefined {
  if (declared.spark?.kind === "daytime") return { sql, shape: clock("duration", "us", "BIGINT"), kind: "time" };
  const period = extension(declared, /^pandas\.period$/);
  const text =
    declared.spark?.kind === "yearmonth"
      ? `replace('P' || ${sql} || 'M', 'P-', '-P')`
      : period && periodText(sql, String(period.freq));
  return text === undefined ? undefined : { sql: text, shape: PRINTED, sortsAsStored: true, kind: "time" };
}

function shownStruct(value: SqlValue, declared: Declared, callbacks: Callbacks): ShownValue | undefined {
  const { sql, shape } = value;
  if (shape.kind !== "struct") return undefined;
  if (declared.spark?.kind === "variant" || extension(declared, /^(arrow\.)?parquet\.variant$/)) {
    const json = callbacks.call(sql, `variant ${JSON.stringify(shape)}`, (each) => formatVariant(each, shape));
    return { sql: json, shape: { kind: "json" } };
  }
  const brackets = BRACKETS[String(extension(declared, /^pandas\.interval$/)?.closed)];
  if (typeof brackets !== "string" || shape.fields.length !== 2) return undefined;
  const bounds = shape.fields.map((field) => textOf(fieldOf(sql, field), callbacks)).join(" || ', ' || ");
  return {
    sql: `('${brackets[0]}' || ${bounds} || '${brackets[1]}')`,
    shape: PRINTED,
    sortsAsStored: true,
    kind: "text",
  };
}

function inside({ arrow, spark }: Declared, part: "element" | "key" | "value" | { name: string }): Declared {
  const child = <Type>(parent: object | undefined, unwrap: (found: never) => Type): Type | undefined => {
    const members = (parent ?? {}) as Record<string, unknown> & { fields?: { name: string; type: Type }[] };
    if (typeof part !== "string") return members.fields?.find(({ name }) => name === part.name)?.type;
    return part in members ? unwrap(members[part] as never) : undefined;
  };
  return {
    arrow: arrow.flatMap((type) => child(valueType(type), (field: { type: ArrowType }) => field.type) ?? []),
    spark: child(spark, (type: SparkType) => type),
  };
}

/** Gives `value` itself where nothing in it is shown differently. */
function show(value: SqlValue, declared: Declared, callbacks: Callbacks, depth: number): ShownValue {
  const { sql, shape } = value;
  const own = shape.kind === "int" ? shownInteger(value, declared) : shownStruct(value, declared, callbacks);
  if (own) return own;
  const changed = new Map<unknown, Shape>();
  const inner = (part: Parameters<typeof inside>[1]) => (each: SqlValue) => {
    const shown = show(each, inside(declared, part), callbacks, depth + 1);
    if (shown !== each) changed.set(part, shown.shape);
    return shown.sql;
  };
  if (shape.kind === "list") {
    const list = mapList(sql, depth, (item) => inner("element")({ sql: item, shape: shape.element }));
    const element = changed.get("element");
    return element ? { sql: list, shape: { kind: "list", element } } : value;
  }
  if (shape.kind === "map") {
    const entries = mapEntries(sql, shape, depth, inner("key"), inner("value"));
    const parts = { key: changed.get("key") ?? shape.key, value: changed.get("value") ?? shape.value };
    return changed.size > 0 ? { sql: entries, shape: { kind: "map", ...parts, native: false } } : value;
  }
  if (shape.kind !== "struct") return value;
  const members = shape.fields.map((field) => [field.stored, inner(field)(fieldOf(sql, field))] as const);
  const fields = shape.fields.map((field) => ({ ...field, shape: changed.get(field) ?? field.shape }));
  return changed.size > 0 ? { sql: packStruct(sql, members), shape: { ...shape, fields } } : value;
}

/** A stored column as the values that it stands for. */
export function shownColumn(value: SqlValue, schema: FileSchema, place: number, callbacks: Callbacks): ShownValue {
  const column = schema.columns[place];
  if (column === undefined || !("type" in column)) return value;
  const { name, type } = column;
  const spark = "metadata" in schema ? writtenSparkTypes(schema).get(name) : undefined;
  if (schema.origin !== "parquet") return show(value, { arrow: [type], spark }, callbacks, 0);
  // An ordinal means another period in a file of another frequency.
  const differs =
    type.kind === "extension" &&
    schema.groups?.some(({ columns }) =>
      columns.some((each) => each.name === name && !isDeepStrictEqual(each.type, type)),
    );
  const arrow = [...(differs ? [] : [type]), schema.columns[place]?.parquetType ?? type];
  return show(value, { arrow, spark }, callbacks, 0);
}
