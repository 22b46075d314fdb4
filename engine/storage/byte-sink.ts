/** Below this, a loop is quicker than a call into native code. */
const SHORT_COPY = 64;

/** A buffer that grows as it is written. */
export class ByteSink {
  bytes = Buffer.allocUnsafe(32);
  length = 0;

  /** Makes room, and gives the position at which to write. Read `bytes` only afterwards. */
  claim(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length, this.bytes.length * 2));
      this.bytes.copy(larger, 0, 0, at);
      this.bytes = larger;
    }
    return at;
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  repeat(value: number, count: number): void {
    const at = this.claim(count);
    this.bytes.fill(value, at, at + count);
  }

  int32(value: number): void {
    const at = this.claim(4);
    const { bytes } = this;
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    bytes[at + 2] = value >> 16;
    bytes[at + 3] = value >> 24;
  }

  varint(value: bigint | number): void {
    let rest = BigInt(value);
    for (; rest > 0x7fn; rest >>= 7n) this.byte(Number(rest & 0x7fn) | 0x80);
    this.byte(Number(rest));
  }

  copy(source: Uint8Array, start = 0, end = source.length): void {
    let at = this.claim(end - start);
    const { bytes } = this;
    if (end - start > SHORT_COPY) bytes.set(source.subarray(start, end), at);
    else for (let index = start; index < end; index++) bytes[at++] = source[index] as number;
  }

  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}
