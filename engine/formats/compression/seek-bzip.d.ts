/** The parts of the library that decode one block at a time. They are private, so its version is pinned. */
declare module "seek-bzip" {
  interface Input {
    readByte(): number;
    read(into: Uint8Array, offset: number, length: number): number;
  }
  interface Output {
    writeByte(byte: number): void;
  }
  export default class Bunzip {
    constructor(input: Input, output: Output);
    readonly reader: { read(bits: number): number };
    readonly streamCRC: number;
    /** False at the end of a stream. */
    _init_block(): boolean;
    _read_bunzip(): void;
  }
}
