import { Date as DateType } from "apache-arrow/fb/date";
import { DateUnit } from "apache-arrow/fb/date-unit";
import { Decimal } from "apache-arrow/fb/decimal";
import { Duration } from "apache-arrow/fb/duration";
import { Endianness } from "apache-arrow/fb/endianness";
import type { Field } from "apache-arrow/fb/field";
import { FixedSizeBinary } from "apache-arrow/fb/fixed-size-binary";
import { FixedSizeList } from "apache-arrow/fb/fixed-size-list";
import { FloatingPoint } from "apache-arrow/fb/floating-point";
import { Int } from "apache-arrow/fb/int";
import { Interval } from "apache-arrow/fb/interval";
import { Message } from "apache-arrow/fb/message";
import { Schema } from "apache-arrow/fb/schema";
import { Time } from "apache-arrow/fb/time";
import { Timestamp } from "apache-arrow/fb/timestamp";
import { Type } from "apache-arrow/fb/type";
import { Union } from "apache-arrow/fb/union";
import { UnionMode } from "apache-arrow/fb/union-mode";
import { ByteBuffer, Encoding } from "flatbuffers";
import type { ArrowField, ArrowType, OffsetLayout, TimeUnit } from "../../schema/arrow-type";
import { Unreadable } from "../../storage/read-errors";
import { LIMITS, TOO_DEEP, TOO_MANY_COLUMNS } from "../limits";

/** A field with what its buffers' layout depends on. */
export interface StoredField {
  field: ArrowField;
  /** The type of the values, under any dictionary or extension. */
  values: ArrowType;
  code: Type;
  children: StoredField[];
  dictionary?: { id: bigint; indices: ArrowType };
  /** For a union, the code that selects each child. */
  typeIds?: number[];
}

export interface DecodedSchema {
  fields: ArrowField[];
  stored: StoredField[];
  metadata: Map<string, string>;
}

export const INTERVAL_UNITS = ["month", "day_time", "month_day_nano"] as const;
export const UNITS: TimeUnit[] = ["s", "ms", "us", "ns"];
export const CONTINUATION = -1;
/** pyarrow reads any other extension as its storage. */
const KNOWN_EXTENSIONS = /^(arrow|pandas)\./;

function integer(type: Int | null): ArrowType {
  return { kind: "int", bits: (type?.bitWidth() ?? 32) as 32, signed: type?.isSigned() ?? true };
}

function unitOf(type: { unit(): number }): TimeUnit {
  return UNITS[type.unit()] ?? "ns";
}

function required<T>(child: T | undefined): T {
  if (child === undefined) throw new Unreadable("it is damaged: its schema is incomplete");
  return child;
}

type Decode = (field: Field, children: StoredField[]) => ArrowType;

const bytes =
  (kind: "string" | "binary", layout: OffsetLayout): Decode =>
  () => ({ kind, layout });
const list =
  (layout: OffsetLayout): Decode =>
  (_, [element]) => ({ kind: "list", layout, element: required(element).field });

const DECODERS: Partial<Record<Type, Decode>> = {
  [Type.Null]: () => ({ kind: "null" }),
  [Type.Bool]: () => ({ kind: "bool" }),
  [Type.Int]: (field) => integer(field.type(new Int())),
  [Type.FloatingPoint]: (field) => ({ kind: "float", bits: (16 << field.type(new FloatingPoint()).precision()) as 16 }),
  [Type.Decimal]: (field) => {
    const type: Decimal = field.type(new Decimal());
    return { kind: "decimal", bits: type.bitWidth() as 128, precision: type.precision(), scale: type.scale() };
  },
  [Type.Utf8]: bytes("string", "plain"),
  [Type.LargeUtf8]: bytes("string", "large"),
  [Type.Utf8View]: bytes("string", "view"),
  [Type.Binary]: bytes("binary", "plain"),
  [Type.LargeBinary]: bytes("binary", "large"),
  [Type.BinaryView]: bytes("binary", "view"),
  [Type.FixedSizeBinary]: (field) => ({ kind: "fixedBinary", bytes: field.type(new FixedSizeBinary()).byteWidth() }),
  [Type.Date]: (field) => ({ kind: "date", bits: field.type(new DateType()).unit() === DateUnit.DAY ? 32 : 64 }),
  [Type.Time]: (field) => ({ kind: "time", unit: unitOf(field.type(new Time())) }),
  [Type.Duration]: (field) => ({ kind: "duration", unit: unitOf(field.type(new Duration())) }),
  [Type.Timestamp]: (field) => {
    const type: Timestamp = field.type(new Timestamp());
    return { kind: "timestamp", unit: unitOf(type), zone: type.timezone() || null };
  },
  [Type.Interval]: (field) => ({
    kind: "interval",
    unit: required(INTERVAL_UNITS[field.type(new Interval()).unit()]),
  }),
  [Type.List]: list("plain"),
  [Type.LargeList]: list("large"),
  [Type.ListView]: list("view"),
  [Type.LargeListView]: list("view"),
  [Type.FixedSizeList]: (field, [element]) => ({
    kind: "fixedList",
    size: field.type(new FixedSizeList()).listSize(),
    element: required(element).field,
  }),
  [Type.Map]: (_, [entries]) => {
    const [key, value] = required(entries).children;
    return { kind: "map", key: required(key).field, value: required(value).field };
  },
  [Type.Struct_]: (_, children) => ({ kind: "struct", fields: children.map((child) => child.field) }),
  [Type.Union]: (field, children) => ({
    kind: "union",
    mode: field.type(new Union()).mode() === UnionMode.Dense ? "dense" : "sparse",
    fields: children.map((child) => child.field),
  }),
  [Type.RunEndEncoded]: (_, [, values]) => required(values).field.type,
};

