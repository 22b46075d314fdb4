import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";

export type Chunks = AsyncGenerator<Buffer>;

/** Is told how far into the stored file the reading has come. */
export type Progress = (position: number) => void;

export const CHUNK_BYTES = 2 ** 18;

export function truncated(compression: string): Unreadable {
  return new Unreadable(`it is truncated: the ${compression} data ends too soon`);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A file's stored bytes, or those of a range of it. */
export async function* chunksOf(file: SourceFile, progress: Progress, start = 0, end = file.size): Chunks {
  for (let position = start; position < end; position += CHUNK_BYTES) {
    const length = Math.min(CHUNK_BYTES, end - position);
    const chunk = await file.reading((read) => read(position, length));
    progress(position + length);
    yield chunk;
  }
}
