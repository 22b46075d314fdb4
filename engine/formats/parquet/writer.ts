import { ByteSink } from "../../storage/byte-sink";
import { Unreadable } from "../../storage/read-errors";
import type { Scratch } from "../../storage/scratch";
import { type Shape, storedName } from "../../values/shape";
import type { PartLayout } from "../source";
import { encodeFooter } from "./footer";
import { annotationOf } from "./leaf-types";
import {
  type Chunk,
  Codec,
  Converted,
  type Element,
  Encoding,
  MAGIC,
  PageKind,
  Physical,
  Repetition,
  type RowGroup,
} from "./spec";
import { writeThrift } from "./thrift";

const MOST_JOINED_BYTES = 2 ** 20;
const MAX_PAGE_BYTES = 2 ** 31 - 1;

/** Parquet's bit packing: each value in `width` bits, the lowest first. */
function packBits(values: Uint8Array, width: number): Buffer {
  const packed = Buffer.alloc(Math.ceil(values.length / 8) * width);
  for (let index = 0, bit = 0; index < values.length; index++, bit += width) {
    const shifted = (values[index] as number) << (bit & 7);
    packed[bit >> 3] = (packed[bit >> 3] as number) | shifted;
    if (shifted > 0xff) packed[(bit >> 3) + 1] = shifted >> 8;
  }
  return packed;
}

function encodeLevels(levels: Buffer, highest: number): Buffer[] {
  if (highest === 0) return [];
  const oneRun = levels.subarray(1).equals(levels.subarray(0, -1));
  const header = new ByteSink();
  header.int32(0);
  header.varint(oneRun ? levels.length * 2 : Math.ceil(levels.length / 8) * 2 + 1);
  const body = oneRun ? levels.subarray(0, 1) : packBits(levels, 32 - Math.clz32(highest));
  header.bytes.writeInt32LE(header.length - 4 + body.length);
  return [header.view(), body];
}

function physicalOf(shape: Shape): number {
  switch (shape.kind) {
    case "null":
      return Physical.INT32;
    case "bool":
      return Physical.BOOLEAN;
    case "int":
      return shape.bits === 64 ? Physical.INT64 : Physical.INT32;
    case "float":
      return shape.bits === 64 ? Physical.DOUBLE : Physical.FLOAT;
    case "clock":
      return shape.storedAs === "BIGINT" ? Physical.INT64 : Physical.INT32;
    case "uuid":
      return Physical.FIXED;
    default:
      return Physical.BYTES;
  }
}

/**
 * A place in the schema that takes values. `repetition` is Parquet's: 0 for the first value of a row, and a list's
 * `depth` for each of its items after the first.
 */
export class Slot {
  /** A list's or map's item, or a struct's fields. */
  readonly children: Slot[] = [];
  readonly leaves: Slot[];
  /** A leaf's values, little-endian, with a byte for each boolean. */
  readonly values = new ByteSink();
  private readonly definitions = new ByteSink();
  private readonly repetitions = new ByteSink();
  readonly depth: number;

  constructor(
    readonly shape: Shape,
    name: string,
    elements: Element[],
    private readonly definition = 1,
    outerDepth = 0,
  ) {
    const repetition = Repetition.OPTIONAL;
    const isList = shape.kind === "list" || shape.kind === "map";
    this.depth = outerDepth + Number(isList);
    if (isList) {
      elements.push({ name, repetition, children: 1, converted: Converted.LIST });
      elements.push({ name: "list", repetition: Repetition.REPEATED, children: 1 });
      const item: Shape =
        shape.kind === "list"
          ? shape.element
          : {
              kind: "struct",
              fields: (["key", "value"] as const).map((part) => ({ name: part, stored: part, shape: shape[part] })),
            };
      this.children.push(new Slot(item, "element", elements, definition + 2, this.depth));
    } else if (shape.kind === "struct") {
      // Parquet has no empty group, so a struct with no fields gets one that is always null.
      const fields =
        shape.fields.length > 0 ? shape.fields : [{ stored: storedName(0), shape: { kind: "null" } as const }];
      elements.push({ name, repetition, children: fields.length });
      for (const field of fields)
        this.children.push(new Slot(field.shape, field.stored, elements, definition + 1, this.depth));
    } else {
      const width = shape.kind === "uuid" ? 16 : undefined;
      elements.push({ name, repetition, physical: physicalOf(shape), width, ...annotationOf(shape) });
    }
    this.leaves = this.children.length === 0 ? [this] : this.children.flatMap((child) => child.leaves);
  }