function metadataOf(holder: Field | Schema): Map<string, string> {
  const metadata = new Map<string, string>();
  const count = holder.customMetadataLength();
  if (count > (holder.bb?.capacity() ?? 0)) throw new Unreadable("it is damaged: its schema is garbled");
  for (let index = 0; index < count; index++) {
    const pair = holder.customMetadata(index);
    metadata.set(pair?.key() ?? "", pair?.value() ?? "");
  }
  return metadata;
}

export function decodeSchema(schema: Schema): DecodedSchema {
  if (schema.endianness() !== Endianness.Little) throw new Unreadable("it was written on a big-endian machine");
  let seen = 0;
  const decodeAll = (count: number, at: (index: number) => Field | null, depth: number): StoredField[] => {
    seen += count;
    if (seen > 2 * LIMITS.columns || count > LIMITS.columns) throw new Unreadable(TOO_MANY_COLUMNS);
    if (count > 0 && depth > LIMITS.nesting) throw new Unreadable(TOO_DEEP);
    return Array.from({ length: count }, (_, index) => decode(required(at(index) ?? undefined), depth));
  };
  const decode = (field: Field, depth: number): StoredField => {
    const code = field.typeType();
    // Decoded here, since the library drops a byte-order mark from the start.
    const name = Buffer.from(field.name(Encoding.UTF8_BYTES) ?? "").toString();
    const children = decodeAll(field.childrenLength(), (index) => field.children(index), depth + 1);
    const values = DECODERS[code]?.(field, children);
    if (values === undefined)
      throw new Unreadable(`the column "${name}" has an Arrow type that Framelens does not know`);
    const encoding = field.dictionary();
    const dictionary = encoding ? { id: encoding.id(), indices: integer(encoding.indexType()) } : undefined;
    let type: ArrowType = dictionary
      ? { kind: "dictionary", indices: dictionary.indices, values, ordered: !!encoding?.isOrdered() }
      : values;
    const metadata = metadataOf(field);
    const extension = metadata.get("ARROW:extension:name");
    if (extension && KNOWN_EXTENSIONS.test(extension))
      type = {
        kind: "extension",
        name: extension,
        storage: type,
        metadata: metadata.get("ARROW:extension:metadata") ?? "",
      };
    const union: Union | undefined = code === Type.Union ? field.type(new Union()) : undefined;
    const typeIds =
      union && children.map((_, index) => (union.typeIdsLength() > 0 ? (union.typeIds(index) ?? index) : index));
    return { field: { name, type, nullable: field.nullable() }, values, code, children, dictionary, typeIds };
  };
  const stored = decodeAll(schema.fieldsLength(), (index) => schema.fields(index), 0);
  return { fields: stored.map(({ field }) => field), stored, metadata: metadataOf(schema) };
}

/** The size of the length that opens a message: files from before Arrow 0.15 have no marker ahead of it. */
export function prefixBytes(start: Buffer): number {
  return start.readInt32LE(0) === CONTINUATION ? 8 : 4;
}

export function decodeMessage(metadata: Uint8Array): Message {
  return Message.getRootAsMessage(new ByteBuffer(metadata));
}

/** The form in which a Parquet footer holds a schema. */
export function decodeSchemaMessage(framed: Buffer): DecodedSchema {
  return decodeSchema(decodeMessage(framed.subarray(prefixBytes(framed))).header(new Schema()));
}
