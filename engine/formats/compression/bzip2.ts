import Bunzip from "seek-bzip";
import { ByteSink } from "../../storage/byte-sink";
import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import { type Chunks, chunksOf, type Progress, truncated } from "./chunks";

/** More than one block of 900 kB takes, so the decoder never has to wait in the middle of one. */
const BYTES_AHEAD = 2 ** 21;

/** Reads streams one after another, as parallel compressors write them. */
export async function* unpackBzip2(file: SourceFile, progress: Progress): Chunks {
  let [bytes, at, loaded] = [Buffer.alloc(0), 0, 0];
  const stored = chunksOf(file, (position) => {
    loaded = position;
  });
  const readByte = (): number => {
    if (at === bytes.length) throw truncated("bzip2");
    return bytes[at++] as number;
  };
  const read = (into: Uint8Array, offset: number, length: number): number => {
    for (let index = 0; index < length; index++) into[offset + index] = readByte();
    return length;
  };
  let block = new ByteSink();
  let decoder: Bunzip | undefined;
  while (decoder || at < bytes.length || loaded < file.size) {
    const ahead = [bytes.subarray(at)];
    for (const start = loaded - (bytes.length - at); loaded < Math.min(file.size, start + BYTES_AHEAD); )
      ahead.push((await stored.next()).value);
    [bytes, at] = [Buffer.concat(ahead), 0];
    decoder ??= new Bunzip({ readByte, read }, { writeByte: (byte) => block.byte(byte) });
    if (decoder._init_block()) {
      decoder._read_bunzip();
      progress(loaded - (bytes.length - at));
      yield block.view();
      block = new ByteSink();
    } else {
      if (decoder.reader.read(32) >>> 0 !== decoder.streamCRC)
        throw new Unreadable("it is damaged: its checksum is wrong");
      decoder = undefined;
    }
  }
}