  private mark(repetition: number, definition: number): void {
    this.definitions.byte(definition);
    if (this.depth > 0) this.repetitions.byte(repetition);
  }

  null(repetition: number): void {
    for (const leaf of this.leaves) leaf.mark(repetition, this.definition - 1);
  }

  emptyList(repetition: number): void {
    for (const leaf of this.leaves) leaf.mark(repetition, this.definition);
  }

  /** Begins a leaf's value, which the caller then writes. */
  value(repetition: number): ByteSink {
    this.mark(repetition, this.definition);
    return this.values;
  }

  /** Begins many values of a top-level column. */
  valueRun(count: number): ByteSink {
    this.definitions.repeat(this.definition, count);
    return this.values;
  }

  bytes(repetition: number, source: Uint8Array, start = 0, end = source.length): void {
    this.value(repetition).int32(end - start);
    this.values.copy(source, start, end);
  }

  /** A leaf's values as one page. */
  page(): { pieces: Buffer[]; count: number } {
    const values = this.shape.kind === "bool" ? packBits(this.values.view(), 1) : this.values.view();
    const body = [
      ...encodeLevels(this.repetitions.view(), this.depth),
      ...encodeLevels(this.definitions.view(), this.definition),
      values,
    ];
    const size = body.reduce((sum, piece) => sum + piece.length, 0);
    if (size > MAX_PAGE_BYTES) throw new Unreadable("a few of its rows hold more than 2 GB in one column");
    const count = this.definitions.length;
    const details = { field_1: count, field_2: Encoding.PLAIN, field_3: Encoding.RLE, field_4: Encoding.RLE };
    return {
      pieces: [writeThrift({ field_1: PageKind.DATA, field_2: size, field_3: size, field_5: details }), ...body],
      count,
    };
  }

  clear(): void {
    for (const sink of [this.values, this.definitions, this.repetitions]) sink.length = 0;
  }
}

export interface Piece {
  path: string;
  elements: Element[];
  groups: RowGroup[];
}

/** Hands rows to DuckDB as a plain, uncompressed Parquet file: the quickest form both to write here and to scan there. */
export class PieceWriter {
  readonly slots: Slot[];
  private readonly elements: Element[];

  constructor(shapes: readonly Shape[]) {
    this.elements = [{ name: "piece", children: shapes.length }];
    this.slots = shapes.map((shape, column) => new Slot(shape, storedName(column), this.elements));
  }

  /** Writes the rows given so far. After a failure they are still buffered, for another try. */
  async flush(rows: number, scratch: Scratch): Promise<Piece> {
    const leaves = this.slots.flatMap((slot) => slot.leaves);
    const groups: RowGroup[] = [];
    const path = await scratch.write((append) => {
      let start = MAGIC.length;
      append(Buffer.from(MAGIC));
      const chunks = leaves.map((leaf): Chunk => {
        const { pieces, count } = leaf.page();
        const bytes = pieces.reduce((sum, piece) => sum + piece.length, 0);
        // Joining saves calls, and for a huge cell would cost a copy of it.
        for (const piece of bytes > MOST_JOINED_BYTES ? pieces : [Buffer.concat(pieces)]) append(piece);
        start += bytes;
        return {
          codec: Codec.NONE,
          encodings: [Encoding.PLAIN],
          values: count,
          start: start - bytes,
          bytes,
          plainBytes: bytes,
          dictionaryBytes: 0,
        };
      });
      groups.push({ rows, chunks });
      append(encodeFooter(this.elements, groups));
    });
    for (const leaf of leaves) leaf.clear();
    return { path, elements: this.elements, groups };
  }
}

/** Reads back byte strings as a plain page holds them, each after its length. */
export function plainByteArrays(values: Buffer): Buffer[] {
  const items: Buffer[] = [];
  for (let at = 0; at + 4 <= values.length; ) {
    const end = at + 4 + values.readUInt32LE(at);
    items.push(values.subarray(at + 4, end));
    at = end;
  }
  return items;
}

export function pieceLayout(shapes: readonly Shape[]): PartLayout {
  return shapes.map((shape, column) => ({ stored: storedName(column), shape }));
}

/** Each piece has a footer as long as its columns are many, so a wide source gets larger pieces. */
export function smallestPiece(columns: number): number {
  return Math.min(columns * 2048, 2 ** 26);
}
