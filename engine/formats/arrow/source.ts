import { basename } from "node:path";
import type { Notice } from "../../frames/frame";
import type { ByteRange, ReadBytesNow, SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { SharedTask, yieldToEventLoop } from "../../tasks";
import { gridKind, type Shape, TEXT } from "../../values/shape";
import { shapeOfArrow } from "../../values/shape-of";
import { formatBytes } from "../../values/words";
import type { Opening } from "../format";
import { PieceWriter, pieceLayout, plainByteArrays, type Slot, smallestPiece } from "../parquet/writer";
import type { Part, Source } from "../source";
import { loadArray, writeRows } from "./arrays";
import { BatchCursor } from "./buffers";
import { fieldsWithNulls } from "./field-nulls";
import { type Batch, indexArrow } from "./messages";
import type { StoredField } from "./schema";

const PIECE_BYTES = 4 * 2 ** 20;
const PIECE_ROWS = 262_144;

/** Some rows of one batch. */
interface Stretch {
  batch: Batch;
  start: number;
  end: number;
}

/** Splits large batches and joins small ones, so that any window is quick to reach. */
function planPieces(batches: readonly Batch[], columns: number): Stretch[][] {
  const target = Math.max(PIECE_BYTES, smallestPiece(columns));
  const pieces: Stretch[][] = [];
  let filled = 1;
  for (const batch of batches) {
    const share = Math.max(batch.bodyBytes / target, batch.rows / PIECE_ROWS);
    const step = Math.ceil(batch.rows / Math.max(1, Math.round(share)));
    for (let start = 0; start < batch.rows; start += step) {
      if (filled > 0.5) {
        pieces.push([]);
        filled = 0;
      }
      pieces.at(-1)?.push({ batch, start, end: Math.min(batch.rows, start + step) });
      filled += (share * step) / batch.rows;
    }
  }
  return pieces;
}

function dictionariesOf(batch: Batch | undefined): Batch[] {
  return [...(batch?.dictionaries.values() ?? [])].flat();
}

function bodiesOf(batches: readonly Batch[]): ByteRange[] {
  return [...new Set(batches)].map(({ bodyStart, bodyBytes }) => ({ start: bodyStart, length: bodyBytes }));
}

/** The buffers that were read whole: those of the latest batch, and of its dictionaries. */
class KeptBuffers {
  private batches = new Map<Batch, Map<number, Buffer>>();

  moveTo(batch: Batch): void {
    const wanted = [batch, ...dictionariesOf(batch)];
    this.batches = new Map(wanted.map((each) => [each, this.of(each)]));
  }

  of(batch: Batch): Map<number, Buffer> {
    return this.batches.get(batch) ?? new Map();
  }
}

function categoriesOf(
  field: StoredField | undefined,
  shape: Shape,
  batch: Batch | undefined,
  read: ReadBytesNow,
): string[] {
  if (field?.dictionary === undefined) return [];
  const [slot] = new PieceWriter([shape]).slots as [Slot];
  const open = (each: Batch): BatchCursor => new BatchCursor(each, read, new Map(), true);
  for (const each of batch?.dictionaries.get(field.dictionary.id) ?? [])
    writeRows(loadArray({ ...field, dictionary: undefined }, open(each), open), slot, 0, each.rows);
  const bytes = Buffer.from(slot.values.view());
  if (shape.kind !== "int") return plainByteArrays(bytes).map(String);
  // Parquet stores the narrower integers in 32 bits.
  const width = shape.bits === 64 ? 8 : 4;
  return Array.from({ length: bytes.length / width }, (_, at) => {
    const stored = width === 8 ? bytes.readBigInt64LE(8 * at) : BigInt(bytes.readInt32LE(4 * at));
    return String(shape.signed ? stored : BigInt.asUintN(shape.bits, stored));
  });
}

function leftOverNotices(bytes: number): Notice[] {
  const message = `The stream ends ${formatBytes(bytes)} before the file does. What follows, perhaps another stream, is left out, as in pyarrow.`;
  return bytes > 0 ? [{ code: "bytes-left-over", severity: "warning", message }] : [];
}

export async function openArrow(file: SourceFile, { scratch, work }: Opening): Promise<Source> {
  const { schema, batches, stream, leftOver } = await file.reading((read) => indexArrow(read, file.size, work));
  const columns = schema.fields.map(({ name, type }) => ({
    name,
    shape: shapeOfArrow(type),
    kind: gridKind(shapeOfArrow(type)),
  }));
  const shapes = columns.map((column) => column.shape);
  const layout = pieceLayout(shapes);
  const kept = new KeptBuffers();

  const writePiece = (stretches: readonly Stretch[], rows: number, pieceWork: TaskContext): Promise<string> =>
    file.readingWithin(bodiesOf(stretches.flatMap(({ batch }) => [batch, ...dictionariesOf(batch)])), async (read) => {
      const writer = new PieceWriter(shapes);
      const openDictionary = (batch: Batch): BatchCursor => new BatchCursor(batch, read, kept.of(batch), true);
      for (const { batch, start, end } of stretches) {
        kept.moveTo(batch);
        const cursor = new BatchCursor(batch, read, kept.of(batch), false);
        for (const [column, slot] of writer.slots.entries()) {
          const field = schema.stored[column];
          if (field) writeRows(loadArray(field, cursor, openDictionary), slot, start, end);
          await yieldToEventLoop(pieceWork);
        }
      }
      return (await writer.flush(rows, scratch)).path;
    });

  let total = 0;
  const parts = planPieces(batches, columns.length).map((stretches): Part => {
    const rows = stretches.reduce((sum, { start, end }) => sum + end - start, 0);
    const piece = new SharedTask((pieceWork) => writePiece(stretches, rows, pieceWork));
    total += rows;
    return { first: total - rows, rows, layout, file, path: (pathWork) => piece.get(pathWork) };
  });
  const groups = batches.map(({ rows, bodyBytes }) => ({ rows, bytes: bodyBytes }));
  return {
    schema: {
      origin: "arrow",
      path: file.path,
      bytes: file.size,
      columns: schema.fields,
      metadata: Object.fromEntries(schema.metadata),
      stream,
      chunks: batches.map((batch) => batch.rows),
      fieldsWithNulls: fieldsWithNulls(schema.stored, batches),
    },
    columns,
    readsInPlace: [],
    rows: () => total,
    parts: async () => parts,
    categories: (column) =>
      file.readingWithin(bodiesOf(dictionariesOf(batches.at(-1))), (read) =>
        categoriesOf(schema.stored[column], shapes[column] ?? TEXT, batches.at(-1), read),
      ),
    notices: () => leftOverNotices(leftOver),
    partitions: async () => [{ name: basename(file.path), rows: total, bytes: file.size, groups }],
  };
}
