import { Date as DateType } from "apache-arrow/fb/date";
import { DateUnit } from "apache-arrow/fb/date-unit";
import { Decimal } from "apache-arrow/fb/decimal";
import { DictionaryEncoding } from "apache-arrow/fb/dictionary-encoding";
import { Duration } from "apache-arrow/fb/duration";
import { Field } from "apache-arrow/fb/field";
import { FixedSizeBinary } from "apache-arrow/fb/fixed-size-binary";
import { FixedSizeList } from "apache-arrow/fb/fixed-size-list";
import { FloatingPoint } from "apache-arrow/fb/floating-point";
import { Int } from "apache-arrow/fb/int";
import { Interval } from "apache-arrow/fb/interval";
import { KeyValue } from "apache-arrow/fb/key-value";
import { Message } from "apache-arrow/fb/message";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { MetadataVersion } from "apache-arrow/fb/metadata-version";
import { Schema } from "apache-arrow/fb/schema";
import { Time } from "apache-arrow/fb/time";
import { Timestamp } from "apache-arrow/fb/timestamp";
import { Type } from "apache-arrow/fb/type";
import { Union } from "apache-arrow/fb/union";
import { UnionMode } from "apache-arrow/fb/union-mode";
import { Builder, type Offset } from "flatbuffers";
import { CONTINUATION, INTERVAL_UNITS, UNITS } from "../../formats/arrow/schema";
import { type ArrowField, type ArrowType, valueType } from "../../schema/arrow-type";

export interface WrittenSchema {
  fields: readonly ArrowField[];
  metadata: ReadonlyMap<string, string>;
}

const ALIGNMENT = 8;

export function padding(length: number): Buffer {
  return Buffer.alloc(-length & (ALIGNMENT - 1));
}

/** The child fields of a type. A map is a list of structs. */
export function childFields(type: ArrowType): readonly ArrowField[] {
  if (type.kind === "list" || type.kind === "fixedList") return [type.element];
  if (type.kind === "struct" || type.kind === "union") return type.fields;
  if (type.kind !== "map") return [];
  return [
    {
      name: "entries",
      nullable: false,
      type: { kind: "struct", fields: [{ ...type.key, nullable: false }, type.value] },
    },
  ];
}

function encodeType(builder: Builder, type: ArrowType): [code: Type, table: Offset] {
  const bare = (code: Type): [Type, Offset] => {
    builder.startObject(0);
    return [code, builder.endObject()];
  };
  switch (type.kind) {
    case "int":
      return [Type.Int, Int.createInt(builder, type.bits, type.signed)];
    case "float":
      return [Type.FloatingPoint, FloatingPoint.createFloatingPoint(builder, Math.log2(type.bits / 16))];
    case "decimal":
      return [Type.Decimal, Decimal.createDecimal(builder, type.precision, type.scale, type.bits)];
    case "string":
      return bare(type.layout === "large" ? Type.LargeUtf8 : Type.Utf8);
    case "binary":
      return bare(type.layout === "large" ? Type.LargeBinary : Type.Binary);
    case "list":
      return bare(type.layout === "large" ? Type.LargeList : Type.List);
    case "fixedBinary":
      return [Type.FixedSizeBinary, FixedSizeBinary.createFixedSizeBinary(builder, type.bytes)];
    case "fixedList":
      return [Type.FixedSizeList, FixedSizeList.createFixedSizeList(builder, type.size)];
    case "date":
      return [Type.Date, DateType.createDate(builder, type.bits === 32 ? DateUnit.DAY : DateUnit.MILLISECOND)];
    case "time":
      return [Type.Time, Time.createTime(builder, UNITS.indexOf(type.unit), UNITS.indexOf(type.unit) < 2 ? 32 : 64)];
    case "duration":
      return [Type.Duration, Duration.createDuration(builder, UNITS.indexOf(type.unit))];
    case "timestamp": {
      const zone = type.zone === null ? 0 : builder.createString(type.zone);
      return [Type.Timestamp, Timestamp.createTimestamp(builder, UNITS.indexOf(type.unit), zone)];
    }
    case "interval":
      return [Type.Interval, Interval.createInterval(builder, INTERVAL_UNITS.indexOf(type.unit))];
    case "union": {
      const codes = Union.createTypeIdsVector(builder, [...type.fields.keys()]);
      return [
        Type.Union,
        Union.createUnion(builder, type.mode === "dense" ? UnionMode.Dense : UnionMode.Sparse, codes),
      ];
    }
    case "struct":
      return bare(Type.Struct_);
    case "map":
      return bare(Type.Map);
    default:
      return bare(type.kind === "bool" ? Type.Bool : Type.Null);
  }
}

function encodeMetadata(builder: Builder, pairs: Iterable<readonly [string, string]>): Offset {
  const entries = [...pairs].map(([key, value]) =>
    KeyValue.createKeyValue(builder, builder.createString(key), builder.createString(value)),
  );
  return entries.length === 0 ? 0 : Schema.createCustomMetadataVector(builder, entries);
}

function encodeDictionary(builder: Builder, type: ArrowType, id: number): Offset {
  if (type.kind !== "dictionary") return 0;
  const [, indices] = encodeType(builder, type.indices);
  DictionaryEncoding.startDictionaryEncoding(builder);
  DictionaryEncoding.addId(builder, BigInt(id));
  DictionaryEncoding.addIndexType(builder, indices);
  DictionaryEncoding.addIsOrdered(builder, type.ordered);
  return DictionaryEncoding.endDictionaryEncoding(builder);
}

/** Only top-level columns have dictionaries. The column's position is the dictionary's id. */
function encodeFields(builder: Builder, fields: readonly ArrowField[]): Offset {
  const tables = fields.map(({ name, type, nullable }, place) => {
    const children = encodeFields(builder, childFields(valueType(type)));
    const [code, table] = encodeType(builder, valueType(type));
    const dictionary = encodeDictionary(builder, type, place);
    const extension =
      type.kind === "extension" ? { "ARROW:extension:name": type.name, "ARROW:extension:metadata": type.metadata } : {};
    const metadata = encodeMetadata(builder, Object.entries(extension));
    const label = builder.createString(name);
    Field.startField(builder);
    Field.addName(builder, label);
    Field.addNullable(builder, nullable);
    Field.addTypeType(builder, code);
    Field.addType(builder, table);
    Field.addDictionary(builder, dictionary);
    Field.addChildren(builder, children);
    Field.addCustomMetadata(builder, metadata);
    return Field.endField(builder);
  });
  return Field.createChildrenVector(builder, tables);
}

export function encodeSchema(builder: Builder, { fields, metadata }: WrittenSchema): Offset {
  return Schema.createSchema(builder, 0, encodeFields(builder, fields), encodeMetadata(builder, metadata), 0);
}

/** An IPC message without its body. */
export function frameMessage(kind: MessageHeader, bodyBytes: number, header: (builder: Builder) => Offset): Buffer {
  const builder = new Builder();
  builder.finish(Message.createMessage(builder, MetadataVersion.V5, kind, header(builder), BigInt(bodyBytes), 0));
  const message = builder.asUint8Array();
  const framed = Buffer.concat([Buffer.alloc(8), message, padding(message.length)]);
  framed.writeInt32LE(CONTINUATION);
  framed.writeInt32LE(framed.length - 8, 4);
  return framed;
}

export function schemaMessage(schema: WrittenSchema): Buffer {
  return frameMessage(MessageHeader.Schema, 0, (builder) => encodeSchema(builder, schema));
}
