import { formatDecimal, formatFloat, signedFromBytes, toHex } from "./binary-numbers";
import { formatClock } from "./clock-cells";
import { type Clock, clock, NANOSECONDS } from "./shape";

/** Parquet's binary encoding of a VARIANT, as JSON. hyparquet's decoder rounds decimals and times. */

/** A field's name and its value as JSON. */
export type Member = [name: string, json: string];

function slice(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new RangeError("The value is cut short.");
  return bytes.subarray(start, start + length);
}

function integer(bytes: Buffer, width: number): bigint {
  return signedFromBytes(Buffer.from(slice(bytes, 0, width)).reverse());
}

function float(value: number, bits: 32 | 64): string {
  return Number.isFinite(value) ? formatFloat(value, bits) : `"${value}"`;
}

function sized(bytes: Buffer): Buffer {
  return slice(bytes, 4, bytes.readUInt32LE(0));
}

type Primitive = (bytes: Buffer) => string;

function whole(width: number): Primitive {
  return (bytes) => String(integer(bytes, width));
}

function decimal(width: number): Primitive {
  return (bytes) => formatDecimal(integer(bytes.subarray(1), width), bytes.readUInt8(0));
}

function time(shows: Clock["shows"], unit: Clock["unit"], zone: string | null = null): Primitive {
  const shape = clock(shows, unit, "BIGINT", zone);
  return (bytes) => `"${formatClock(integer(bytes, unit === "day" ? 4 : 8) * NANOSECONDS[unit], shape)}"`;
}

/** By their type IDs. */
const PRIMITIVES: Primitive[] = [
  () => "null",
  () => "true",
  () => "false",
  ...[1, 2, 4, 8].map(whole),
  (bytes) => float(bytes.readDoubleLE(0), 64),
  ...[4, 8, 16].map(decimal),
  time("date", "day"),
  time("timestamp", "us", "UTC"),
  time("timestamp", "us"),
  (bytes) => float(bytes.readFloatLE(0), 32),
  (bytes) => `"0x${toHex(sized(bytes))}"`,
  (bytes) => JSON.stringify(sized(bytes).toString()),
  time("time", "us"),
  time("timestamp", "ns", "UTC"),
  time("timestamp", "ns"),
  (bytes) => `"${toHex(slice(bytes, 0, 16)).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")}"`,
];

function fieldName(metadata: Buffer, id: number): string {
  const width = (metadata.readUInt8(0) >> 6) + 1;
  const count = metadata.readUIntLE(1, width);
  if (id >= count) throw new RangeError("The field has no name.");
  const offset = (at: number): number => metadata.readUIntLE(1 + (at + 1) * width, width);
  return slice(metadata, 1 + (count + 2) * width + offset(id), offset(id + 1) - offset(id)).toString();
}

/** The items of an array, or the fields of an object. */
export function variantMembers(value: Buffer, metadata: Buffer): Member[] {
  const header = value.readUInt8(0);
  const isObject = (header & 3) === 2;
  const countWidth = header & (isObject ? 0x40 : 0x10) ? 4 : 1;
  const idWidth = isObject ? ((header >> 4) & 3) + 1 : 0;
  const width = ((header >> 2) & 3) + 1;
  const count = value.readUIntLE(1, countWidth);
  const offsets = 1 + countWidth + count * idWidth;
  const offset = (at: number): number => value.readUIntLE(offsets + at * width, width);
  const items = slice(value, offsets + (count + 1) * width, offset(count));
  // Each item ends where the next in the data starts, so that damaged offsets cannot repeat a value without end.
  const starts = Array.from({ length: count }, (_, at) => offset(at));
  const sorted = [...starts].sort((a, b) => a - b);
  const ends = new Map(sorted.map((start, at) => [start, sorted[at + 1]]));
  if (ends.size < count) throw new RangeError("Two items overlap.");
  return starts.map((start, at) => [
    isObject ? fieldName(metadata, value.readUIntLE(1 + countWidth + at * idWidth, idWidth)) : "",
    variantJson(items.subarray(start, ends.get(start)), metadata),
  ]);
}

/** Fields come in the order of their names, however they were stored. */
export function objectJson(members: readonly Member[]): string {
  const sorted = [...members].sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${sorted.map(([name, json]) => `${JSON.stringify(name)}:${json}`).join(",")}}`;
}

/** Throws a `RangeError` where the bytes are no valid variant. */
export function variantJson(value: Buffer, metadata: Buffer): string {
  const header = value.readUInt8(0);
  const [basicType, detail] = [header & 3, header >> 2];
  if (basicType === 1) return JSON.stringify(slice(value, 1, detail).toString());
  if (basicType === 2) return objectJson(variantMembers(value, metadata));
  if (basicType === 3) return `[${variantMembers(value, metadata).map(([, json]) => json)}]`;
  const primitive = PRIMITIVES[detail];
  if (primitive === undefined) throw new RangeError("The type is unknown.");
  return primitive(value.subarray(1));
}
