import { Type } from "apache-arrow/fb/type";
import { Unreadable } from "../../storage/read-errors";
import type { Slot } from "../parquet/writer";
import type { BatchCursor, Region } from "./buffers";
import type { Batch } from "./messages";
import { type Copier, type Copy, scalarCopier } from "./scalars";
import type { StoredField } from "./schema";

/** One field's values within a batch. */
export interface ArrowArray extends Copier {
  length: number;
  /** Undefined where there are no nulls. */
  isNull: ((index: number) => boolean) | undefined;
}

export type OpenBatch = (batch: Batch) => BatchCursor;

const OUT_OF_RANGE = "it is damaged: a value points outside its column";

export function write(array: ArrowArray, slot: Slot, index: number, repetition: number): void {
  if (!(index >= 0 && index < array.length)) throw new Unreadable(OUT_OF_RANGE);
  if (array.isNull?.(index)) slot.null(repetition);
  else array.copy(slot, index, repetition);
}

export function writeRows(array: ArrowArray, slot: Slot, start: number, end: number): void {
  if (array.copyRun && !array.isNull) array.copyRun(slot, start, end);
  else for (let index = start; index < end; index++) write(array, slot, index, 0);
}

/** An array whose values lie in other arrays. */
function indirect(
  length: number,
  locate: (index: number) => [ArrowArray | undefined, number],
  ownNull?: ArrowArray["isNull"],
): ArrowArray {
  return {
    length,
    isNull: ownNull,
    copy: (slot, index, repetition) => {
      const [array, at] = locate(index);
      if (array === undefined) throw new Unreadable(OUT_OF_RANGE);
      write(array, slot, at, repetition);
    },
  };
}

function validity(cursor: BatchCursor, nulls: number): ArrowArray["isNull"] {
  const bits = cursor.buffer();
  return nulls === 0 || bits.length === 0 ? undefined : (index) => bits.bit(index) === 0;
}

function dictionaryArray(field: StoredField, cursor: BatchCursor, open: OpenBatch): ArrowArray {
  const { length, nulls } = cursor.node();
  const isNull = validity(cursor, nulls);
  const indices = cursor.buffer();
  const type = field.dictionary?.indices;
  const [width, signed] = type?.kind === "int" ? [type.bits / 8, type.signed] : [4, true];
  const batches = cursor.batch.dictionaries.get(field.dictionary?.id ?? -1n) ?? [];
  const pieces = batches.map((batch) => loadArray({ ...field, dictionary: undefined }, open(batch), open));
  const locate = (index: number): [ArrowArray | undefined, number] => {
    let at = indices.integer(index, width, signed);
    for (const piece of pieces) {
      if (at < piece.length) return [piece, at];
      at -= piece.length;
    }
    return [undefined, at];
  };
  return indirect(length, locate, isNull);
}

function runEndArray(field: StoredField, length: number, cursor: BatchCursor, open: OpenBatch): ArrowArray {
  const [ends, values] = field.children as [StoredField, StoredField];
  const runs = cursor.node().length;
  cursor.buffer();
  const runEnds = cursor.buffer();
  const width = ends.values.kind === "int" ? ends.values.bits / 8 : 4;
  const array = loadArray(values, cursor, open);
  let run = 0;
  return indirect(length, (index) => {
    if (run > 0 && runEnds.integer(run - 1, width) > index) run = 0;
    while (run < runs && runEnds.integer(run, width) <= index) run++;
    return [array, run];
  });
}

function unionArray(field: StoredField, length: number, cursor: BatchCursor, open: OpenBatch): ArrowArray {
  if (cursor.batch.oldUnions) cursor.buffer();
  const codes = cursor.buffer();
  const offsets = field.values.kind === "union" && field.values.mode === "dense" ? cursor.buffer() : undefined;
  const members = field.children.map((child) => loadArray(child, cursor, open));
  const memberAt = (index: number): number => field.typeIds?.indexOf(codes.integer(index, 1)) ?? -1;
  const placeAt = (index: number): number => offsets?.integer(index, 4) ?? index;
  return {
    length,
    isNull: (index) => members[memberAt(index)]?.isNull?.(placeAt(index)) ?? false,
    copy: (slot, index, repetition) => {
      for (const [member, child] of slot.children.entries()) {
        if (member === memberAt(index)) write(members[member] as ArrowArray, child, placeAt(index), repetition);
        else child.null(repetition);
      }
    },
  };
}

/** Where each list's items start and end. */
function listBounds(
  { code, values }: StoredField,
  cursor: BatchCursor,
): [start: (index: number) => number, end: (index: number) => number] {
  if (values.kind === "fixedList") return [(index) => index * values.size, (index) => (index + 1) * values.size];
  const width = code === Type.LargeList || code === Type.LargeListView ? 8 : 4;
  const offsets = cursor.buffer();
  const sizes: Region | undefined = code === Type.ListView || code === Type.LargeListView ? cursor.buffer() : undefined;
  const start = (index: number): number => offsets.integer(index, width);
  return [start, (index) => (sizes ? start(index) + sizes.integer(index, width) : start(index + 1))];
}

function listCopy(field: StoredField, cursor: BatchCursor, open: OpenBatch): Copy {
  const [startOf, endOf] = listBounds(field, cursor);
  const items = loadArray(field.children[0] as StoredField, cursor, open);
  return (slot, index, repetition) => {
    const [start, end] = [startOf(index), endOf(index)];
    if (end < start) throw new Unreadable(OUT_OF_RANGE);
    if (end === start) slot.emptyList(repetition);
    for (let item = start; item < end; item++)
      write(items, slot.children[0] as Slot, item, item === start ? repetition : slot.depth);
  };
}

function structCopy(field: StoredField, cursor: BatchCursor, open: OpenBatch): Copy {
  const fields = field.children.map((child) => loadArray(child, cursor, open));
  return (slot, index, repetition) => {
    for (const [position, child] of slot.children.entries()) {
      const array = fields[position];
      if (array) write(array, child, index, repetition);
      else child.null(repetition);
    }
  };
}

/** Takes a field's nodes and buffers from the batch. `open` gives the batches of dictionaries. */
export function loadArray(field: StoredField, cursor: BatchCursor, open: OpenBatch): ArrowArray {
  if (field.dictionary) return dictionaryArray(field, cursor, open);
  const { length, nulls } = cursor.node();
  if (field.code === Type.Null)
    return { length, isNull: () => true, copy: (slot, _, repetition) => slot.null(repetition) };
  if (field.code === Type.RunEndEncoded) return runEndArray(field, length, cursor, open);
  if (field.code === Type.Union) return unionArray(field, length, cursor, open);
  const isNull = validity(cursor, nulls);
  if (field.code === Type.Struct_) return { length, isNull, copy: structCopy(field, cursor, open) };
  if (field.children.length > 0) return { length, isNull, copy: listCopy(field, cursor, open) };
  return { length, isNull, ...scalarCopier(field, cursor) };
}
