/** `kind` is the text itself for keywords and operators. */
export interface Token {
  kind: string;
  start: number;
  end: number;
  /** For a `name`, its text. */
  text: string;
  /** For the first token of a logical line, its column; otherwise -1. */
  indent: number;
}

export interface Tokens {
  /** Each logical line ends in a `newline`, and the last is followed by an `end`. */
  tokens: Token[];
  comments: [start: number, end: number][];
}

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);
const WORD = /[\p{ID_Start}_]\p{ID_Continue}*/uy;
const NUMBER = /0[xob][\da-f_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d[\d_]*)?j?/iy;
const OPERATOR = /\.\.\.|->|(?:\*\*|\/\/|<<|>>|[-+*/%@&|^<>=!:])=?|[\s\S]/y;
const STRING_PREFIX = /^(?:[rubft]|[bft]r|r[bft])$/i;
const LINE_REST = /[^\r\n]*/y;
const MAGIC_LINE = /(?:\\\r?\n|[^\r\n])*/y;
/** These magics run the statement that follows them. */
const TIMING_MAGIC = /%time[ \t]+/y;
const OPENERS: Record<string, string> = { ")": "(", "]": "[", "}": "{" };
const MAX_STRING_NESTING = 20;
const MAX_FORMATTED_LENGTH = 1000;
const TAB_WIDTH = 8;

