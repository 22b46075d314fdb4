import type { CsvDialect } from "../../schema/frame-schema";
import { Unreadable } from "../../storage/read-errors";
import { LIMITS, TOO_MANY_COLUMNS } from "../limits";

export type Punctuation = Pick<CsvDialect, "delimiter" | "quote" | "escape" | "escapesUnquoted">;

export const CellForm = { BARE: 0, QUOTED: 1, ESCAPED: 2, ESCAPED_BARE: 3 } as const;

export const INCOMPLETE = -1;

const [TAB, LF, CR, SPACE] = [0x09, 0x0a, 0x0d, 0x20];
const NONE = -1;

function byteOf(character: string): number {
  return character === "" ? NONE : character.charCodeAt(0);
}

/**
 * Finds the cells of one record at a time, in UTF-8. DuckDB's reader is not used because it drops or refuses what
 * must be shown here: rows of the wrong length, mixed line endings, a stray quote.
 */
export class CsvScanner {
  /** The latest record: how many cells it has, and each one's bytes within its quotes. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly forms: number[] = [];
  /** Whether a cell opened with a quote that did not close it, and so was taken as it stands. */
  strayQuote = false;
  hasQuotes = false;
  /** The delimiter's first byte, and all of them. */
  private readonly delimiter: number;
  private readonly wholeDelimiter: Buffer;
  private readonly unquotedEscape: number;
  private readonly quote: number;
  private readonly escape: number;

  constructor({ delimiter, quote, escape: escapedBy, escapesUnquoted }: Punctuation) {
    this.wholeDelimiter = Buffer.from(delimiter);
    this.delimiter = this.wholeDelimiter[0] ?? NONE;
    this.quote = byteOf(quote);
    this.escape = escapedBy === quote ? NONE : byteOf(escapedBy);
    this.unquotedEscape = escapesUnquoted ? this.escape : NONE;
  }

  /** Gives the position after the record, or `INCOMPLETE` where more text may belong to it. */
  scan(bytes: Buffer, start: number, final: boolean): number {
    const { delimiter, quote, unquotedEscape } = this;
    const { length } = bytes;
    const width = this.wholeDelimiter.length;
    this.count = 0;
    this.strayQuote = false;
    this.hasQuotes = false;
    for (let at = start; ; at += width) {
      const cell = at;
      while (at < length && bytes[at] === SPACE && delimiter !== SPACE) at++;
      const before = this.count;
      if (at < length && bytes[at] === quote) at = this.quoted(bytes, at, final, at > cell);
      if (at === INCOMPLETE) return INCOMPLETE;
      if (this.count === before) {
        let form: number = CellForm.BARE;
        for (; at < length; at++) {
          const byte = bytes[at];
          if (byte === LF || byte === CR || (byte === delimiter && (width === 1 || this.isDelimiter(bytes, at)))) break;
          if (byte === unquotedEscape && this.escapesUnquoted(bytes, at)) {
            form = CellForm.ESCAPED_BARE;
            at += bytes[at + 1] === CR && bytes[at + 2] === LF ? 2 : 1;
          }
        }
        this.add(cell, at, form);
      }
      if (at >= length) return final ? length : INCOMPLETE;
      if (bytes[at] === delimiter) continue;
      if (bytes[at] === CR && at + 1 === length && !final) return INCOMPLETE;
      return at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    }
  }

  /** Whether the latest record is a line of nothing but spaces, or the mark that ends a DOS file. */
  isBlank(bytes: Buffer): boolean {
    if (this.count > 1 || this.forms[0] !== CellForm.BARE) return false;
    for (let at = this.starts[0] as number; at < (this.ends[0] as number); at++) {
      if (bytes[at] !== SPACE && bytes[at] !== TAB && bytes[at] !== 0x1a) return false;
    }
    return true;
  }

  /** Whether the latest record, which began here, is delimiters with nothing between them. */
  hasOnlyDelimiters(start: number): boolean {
    return this.count > 1 && this.ends[this.count - 1] === start + (this.count - 1) * this.wholeDelimiter.length;
  }

  /** A cell's bytes without its escapes. */
  content(bytes: Buffer, cell: number): Buffer {
    const stored = bytes.subarray(this.starts[cell], this.ends[cell]);
    const form = this.forms[cell] as number;
    if (form < CellForm.ESCAPED) return stored;
    const plain = Buffer.allocUnsafe(stored.length);
    let length = 0;
    for (let at = 0; at < stored.length; at++) {
      const escapes = (form === CellForm.ESCAPED && this.escapesNext(stored, at)) || this.escapesUnquoted(stored, at);
      plain[length++] = stored[escapes ? ++at : at] as number;
    }
    return plain.subarray(0, length);
  }

  /** Null for a cell that is empty and has no quotes. */
  text(bytes: Buffer, cell: number): string | null {
    return this.forms[cell] === CellForm.BARE && this.starts[cell] === this.ends[cell]
      ? null
      : this.content(bytes, cell).toString();
  }

  private add(start: number, end: number, form: number): void {
    const cell = this.count++;
    if (cell > LIMITS.columns) throw new Unreadable(TOO_MANY_COLUMNS);
    this.starts[cell] = start;
    this.ends[cell] = end;
    this.forms[cell] = form;
  }

  private isDelimiter(bytes: Buffer, at: number): boolean {
    return this.wholeDelimiter.every((byte, index) => bytes[at + index] === byte);
  }

  /** Before any other character it is only a backslash, as in `\N` or a Windows path. */
  private escapesUnquoted(bytes: Buffer, at: number): boolean {
    return (
      bytes[at] === this.unquotedEscape &&
      [this.delimiter, this.quote, this.escape, LF, CR].includes(bytes[at + 1] ?? 0)
    );
  }

  private escapesNext(bytes: Buffer, at: number): boolean {
    const next = bytes[at + 1];
    return bytes[at] === this.quote
      ? next === this.quote
      : bytes[at] === this.escape && (next === this.quote || next === this.escape);
  }

  /** Adds the cell if its quotes enclose it, and gives the position from which to look for the delimiter. */
  private quoted(bytes: Buffer, open: number, final: boolean, indented: boolean): number {
    const { quote, escape: escapedBy, delimiter } = this;
    const { length } = bytes;
    let form: number = CellForm.QUOTED;
    let close = open + 1;
    for (; close < length; close++) {
      const byte = bytes[close];
      if (byte !== quote && byte !== escapedBy) continue;
      if (this.escapesNext(bytes, close)) {
        form = CellForm.ESCAPED;
        close++;
      } else if (byte === quote) break;
    }
    let after = close + 1;
    while (after < length && bytes[after] === SPACE && delimiter !== SPACE) after++;
    if (after + this.wholeDelimiter.length > length && !final) return INCOMPLETE;
    const next = after < length ? bytes[after] : LF;
    if (close < length && ((next === delimiter && this.isDelimiter(bytes, after)) || next === LF || next === CR)) {
      this.add(open + 1, close, form);
      this.hasQuotes = true;
      return after;
    }
    this.strayQuote ||= !indented;
    // A stray quote must not swallow the lines up to the next one.
    const inside = bytes.subarray(open, close);
    return close >= length || inside.includes(LF) || inside.includes(CR) ? open + 1 : close + 1;
  }
}
