import type {
  DuckDBBlobValue,
  DuckDBDecimalValue,
  DuckDBListValue,
  DuckDBStructValue,
  DuckDBUUIDValue,
  DuckDBValue,
} from "@duckdb/node-api";
import { InputError } from "../../errors";
import { type ArrowType, valueType } from "../../schema/arrow-type";
import { ByteSink } from "../../storage/byte-sink";
import { bitsOfHalf, signedFromBytes } from "../../values/binary-numbers";
import { parseClock } from "../../values/clock";
import { childFields } from "./arrow-schema";

/** An array's length, null count and buffers, without its children. */
export interface ArrayNode {
  length: number;
  nulls: number;
  buffers: Uint8Array[];
}

/** Writes a non-null value. The caller has already made room for it. */
type Put = (bytes: Buffer, at: number, value: DuckDBValue) => void;

const INTERVAL_BYTES = { month: 4, day_time: 8, month_day_nano: 16 };

function bytesOf(value: DuckDBValue): Uint8Array {
  return (value as DuckDBBlobValue).bytes;
}

/** Splits a 64-bit integer several times as fast as `writeBigInt64LE` does. */
const LONG = new BigInt64Array(1);
const LONG_BYTES = new Uint8Array(LONG.buffer);

function putLong(bytes: Buffer, at: number, value: DuckDBValue): void {
  LONG[0] = value as bigint;
  for (let byte = 0; byte < 8; byte++) bytes[at + byte] = LONG_BYTES[byte] as number;
}

function putInteger(width: number): Put {
  if (width === 8) return putLong;
  if (width <= 4)
    return (bytes, at, value) => bytes.writeIntLE((Number(value) << (32 - 8 * width)) >> (32 - 8 * width), at, width);
  return (bytes, at, value) => {
    let rest = value as bigint;
    for (let word = 0; word < width; word += 8, rest >>= 64n) putLong(bytes, at + word, rest);
  };
}

/** Parses an interval from its stored text, and writes it. */
function putInterval(unit: keyof typeof INTERVAL_BYTES): Put {
  return (bytes, at, value) => {
    const text = Buffer.from(bytesOf(value)).toString();
    const [, months, days, sign = "", seconds = "0"] = /^P(?:(-?\d+)M)?(?:(-?\d+)DT(-?)(.*)S)?$/.exec(text) ?? [];
    const nanos = parseClock(`${sign}PT${seconds}S`) ?? 0n;
    const words = { month: [months], day_time: [days, nanos / 1_000_000n], month_day_nano: [months, days] }[unit];
    for (const [index, word] of words.entries()) bytes.writeInt32LE(Number(word), at + 4 * index);
    if (unit === "month_day_nano") bytes.writeBigInt64LE(nanos, at + 8);
  };
}

function fixedWidth(type: ArrowType): [width: number, put: Put] | undefined {
  const integer = (width: number): [number, Put] => [width, putInteger(width)];
  switch (type.kind) {
    case "int":
    case "date":
      return integer(type.bits / 8);
    case "time":
      return integer(type.unit === "s" || type.unit === "ms" ? 4 : 8);
    case "timestamp":
    case "duration":
      return integer(8);
    case "float":
      if (type.bits === 16) return [2, (bytes, at, value) => bytes.writeUInt16LE(bitsOfHalf(value as number), at)];
      if (type.bits === 32) return [4, (bytes, at, value) => bytes.writeFloatLE(value as number, at)];
      return [8, (bytes, at, value) => bytes.writeDoubleLE(value as number, at)];
    case "decimal": {
      const [width, put] = integer(type.bits / 8);
      const unscaled = (value: DuckDBValue): bigint =>
        (value as DuckDBDecimalValue).value ?? signedFromBytes(bytesOf(value));
      return [width, (bytes, at, value) => put(bytes, at, unscaled(value))];
    }
    case "fixedBinary": {
      const uuid = (value: DuckDBValue): Buffer =>
        Buffer.from(String(value as DuckDBUUIDValue).replaceAll("-", ""), "hex");
      return [type.bytes, (bytes, at, value) => bytes.set(bytesOf(value) ?? uuid(value), at)];
    }
    case "interval":
      return [INTERVAL_BYTES[type.unit], putInterval(type.unit)];
    default:
      return undefined;
  }
}

