import { Readable } from "node:stream";
import { XzReadableStream } from "xz-decompress";
import type { ReadBytes, SourceFile } from "../../storage/source-file";
import { TaskQueue } from "../../tasks";
import { asBuffer, type Chunks, chunksOf, type Progress, truncated } from "./chunks";

/** The size of a stream's header, and of its footer. */
const FRAME_BYTES = 12;

const starting = new TaskQueue(1);

/** The total size of a stream's blocks, from the pairs of packed and plain sizes in its index. */
function blockBytes(index: Buffer): number {
  let at = 1;
  const next = (): number => {
    let value = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      const byte = index.readUInt8(at++);
      value += (byte & 0x7f) * scale;
      more = byte >= 0x80;
    }
    return value;
  };
  let total = 0;
  for (let blocks = next(); blocks > 0; blocks--, next()) total += Math.ceil(next() / 4) * 4;
  return total;
}

/** The library stops in silence after the first stream, and files that were joined have several. */
async function streamsOf(read: ReadBytes, size: number): Promise<[start: number, end: number][]> {
  const streams: [number, number][] = [];
  for (let end = size; end > 0; ) {
    const footer = end >= 2 * FRAME_BYTES ? await read(end - FRAME_BYTES, FRAME_BYTES) : undefined;
    if (footer?.readUInt32LE(8) === 0) end -= 4;
    else {
      if (footer?.toString("latin1", 10) !== "YZ") throw truncated("xz");
      const indexBytes = (footer.readUInt32LE(4) + 1) * 4;
      const indexStart = end - FRAME_BYTES - indexBytes;
      const start = indexStart - blockBytes(await read(indexStart, indexBytes)) - FRAME_BYTES;
      streams.unshift([start, end]);
      end = start;
    }
  }
  return streams;
}

export async function* unpackXz(file: SourceFile, progress: Progress): Chunks {
  for (const [start, end] of await file.reading((read) => streamsOf(read, file.size))) {
    const stored = Readable.toWeb(Readable.from(chunksOf(file, progress, start, end), { highWaterMark: 1 }));
    const { reader, first } = await starting.run(undefined, async () => {
      // The library lets one stream run at a time, and ours stay open while a tab does. So each gets a module of its own.
      const noLock = { acquire: async () => {}, release: () => {} };
      Object.assign(XzReadableStream, { _contextMutex: noLock, _moduleInstance: null, _moduleInstancePromise: null });
      const opened = new XzReadableStream(stored as ReadableStream<Uint8Array>).getReader();
      return { reader: opened, first: await opened.read() };
    });
    try {
      for (let next = first; !next.done; next = await reader.read()) yield asBuffer(next.value);
    } finally {
      await reader.cancel().catch(() => {});
    }
  }
}
