import { Unreadable } from "../../storage/read-errors";
import { formatCount } from "../../values/words";
import { LIMITS, TOO_DEEP } from "../limits";
import { inQuotes } from "../text/quote";
import type { TextStream } from "../text/stream";

export const Token = {
  NULL: 0,
  FALSE: 1,
  TRUE: 2,
  INTEGER: 3,
  FLOAT: 4,
  TEXT: 5,
  ESCAPED_TEXT: 6,
  ARRAY: 7,
  OBJECT: 8,
} as const;

/** An integer of no more characters than this fits a double exactly. */
export const SAFE_DIGITS = 15;

const [QUOTE, BACKSLASH, COMMA, COLON, SPACE] = [0x22, 0x5c, 0x2c, 0x3a, 0x20];
const [MINUS, PLUS, POINT, ZERO, NINE] = [0x2d, 0x2b, 0x2e, 0x30, 0x39];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** Python writes the last three, and Spark reads them. */
const WORDS: [word: Buffer, token: number][] = Object.entries({
  null: Token.NULL,
  true: Token.TRUE,
  false: Token.FALSE,
  NaN: Token.FLOAT,
  Infinity: Token.FLOAT,
  "-Infinity": Token.FLOAT,
}).map(([word, token]) => [Buffer.from(word), token]);

const FIRST_TOKENS = 1024;

/** Thrown where a record runs past the text that has been read. */
const NEEDS_MORE = Symbol("needs more");

class CutShort extends Unreadable {}

/**
 * Parses a file's records one at a time into a flat list of tokens. `JSON.parse` would round long integers, lose the
 * point of `1.0`, and reorder keys that look like numbers.
 */
export class JsonTape {
  /** For each token: its kind, its bytes with any quotes or brackets, and the first token after its children. */
  kinds: Int32Array = new Int32Array(FIRST_TOKENS);
  starts: Int32Array = new Int32Array(FIRST_TOKENS);
  ends: Int32Array = new Int32Array(FIRST_TOKENS);
  afters: Int32Array = new Int32Array(FIRST_TOKENS);
  bytes: Buffer = Buffer.alloc(0);
  /** Whether the records are the items of one array. */
  inArray = false;
  /** The line of a last record that stops short, as when a log was still being written. */
  cutLine: number | undefined;
  /** Of the latest record: whether a line break comes before it or within it, and whether its text has a raw tab or the like. */
  startsLine = false;
  spansLines = false;
  hasControlCharacter = false;
  /** Whether a line break has been passed since the last record ended. */
  private passedBreak = false;
  private state: "start" | "first" | "between" | "ended" = "start";
  private count = 0;
  private at = 0;

  constructor(private readonly stream: TextStream) {}

  /** Calls back with each whole record that the stream holds, as token 0, and consumes them. */
  readRecords(use: () => void, most = Number.POSITIVE_INFINITY): number {
    this.bytes = this.stream.bytes;
    this.at = 0;
    let records = 0;
    let consumed = 0;
    try {
      while (records < most && this.nextRecord()) {
        use();
        records++;
        consumed = this.at;
      }
      consumed = this.at;
    } catch (error) {
      if (error instanceof CutShort && this.isLastLine(consumed)) {
        this.cutLine = this.stream.lineAt(this.starts[0] as number);
        consumed = this.bytes.length;
      } else if (error !== NEEDS_MORE) throw error;
    }
    this.stream.consume(consumed);
    return records;
  }

  text(token: number): string {
    const [start, end] = [this.starts[token] as number, this.ends[token] as number];
    if (this.kinds[token] === Token.TEXT) return this.bytes.toString("utf8", start + 1, end - 1);
    try {
      return JSON.parse(this.bytes.toString("utf8", start, end));
    } catch {
      this.at = start;
      return this.fail("text with valid escapes");
    }
  }

  /** Whether whole records came before, and all that is left is one line. */
  private isLastLine(position: number): boolean {
    const rest = this.bytes.toString("latin1", position).trim();
    return this.state === "between" && !this.inArray && !rest.includes("\n");
  }

  /** The state changes only once a record is whole, so that a cut one can be read again. */
  private nextRecord(): boolean {
    let { state } = this;
    if (state === "start") {
      if (this.skipSpace() === this.bytes.length) return false;
      this.inArray = this.peek() === OPEN_ARRAY;
      if (this.inArray) this.at++;
      state = "first";
    }
    if (this.inArray && state !== "ended") {
      if (this.peek() === CLOSE_ARRAY) {
        this.at++;
        state = "ended";
      } else if (state === "between") this.expect(COMMA, "a comma");
    }
    if ((state === "ended" || !this.inArray) && this.skipSpace() === this.bytes.length) {
      this.state = state;
      return false;
    }
    if (state === "ended") this.fail("the end of the file");
    if (this.peek() !== OPEN_OBJECT) this.fail("a record in braces");
    this.count = 0;
    this.startsLine = this.passedBreak;
    this.passedBreak = this.hasControlCharacter = false;
    try {
      this.value(0);
    } catch (error) {
      // The record is read again, and the break before it may have been consumed by then.
      this.passedBreak = this.startsLine;
      throw error;
    }
    this.spansLines = this.passedBreak;
    this.passedBreak = false;
    this.state = "between";
    return true;
  }