function appendBit(bits: ByteSink, index: number, set: boolean): void {
  if ((index & 7) === 0) bits.byte(0);
  if (set) bits.bytes[index >> 3] = (bits.bytes[index >> 3] as number) | (1 << (index & 7));
}

/** Collects one field's values, as `castTo` returns them, in Arrow buffers. For a dictionary, these are the indices. */
export class ArrayBuilder {
  private readonly type: ArrowType;
  private readonly children: ArrayBuilder[];
  private readonly validity = new ByteSink();
  private readonly offsets = new ByteSink();
  private readonly data = new ByteSink();
  private readonly appendValue: (value: DuckDBValue) => void;
  private length = 0;
  private nulls = 0;

  constructor(type: ArrowType) {
    this.type = type.kind === "dictionary" ? type.indices : valueType(type);
    this.children = childFields(this.type).map((field) => new ArrayBuilder(field.type));
    this.appendValue = this.appender();
  }

  append(value: DuckDBValue): void {
    appendBit(this.validity, this.length, value !== null);
    if (value === null) this.nulls++;
    this.appendValue(value);
    this.length++;
  }

  /** This array's node, then its children's, in the order of a record batch. */
  nodes(): ArrayNode[] {
    const { type, length, nulls } = this;
    const [validity, offsets, data] = [this.validity, this.offsets, this.data].map((sink) => sink.view()) as [
      Buffer,
      Buffer,
      Buffer,
    ];
    const below = this.children.flatMap((child) => child.nodes());
    if (type.kind === "null") return [{ length, nulls: length, buffers: [] }];
    if (type.kind === "union")
      return [{ length, nulls: 0, buffers: type.mode === "dense" ? [data, offsets] : [data] }, ...below];
    const buffers = [nulls > 0 ? validity : Buffer.alloc(0)];
    if (offsets.length > 0) buffers.push(offsets);
    if (!["list", "fixedList", "map", "struct"].includes(type.kind)) buffers.push(data);
    return [{ length, nulls, buffers }, ...below];
  }

  private appender(): (value: DuckDBValue) => void {
    const { type, data, children } = this;
    const [first] = children as [ArrayBuilder];
    const itemsOf = (value: DuckDBValue): readonly DuckDBValue[] | undefined =>
      (value as DuckDBListValue | null)?.items;
    const fieldsOf = (value: DuckDBValue): DuckDBValue[] =>
      Object.values((value as DuckDBStructValue | null)?.entries ?? {});
    switch (type.kind) {
      case "bool":
        return (value) => appendBit(data, this.length, value === true);
      case "string":
      case "binary":
        this.offset(0);
        return (value) => {
          if (value !== null) data.copy(bytesOf(value));
          this.offset(data.length);
        };
      case "list":
      case "map":
        this.offset(0);
        return (value) => {
          for (const item of itemsOf(value) ?? []) first.append(item);
          this.offset(first.length);
        };
      case "fixedList":
        return (value) => {
          for (let index = 0; index < type.size; index++) first.append(itemsOf(value)?.[index] ?? null);
        };
      case "struct":
        return (value) => {
          const fields = fieldsOf(value);
          for (const [index, child] of children.entries()) child.append(fields[index] ?? null);
        };
      case "union":
        return (value) => {
          const fields = fieldsOf(value);
          const member = Math.max(
            0,
            fields.findIndex((field) => field !== null),
          );
          data.byte(member);
          this.offset(children[member]?.length ?? 0);
          for (const [index, child] of children.entries())
            if (index === member || type.mode === "sparse") child.append(fields[index] ?? null);
        };
      default: {
        const [width = 0, put] = fixedWidth(type) ?? [];
        return (value) => {
          if (value === null) return data.repeat(0, width);
          const at = data.claim(width);
          put?.(data.bytes, at, value);
        };
      }
    }
  }

  private offset(value: number): void {
    const large = "layout" in this.type && this.type.layout === "large";
    if (value >= 2 ** 31)
      throw new InputError(
        "One column has more than 2 GB in a few rows, which does not fit in an Arrow batch. Export to Parquet instead.",
      );
    this.offsets.int32(value);
    if (large) this.offsets.int32(0);
  }
}
