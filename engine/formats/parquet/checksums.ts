import * as zlib from "node:zlib";
import type { Notice } from "../../frames/frame";
import type { ReadBytes } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { yieldToEventLoop } from "../../tasks";
import { formatCount, listed } from "../../values/words";
import type { ParquetFile } from "./file";
import type { ParquetField } from "./schema";
import type { Chunk, ThriftStruct } from "./spec";
import { readThrift } from "./thrift";

/** Enough for a page's header, unless it has long statistics. */
const HEADER_BYTES = 2 ** 10;

/** Before Node 20.15, zlib gives the checksum only as part of a gzip trailer. */
function crc32(bytes: Buffer): number {
  if (typeof zlib.crc32 === "function") return zlib.crc32(bytes);
  const packed = zlib.gzipSync(bytes, { level: 0 });
  return packed.readUInt32LE(packed.length - 8);
}

/** Undefined where no header can be read. */
async function headerAt(read: ReadBytes, start: number, end: number): Promise<[ThriftStruct, number] | undefined> {
  for (let length = HEADER_BYTES; ; length *= 16) {
    const bytes = await read(start, Math.min(length, end - start));
    try {
      const [header, size] = readThrift(bytes);
      if (size < bytes.length || length >= end - start) return [header, start + size];
    } catch {
      if (length >= end - start) return undefined;
    }
  }
}

/** A page whose header is damaged is left to the query, which fails on it. */
async function checkChunk(read: ReadBytes, chunk: Chunk, work: TaskContext): Promise<"right" | "wrong" | "none"> {
  const end = chunk.start + chunk.bytes;
  let verdict: "right" | "none" = "none";
  for (let position = chunk.start; position < end; ) {
    const [header, body = end] = (await headerAt(read, position, end)) ?? [];
    const size = Number(header?.field_3);
    if (header === undefined || !(size >= 0 && body + size <= end)) break;
    if (header.field_4 !== undefined) {
      if (crc32(await read(body, size)) !== Number(header.field_4) >>> 0) return "wrong";
      verdict = "right";
    }
    position = body + size;
    await yieldToEventLoop(work);
  }
  return verdict;
}

function hasLeaf(field: ParquetField, leaf: number): boolean {
  return field.leaf?.index === leaf || field.children.some((child) => hasLeaf(child, leaf));
}

/** Where the first page with a wrong checksum is. A writer gives checksums to all of a file's chunks or to none. */
function firstDamage({ file, groups, reading }: ParquetFile, work: TaskContext): Promise<string | undefined> {
  return file.reading(async (read) => {
    let [row, hasChecksums] = [0, false];
    for (const { rows, chunks } of groups.filter((group) => group.rows > 0)) {
      for (const [leaf, chunk] of chunks.entries()) {
        const verdict = await checkChunk(read, chunk, work);
        if (verdict === "none" && !hasChecksums) return undefined;
        hasChecksums = true;
        if (verdict !== "wrong") continue;
        const column = reading.fields.find((field) => hasLeaf(field, leaf))?.name;
        return `${file.path} (column "${column}", within rows ${formatCount(row + 1)} to ${formatCount(row + rows)})`;
      }
      row += rows;
    }
    return undefined;
  });
}

/** DuckDB does not look at the checksums of pages, so it would read a damaged value as any other. */
export async function checksumNotices(files: readonly ParquetFile[], work: TaskContext): Promise<Notice[]> {
  const places: string[] = [];
  for (const [index, file] of files.entries()) {
    const place = await firstDamage(file, work);
    if (place !== undefined) places.push(place);
    work.onProgress?.((index + 1) / files.length);
  }
  if (places.length === 0) return [];
  const message = `A page does not match its checksum in ${listed(places)}. The data is damaged, so values may be wrong. Get a new copy if you can.`;
  return [{ code: "wrong-checksum", severity: "warning", message, unsettled: true }];
}