  private skipSpace(): number {
    const { bytes } = this;
    for (; this.at < bytes.length && (bytes[this.at] as number) <= SPACE; this.at++)
      if (bytes[this.at] === 0x0a || bytes[this.at] === 0x0d) this.passedBreak = true;
    return this.at;
  }

  private peek(): number {
    return this.skipSpace() < this.bytes.length ? (this.bytes[this.at] as number) : this.ranOut();
  }

  private ranOut(): never {
    if (!this.stream.final) throw NEEDS_MORE;
    throw new CutShort(`it is truncated: the JSON stops short on line ${this.stream.lineAt(this.bytes.length - 1)}`);
  }

  private fail(wanted: string): never {
    const found = this.bytes.toString("utf8", this.at, this.at + 20).split(/[\r\n]/)[0] ?? "";
    throw new Unreadable(`line ${this.stream.lineAt(this.at)} has ${inQuotes(found)} where JSON needs ${wanted}`);
  }

  private grow(): void {
    const { length } = this.kinds;
    if (length === LIMITS.recordValues) {
      const line = this.stream.lineAt(this.starts[0] as number);
      throw new Unreadable(`the record on line ${line} has more than ${formatCount(length)} values`);
    }
    for (const name of ["kinds", "starts", "ends", "afters"] as const) {
      const larger = new Int32Array(Math.min(2 * length, LIMITS.recordValues));
      larger.set(this[name]);
      this[name] = larger;
    }
  }

  private expect(byte: number, wanted: string): void {
    if (this.peek() !== byte) this.fail(wanted);
    this.at++;
  }

  private value(depth: number): void {
    const byte = this.peek();
    const token = this.count++;
    if (token === this.kinds.length) this.grow();
    this.starts[token] = this.at;
    let kind: number;
    if (byte === QUOTE) kind = this.string();
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) kind = this.container(byte === OPEN_OBJECT, depth);
    else kind = this.number() ?? this.word();
    // Only now, since the tape may have grown.
    this.kinds[token] = kind;
    this.ends[token] = this.at;
    this.afters[token] = this.count;
  }

  private container(isObject: boolean, depth: number): number {
    if (depth > LIMITS.nesting) throw new Unreadable(TOO_DEEP);
    const close = isObject ? CLOSE_OBJECT : CLOSE_ARRAY;
    this.at++;
    for (let first = true; this.peek() !== close; first = false) {
      if (!first) this.expect(COMMA, "a comma");
      if (isObject) {
        if (this.peek() !== QUOTE) this.fail("a name in double quotes");
        this.value(depth);
        this.expect(COLON, "a colon");
      }
      this.value(depth + 1);
    }
    this.at++;
    return isObject ? Token.OBJECT : Token.ARRAY;
  }

  private string(): number {
    const { bytes } = this;
    let kind: number = Token.TEXT;
    for (let at = this.at + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        this.at = at + 1;
        return kind;
      }
      if ((byte as number) < SPACE) {
        if (byte === 0x0a && at < bytes.length - 1) this.fail("text that ends on its line");
        this.hasControlCharacter = true;
      }
      if (byte === BACKSLASH) {
        kind = Token.ESCAPED_TEXT;
        at++;
      }
    }
    return this.ranOut();
  }

  private digits(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && (bytes[at] as number) >= ZERO && (bytes[at] as number) <= NINE) at++;
    return at < bytes.length ? at : this.ranOut();
  }

  private number(): number | undefined {
    const { bytes } = this;
    const first = this.at + Number(bytes[this.at] === MINUS);
    const whole = this.digits(first);
    if (whole === first) return undefined;
    let at = whole;
    const moreDigits = (from: number): number => (this.digits(from) > from ? this.digits(from) : this.fail("a number"));
    if (bytes[first] === ZERO && whole > first + 1) this.fail("a number without zeros ahead");
    if (bytes[at] === POINT) at = moreDigits(at + 1);
    if (((bytes[at] as number) | 0x20) === 0x65)
      at = moreDigits(at + (bytes[at + 1] === MINUS || bytes[at + 1] === PLUS ? 2 : 1));
    this.at = at;
    return at === whole ? Token.INTEGER : Token.FLOAT;
  }

  private word(): number {
    const { bytes, at } = this;
    for (const [word, token] of WORDS) {
      let length = 0;
      while (length < word.length && bytes[at + length] === word[length]) length++;
      if (length === word.length) {
        this.at += length;
        return token;
      }
      if (at + length === bytes.length) this.ranOut();
    }
    return this.fail("a value");
  }
}
