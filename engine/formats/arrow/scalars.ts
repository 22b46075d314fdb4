import { Type } from "apache-arrow/fb/type";
import type { ArrowType } from "../../schema/arrow-type";
import { Unreadable } from "../../storage/read-errors";
import { halfFromBits } from "../../values/binary-numbers";
import { formatDuration } from "../../values/clock";
import type { Slot } from "../parquet/writer";
import type { BatchCursor, Region } from "./buffers";
import type { StoredField } from "./schema";

/** Writes the value at an index, which is not null. */
export type Copy = (slot: Slot, index: number, repetition: number) => void;

export interface Copier {
  copy: Copy;
  /** Writes a run of a top-level column's values at once, where Arrow and Parquet lay them out alike. */
  copyRun?: (slot: Slot, start: number, end: number) => void;
}

const VIEW_BYTES = 16;
const INLINE_BYTES = 12;

function verbatim(data: Region, width: number): Copier {
  return {
    copy: (slot, index, repetition) => {
      const at = data.at(index * width, width);
      slot.value(repetition).copy(data.bytes, at, at + width);
    },
    copyRun: (slot, start, end) => {
      const at = data.at(start * width, (end - start) * width);
      slot.valueRun(end - start).copy(data.bytes, at, at + (end - start) * width);
    },
  };
}

function copyBytes(slot: Slot, repetition: number, data: Region, offset: number, length: number): void {
  const at = data.at(offset, length);
  slot.bytes(repetition, data.bytes, at, at + length);
}

function variableLength(cursor: BatchCursor, code: Type): Copy {
  const first = cursor.buffer();
  if (code === Type.Utf8View || code === Type.BinaryView) {
    const buffers = cursor.variadicBuffers();
    return (slot, index, repetition) => {
      const length = first.integer(4 * index, 4);
      if (length <= INLINE_BYTES) return copyBytes(slot, repetition, first, index * VIEW_BYTES + 4, length);
      const data = buffers[first.integer(4 * index + 2, 4)];
      if (data === undefined) throw new Unreadable("it is damaged: a view points to a buffer that is not there");
      copyBytes(slot, repetition, data, first.integer(4 * index + 3, 4), length);
    };
  }
  const data = cursor.buffer();
  const width = code === Type.LargeUtf8 || code === Type.LargeBinary ? 8 : 4;
  return (slot, index, repetition) => {
    const start = first.integer(index, width);
    copyBytes(slot, repetition, data, start, first.integer(index + 1, width) - start);
  };
}

/** With its sign on the number, since each part of an interval has its own. */
function formatSeconds(nanos: bigint): string {
  return formatDuration(nanos).replace(/PT|S/g, "");
}

function formatInterval(data: Region, index: number, unit: "month" | "day_time" | "month_day_nano"): string {
  if (unit === "month") return `P${data.integer(index, 4)}M`;
  if (unit === "day_time")
    return `P${data.integer(2 * index, 4)}DT${formatSeconds(BigInt(data.integer(2 * index + 1, 4)) * 1_000_000n)}S`;
  const calendar = `P${data.integer(4 * index, 4)}M${data.integer(4 * index + 1, 4)}D`;
  const at = data.at(16 * index + 8, 8);
  return `${calendar}T${formatSeconds(data.bytes.readBigInt64LE(at))}S`;
}

function fixedWidth(data: Region, type: ArrowType): Copier {
  switch (type.kind) {
    case "bool":
      return { copy: (slot, index, repetition) => slot.value(repetition).byte(data.bit(index)) };
    case "int":
      if (type.bits >= 32) return verbatim(data, type.bits / 8);
      return {
        copy: (slot, index, repetition) =>
          slot.value(repetition).int32(data.integer(index, type.bits / 8, type.signed)),
      };
    case "float":
      if (type.bits >= 32) return verbatim(data, type.bits / 8);
      return {
        copy: (slot, index, repetition) => {
          const at = slot.value(repetition).claim(4);
          slot.values.bytes.writeFloatLE(halfFromBits(data.integer(index, 2, false)), at);
        },
      };
    case "decimal":
      return {
        copy: (slot, index, repetition) => {
          const width = type.bits / 8;
          const at = data.at(index * width, width);
          slot.value(repetition).int32(width);
          for (let byte = width - 1; byte >= 0; byte--) slot.values.byte(data.bytes[at + byte] as number);
        },
      };
    case "fixedBinary": {
      const uuid = verbatim(data, type.bytes).copy;
      return {
        copy: (slot, index, repetition) =>
          slot.shape.kind === "uuid"
            ? uuid(slot, index, repetition)
            : copyBytes(slot, repetition, data, index * type.bytes, type.bytes),
      };
    }
    case "interval":
      return {
        copy: (slot, index, repetition) => slot.bytes(repetition, Buffer.from(formatInterval(data, index, type.unit))),
      };
    case "date":
      return verbatim(data, type.bits / 8);
    default:
      return verbatim(data, type.kind === "time" && (type.unit === "s" || type.unit === "ms") ? 4 : 8);
  }
}

/** Takes the buffers that follow the validity of a field that has no children. */
export function scalarCopier({ values, code }: StoredField, cursor: BatchCursor): Copier {
  if (values.kind === "string" || values.kind === "binary") return { copy: variableLength(cursor, code) };
  return fixedWidth(cursor.buffer(), values);
}
