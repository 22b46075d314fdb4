import { decompressSnappy } from "hyparquet-compressors";
import { decompressBlock } from "lz4js";
import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import { asBuffer, type Chunks, type Progress, truncated } from "./chunks";

/** Hadoop's blocks have 256 kB unless it is told otherwise. */
const LARGEST_BLOCK = 2 ** 26;

/** Hadoop writes each block as its plain size, and then one or more compressed pieces, each after its own size. */
async function* blocks(
  file: SourceFile,
  progress: Progress,
  name: string,
  unpack: (piece: Buffer, most: number) => Uint8Array,
): Chunks {
  let position = 0;
  const take = (length: number): Promise<Buffer> => {
    if (position + length > file.size) throw truncated(name);
    position += length;
    return file.reading((read) => read(position - length, length));
  };
  const size = async (): Promise<number> => {
    const length = (await take(4)).readUInt32BE(0);
    if (length > LARGEST_BLOCK) throw new Unreadable(`it is not ${name} data as Hadoop and Spark write it`);
    return length;
  };
  while (position < file.size) {
    for (let left = await size(); left > 0; ) {
      const plain = unpack(await take(await size()), left);
      if (plain.length === 0 || plain.length > left) throw new Unreadable("it is damaged: a block has the wrong size");
      left -= plain.length;
      progress(position);
      yield asBuffer(plain);
    }
  }
}

/** A piece begins with its plain size, seven bits to a byte. */
function snappyPiece(piece: Buffer, most: number): Uint8Array {
  let length = 0;
  for (let at = 0, more = true; more && at < 5; more = piece.readUInt8(at++) >= 0x80)
    length += (piece.readUInt8(at) & 0x7f) * 128 ** at;
  return length > most ? new Uint8Array(0) : decompressSnappy(piece, length);
}

function lz4Piece(piece: Buffer, most: number): Uint8Array {
  const plain = new Uint8Array(most);
  return plain.subarray(0, decompressBlock(piece, plain, 0, piece.length, 0));
}

export function unpackSnappy(file: SourceFile, progress: Progress): Chunks {
  return blocks(file, progress, "Snappy", snappyPiece);
}

export function unpackLz4(file: SourceFile, progress: Progress): Chunks {
  return blocks(file, progress, "LZ4", lz4Piece);
}
