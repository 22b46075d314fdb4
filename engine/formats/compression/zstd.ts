import { Decompress } from "fzstd";
import type { SourceFile } from "../../storage/source-file";
import { asBuffer, type Chunks, chunksOf, type Progress, truncated } from "./chunks";

/** Four bytes can stand for 128 kB, so this bounds what one push gives at 32 MB. */
const PUSHED_BYTES = 1024;
const UNEXPECTED_END = 5;

export async function* unpackZstd(file: SourceFile, progress: Progress): Chunks {
  const ready: Buffer[] = [];
  const decoder = new Decompress((bytes) => ready.push(asBuffer(bytes)));
  let position = 0;
  try {
    for await (const chunk of chunksOf(file, () => {})) {
      for (let at = 0; at < chunk.length; at += PUSHED_BYTES) {
        const piece = chunk.subarray(at, at + PUSHED_BYTES);
        position += piece.length;
        // The decoder works in the buffers that it is given.
        decoder.push(Uint8Array.from(piece), position === file.size);
        progress(position);
        yield* ready.splice(0);
      }
    }
  } catch (error) {
    throw (error as { code?: unknown }).code === UNEXPECTED_END ? truncated("Zstandard") : error;
  }
}
