import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { ByteSink } from "../../storage/byte-sink";
import { ThriftByte, type ThriftStruct, type ThriftValue } from "./spec";

const Wire = { TRUE: 1, FALSE: 2, BYTE: 3, I32: 5, I64: 6, BINARY: 8, LIST: 9, STRUCT: 12 };

/** Decodes one struct in Thrift's compact protocol, and gives the position after it. */
export function readThrift(bytes: Uint8Array, offset = 0): [struct: ThriftStruct, end: number] {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset };
  return [deserializeTCompactProtocol(reader), reader.offset];
}

function wireType(value: ThriftValue): number {
  if (typeof value === "boolean") return value ? Wire.TRUE : Wire.FALSE;
  if (value instanceof ThriftByte) return Wire.BYTE;
  if (typeof value === "number") return Wire.I32;
  if (typeof value === "bigint") return Wire.I64;
  if (typeof value === "string" || value instanceof Uint8Array) return Wire.BINARY;
  return Array.isArray(value) ? Wire.LIST : Wire.STRUCT;
}

function writeInteger(sink: ByteSink, value: bigint): void {
  sink.varint(value < 0n ? -2n * value - 1n : 2n * value);
}

function writeValue(sink: ByteSink, value: ThriftValue): void {
  if (typeof value === "boolean") return;
  if (value instanceof ThriftByte) sink.byte(value.value);
  else if (typeof value === "number" || typeof value === "bigint") writeInteger(sink, BigInt(value));
  else if (typeof value === "string" || value instanceof Uint8Array) {
    const bytes = typeof value === "string" ? Buffer.from(value) : value;
    sink.varint(bytes.length);
    sink.copy(bytes);
  } else if (Array.isArray(value)) {
    sink.byte((Math.min(value.length, 15) << 4) | wireType(value[0] ?? {}));
    if (value.length >= 15) sink.varint(value.length);
    for (const item of value) writeValue(sink, item);
  } else writeFields(sink, value);
}

function writeFields(sink: ByteSink, struct: ThriftStruct): void {
  let previous = 0;
  for (const [name, value] of Object.entries(struct)) {
    if (value === undefined) continue;
    const id = Number(name.slice("field_".length));
    const near = id > previous && id - previous <= 15;
    sink.byte(((near ? id - previous : 0) << 4) | wireType(value));
    if (!near) writeInteger(sink, BigInt(id));
    writeValue(sink, value);
    previous = id;
  }
  sink.byte(0);
}

/** Encodes a struct in the compact protocol, which hyparquet only reads. It holds no list of booleans. */
export function writeThrift(struct: ThriftStruct): Buffer {
  const sink = new ByteSink();
  writeFields(sink, struct);
  return sink.view();
}
