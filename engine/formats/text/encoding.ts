import { isAscii, isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import type { Notice } from "../../frames/frame";
import { ENCODINGS, type TextEncoding } from "../../schema/encodings";
import { addQuirk, type Quirks } from "../../schema/quirks";
import { Unreadable } from "../../storage/read-errors";
import { formatCount } from "../../values/words";
import { type CodePageGuess, fromWindows1252, guessCodePage, looksForeign } from "./code-pages";

const BYTE_ORDER_MARKS: [hex: string, encoding: TextEncoding | "utf-32"][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32"],
  ["0000feff", "utf-32"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** In bytes read as Latin-1: a character of valid UTF-8 past ASCII, or else one stray byte. */
const PAST_ASCII =
  /([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})|[\x80-\xff]/g;

/** UTF-16 with no mark shows by the zero byte beside each ASCII character. */
function unmarkedUtf16(start: Buffer): TextEncoding | undefined {
  const sample = start.subarray(0, 4096);
  const zeros = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) > Math.max(even, odd) / 10) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** How many bytes at the end begin a character that the next chunk finishes. */
function unfinished(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return Math.clz32(~byte << 24) > back ? back : 0;
  }
  return 0;
}

/** Turns a file's bytes into valid UTF-8. A file that starts as plain ASCII is judged where it first stops being so. */
export class Decoder {
  encoding: TextEncoding = "utf-8";
  private settled = false;
  private guess: CodePageGuess | undefined;
  /** For a code page. It keeps the start of a character that the next chunk finishes. */
  private decoder: TextDecoder | undefined;
  private strays = 0;

  constructor(
    private readonly chosen: TextEncoding | undefined,
    private readonly quirks: Quirks = {},
  ) {}

  notices(): Notice[] {
    const { title } = ENCODINGS[this.encoding];
    if (this.guess) {
      const isSure = this.guess.sure && this.strays === 0;
      const message = `The text is not UTF-8, so it was read as ${title}. If letters look wrong, choose its encoding.`;
      return [
        {
          code: "encoding-guessed",
          severity: isSure ? "info" : "warning",
          message,
          ...(!isSure && { unsettled: true }),
        },
      ];
    }
    if (this.strays === 0) return [];
    const shown = this.chosen ? "as \ufffd" : "as in Windows-1252";
    const message = `The text is ${title} but for ${formatCount(this.strays)} of its bytes, which are shown ${shown}.`;
    return [{ code: "encoding-mixed", severity: "warning", message, unsettled: true }];
  }

  async *decode(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let carried: Buffer | undefined;
    for await (const chunk of chunks) {
      const bytes =
        carried === undefined ? this.begin(chunk) : carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
      const end = bytes.length - this.unfinishedBytes(bytes);
      carried = bytes.subarray(end);
      yield this.convert(bytes.subarray(0, end));
    }
    if (carried?.length && this.encoding.startsWith("utf-16"))
      throw new Unreadable("it is truncated in the middle of a character");
    if (carried?.length) yield this.convert(carried);
    if (this.decoder) yield this.counted(this.decoder.decode());
  }

  private begin(start: Buffer): Buffer {
    const [mark = "", marked] = BYTE_ORDER_MARKS.find(([hex]) => start.toString("hex", 0, 4).startsWith(hex)) ?? [];
    if (marked === "utf-32") throw new Unreadable("it is in UTF-32, so save it as UTF-8");
    const found = this.chosen ?? marked ?? unmarkedUtf16(start);
    if (marked === "utf-8") addQuirk(this.quirks, "byteOrderMark", () => "line 1");
    this.settled = found !== undefined;
    this.encoding = found ?? "utf-8";
    return found === marked ? start.subarray(mark.length / 2) : start;
  }

  private unfinishedBytes(bytes: Buffer): number {
    if (!this.encoding.startsWith("utf-16")) return this.encoding === "utf-8" ? unfinished(bytes) : 0;
    const odd = bytes.length % 2;
    const high = bytes[bytes.length - odd - (this.encoding === "utf-16le" ? 1 : 2)] ?? 0;
    return odd + ((high & 0xfc) === 0xd8 ? 2 : 0);
  }

  private addStrays(count: number): void {
    this.strays += count;
    addQuirk(this.quirks, "invalidBytes", () => "the text", count);
  }

  private counted(text: string): Buffer {
    this.addStrays(text.split("\ufffd").length - 1);
    return Buffer.from(text);
  }

  private convert(bytes: Buffer): Buffer {
    if (this.encoding === "utf-16le") return Buffer.from(bytes.toString("utf16le"));
    if (this.encoding === "utf-16be") return Buffer.from(Buffer.from(bytes).swap16().toString("utf16le"));
    if (isAscii(bytes) && this.decoder === undefined) return bytes;
    const undecided = !this.settled;
    this.settled = true;
    if (this.encoding === "utf-8" && isUtf8(bytes)) {
      addQuirk(this.quirks, "nonAscii", () => "the text");
      return bytes;
    }
    const latin = bytes.toString("latin1");
    if (
      undecided &&
      [...latin.matchAll(PAST_ASCII)].reduce((balance, [, valid]) => balance + (valid ? 1 : -1), 0) < 0
    ) {
      this.guess = guessCodePage(latin);
      this.encoding = this.guess.encoding;
    }
    if (this.encoding === "windows-1252") {
      if (this.guess?.sure) this.guess.sure = !looksForeign(latin);
      return Buffer.from(fromWindows1252(latin));
    }
    if (this.encoding !== "utf-8") {
      this.decoder ??= new TextDecoder(this.encoding);
      return this.counted(this.decoder.decode(bytes, { stream: true }));
    }
    const repaired = latin.replace(PAST_ASCII, (stray, valid?: string) => {
      if (valid) return valid;
      this.addStrays(1);
      return Buffer.from(this.chosen ? "\ufffd" : fromWindows1252(stray)).toString("latin1");
    });
    return Buffer.from(repaired, "latin1");
  }
}