function endOfMatch(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

function isAsciiLetter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function endOfWord(text: string, from: number): number {
  let end = from;
  while (isAsciiLetter(text.charCodeAt(end)) || isDigit(text.charCodeAt(end))) end++;
  return text.charCodeAt(end) > 127 ? endOfMatch(WORD, text, from) : end;
}

export function quoteAt(text: string, offset: number): string {
  const mark = text.charAt(offset);
  return text[offset + 1] === mark && text[offset + 2] === mark ? mark.repeat(3) : mark;
}

interface StringEnd {
  end: number;
  closed: boolean;
}

function scanQuoted(text: string, from: number, limit: number, formatted: boolean, nesting: number): StringEnd {
  const quote = quoteAt(text, from);
  let braces = 0;
  for (let at = from + quote.length; at < limit; at++) {
    const character = text[at];
    if (character === "\\") {
      if (!formatted || text[at + 1] !== "{") at += text.startsWith("\r\n", at + 1) ? 2 : 1;
    } else if ((character === "\n" || character === "\r") && quote.length === 1 && braces === 0) {
      return { end: at, closed: false };
    } else if (braces > 0 && (character === '"' || character === "'")) {
      const inner =
        nesting < MAX_STRING_NESTING ? scanQuoted(text, at, limit, text[at - 1] === "f", nesting + 1) : undefined;
      if (!inner?.closed) return { end: at, closed: false };
      at = inner.end - 1;
    } else if (character === quote[0] && text.startsWith(quote, at)) {
      return { end: at + quote.length, closed: true };
    } else if (formatted && character === "{") {
      if (braces === 0 && text[at + 1] === "{") at++;
      else braces++;
    } else if (character === "}" && braces > 0) {
      braces--;
    }
  }
  return { end: limit, closed: false };
}

/** Where the string that opens at `from` ends. One that is never closed ends with its line, or at `limit`. */
export function scanString(text: string, from: number, limit: number, formatted: boolean): StringEnd {
  // From Python 3.12 a field may span lines and reuse the quote. A brace that was left open must not swallow the file.
  const reach = quoteAt(text, from).length === 1 ? Math.min(limit, from + MAX_FORMATTED_LENGTH) : limit;
  const whole = formatted ? scanQuoted(text, from, reach, true, 0) : undefined;
  return whole?.closed ? whole : scanQuoted(text, from, limit, false, 0);
}

class Scanner {
  readonly tokens: Token[] = [];
  readonly comments: Tokens["comments"] = [];
  /** The offsets of brackets that nothing closes. */
  readonly abandoned = new Set<number>();
  private readonly words = new Map<string, string>();
  private brackets: Token[] = [];
  private lineIndent = 0;
  private atLineStart = true;

  constructor(
    private readonly text: string,
    private at: number,
    private readonly limit: number,
    private readonly neverClosed: ReadonlySet<number>,
    /** Inside an f-string's braces, where line breaks mean nothing. */
    private readonly inline: boolean,
  ) {}

  scan(): this {
    const { text, limit } = this;
    let column = 0;
    let freshLine = true;
    while (this.at < limit) {
      const code = text.charCodeAt(this.at);
      if (code === 32 || code === 9 || code === 12 || code === 0xfeff) {
        if (code === 32) column++;
        else if (code === 9) column += TAB_WIDTH - (column % TAB_WIDTH);
        this.at++;
      } else if (code === 10 || code === 13) {
        if (this.brackets.length === 0 && !this.inline) this.endLine();
        this.at++;
        column = 0;
        freshLine = true;
      } else if (code === 35) {
        const start = this.at;
        this.at = endOfMatch(LINE_REST, text, start);
        this.comments.push([start, this.at]);
      } else if (code === 92 && /[\r\n]/.test(text.charAt(this.at + 1))) {
        this.at += text.startsWith("\r\n", this.at + 1) ? 3 : 2;
      } else {
        if (freshLine && this.leavesOpenBracket(column)) this.endLine();
        if (this.atLineStart) this.lineIndent = column;
        freshLine = false;
        this.token(code);
      }
    }
    this.endLine();
    this.tokens.push({ kind: "end", start: limit, end: limit, text: "", indent: -1 });
    return this;
  }

  /** A bracket that is never closed reaches only as far as the lines that are indented under it. */
  private leavesOpenBracket(column: number): boolean {
    const outermost = this.brackets[0];
    if (outermost === undefined || column > this.lineIndent || !this.neverClosed.has(outermost.start)) return false;
    return !")]}.".includes(this.text.charAt(this.at));
  }

  private endLine(): void {
    for (const bracket of this.brackets) this.abandoned.add(bracket.start);
    if (this.brackets.length > 0) this.brackets = [];
    if (this.atLineStart) return;
    const end = this.tokens.at(-1)?.end ?? this.at;
    this.tokens.push({ kind: "newline", start: end, end, text: "", indent: -1 });
    this.atLineStart = true;
  }

  private push(kind: string, end: number, text = ""): Token {
    const token = { kind, start: this.at, end, text, indent: this.atLineStart ? this.lineIndent : -1 };
    this.tokens.push(token);
    this.atLineStart = false;
    this.at = end;
    return token;
  }

  private token(code: number): void {
    const { text, at } = this;
    const wordEnd = isAsciiLetter(code) || code > 127 ? endOfWord(text, at) : at;
    if (wordEnd > at) {
      const word = text.slice(at, wordEnd);
      const next = text[wordEnd];
      if ((next === '"' || next === "'") && STRING_PREFIX.test(word)) this.string(wordEnd, word.toLowerCase());
      else this.word(word, wordEnd);
    } else if (code === 34 || code === 39) {
      this.string(at, "");
    } else if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(at + 1)))) {
      this.push("number", endOfMatch(NUMBER, text, at));
    } else if ((code === 37 || code === 33) && this.atLineStart && !this.inline) {
      const statement = endOfMatch(TIMING_MAGIC, text, at);
      if (statement === at) this.push("magic", Math.min(this.limit, endOfMatch(MAGIC_LINE, text, at)));
      else this.at = statement;
    } else {
      this.operator(text.charAt(at));
    }
  }

  /** Equal words share one string, so that each is hashed only once. */
  private word(written: string, end: number): void {
    const known = this.words.get(written);
    if (known === undefined) this.words.set(written, written);
    const word = known ?? written;
    this.push(KEYWORDS.has(word) ? word : "name", end, word);
  }

  private string(quote: number, prefix: string): void {
    const { end, closed } = scanString(this.text, quote, this.limit, /[ft]/.test(prefix));
    this.push(closed ? "string" : "openString", end, prefix);
  }

  private operator(first: string): void {
    if (first === "(" || first === "[" || first === "{") {
      this.brackets.push(this.push(first, this.at + 1));
    } else if (first === ")" || first === "]" || first === "}") {
      if (this.brackets.at(-1)?.kind === OPENERS[first]) this.brackets.pop();
      else if (this.brackets.at(-2)?.kind === OPENERS[first]) this.brackets.length -= 2;
      this.push(first, this.at + 1);
    } else {
      const end =
        first === "," || (first === "." && this.text[this.at + 1] !== ".")
          ? this.at + 1
          : Math.min(this.limit, endOfMatch(OPERATOR, this.text, this.at));
      this.push(this.text.slice(this.at, end), end);
    }
  }
}

export function tokenize(text: string, start: number, end: number, inline = false): Tokens {
  const first = new Scanner(text, start, end, new Set(), inline).scan();
  return first.abandoned.size === 0 ? first : new Scanner(text, start, end, first.abandoned, inline).scan();
}
