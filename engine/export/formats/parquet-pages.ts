import { appendFileSync, renameSync } from "node:fs";
import type { EditPage } from "../../formats/parquet/pages";
import { type Chunk, Codec, Encoding, MAGIC, type RowGroup, type ThriftStruct } from "../../formats/parquet/spec";
import { readThrift } from "../../formats/parquet/thrift";
import { ByteSink } from "../../storage/byte-sink";
import type { ReadBytes, SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { yieldToEventLoop } from "../../tasks";
import type { Leaf } from "./parquet-schema";

/** DuckDB pads a bit-packed run to this many values, and Spark 3.5 rejects a run that is longer than its page. */
const PADDED_RUN = 256;
const HEADER_BYTES = 256;

async function hasShortPage(read: ReadBytes, { start, bytes, dictionaryBytes, values }: Chunk): Promise<boolean> {
  if (values < PADDED_RUN) return true;
  for (let at = start + dictionaryBytes; at < start + bytes; ) {
    const [header, length] = readThrift(await read(at, Math.min(HEADER_BYTES, start + bytes - at)));
    if (Number((header.field_5 as ThriftStruct | undefined)?.field_1) < PADDED_RUN) return true;
    at += length + Number(header.field_3);
  }
  return false;
}

/** Removes the padding after the last value from RLE or bit-packed data. */
function withoutPadding(runs: Buffer, width: number, count: number): Buffer {
  const trimmed = new ByteSink();
  for (let at = 0, left = count; at < runs.length && left > 0; ) {
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      header += ((runs[at] ?? 0) & 0x7f) * 2 ** shift;
      more = (runs[at++] ?? 0) > 0x7f;
    }
    const [packed, length] = [header % 2 === 1, Math.floor(header / 2)];
    const kept = packed ? Math.min(length, Math.ceil(left / 8)) : length;
    trimmed.varint(2 * kept + Number(packed));
    trimmed.copy(runs, at, at + (packed ? kept * width : Math.ceil(width / 8)));
    at += packed ? length * width : Math.ceil(width / 8);
    left -= packed ? 8 * kept : kept;
  }
  return trimmed.view();
}

function editorFor({ levelBits, recode = (values) => values }: Leaf): EditPage {
  return (page, header) => {
    const data = header.field_5 as ThriftStruct | undefined;
    if (data === undefined) return recode(page);
    const count = Number(data.field_1);
    const edited = new ByteSink();
    let at = 0;
    for (const bits of levelBits) {
      const end = at + 4 + page.readUInt32LE(at);
      const levels = withoutPadding(page.subarray(at + 4, end), bits, count);
      edited.int32(levels.length);
      edited.copy(levels);
      at = end;
    }
    const values = page.subarray(at);
    // Dictionary indices come after a byte with their bit width.
    const pieces =
      data.field_2 === Encoding.PLAIN
        ? [recode(values)]
        : [values.subarray(0, 1), withoutPadding(values.subarray(1), values[0] ?? 0, count)];
    return Buffer.concat([edited.view(), ...pieces]);
  };
}

/** Rewrites the pages that do not suit their declared type or their readers, and returns the new offsets. */
export async function repairPages(
  file: SourceFile,
  groups: RowGroup[],
  leaves: readonly Leaf[],
  work: TaskContext,
): Promise<RowGroup[]> {
  const toRepair = new Set<Chunk>();
  await file.reading(async (read) => {
    for (const [leaf, chunk] of groups.flatMap(({ chunks }) => [...chunks.entries()]))
      if (leaves[leaf]?.recode || (await hasShortPage(read, chunk))) toRepair.add(chunk);
  });
  if (toRepair.size === 0) return groups;
  const { plainPages } = await import("../../formats/parquet/pages");
  const copy = `${file.path}.repaired`;
  const moved: RowGroup[] = [];
  let end = MAGIC.length;
  appendFileSync(copy, MAGIC);
  for (const { rows, chunks } of groups) {
    const stored = await file.reading((read) => Promise.all(chunks.map((chunk) => read(chunk.start, chunk.bytes))));
    const placed = chunks.map((chunk, leaf): Chunk => {
      let changes: Partial<Chunk> = {};
      if (toRepair.has(chunk)) {
        const edit = editorFor(leaves[leaf] as Leaf);
        const { pages, dictionaryBytes } = plainPages(stored[leaf] as Buffer, chunk, { width: 0, levels: 0 }, edit);
        changes = { codec: Codec.NONE, bytes: pages.length, plainBytes: pages.length, dictionaryBytes };
        stored[leaf] = pages;
      }
      const start = end;
      end += changes.bytes ?? chunk.bytes;
      return { ...chunk, ...changes, start };
    });
    appendFileSync(copy, Buffer.concat(stored));
    moved.push({ rows, chunks: placed });
    await yieldToEventLoop(work);
  }
  renameSync(copy, file.path);
  return moved;
}
