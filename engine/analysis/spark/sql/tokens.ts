import type { NamePart } from "../../core/names";
import { GAP } from "../../core/values";
import { type SourceText, siteWithin } from "../expressions/names";

export interface SqlToken {
  kind: "word" | "quoted" | "string" | "number" | "placeholder" | "gap" | "symbol" | "end";
  text: string;
  /** The text in lower case for a word, and as it is for a symbol; otherwise empty. */
  key: string;
  start: number;
  end: number;
}

const PATTERNS: [kind: SqlToken["kind"] | "space", pattern: string][] = [
  ["space", String.raw`\s+|--[^\n]*|/\*[\s\S]*?\*/`],
  ["string", String.raw`[rR]'[^']*'|[rR]"[^"]*"|'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\]|\\[\s\S])*"`],
  ["quoted", "`(?:[^`]|``)*`"],
  ["number", String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?:[bB][dD]|[lLsSyYdDfF])?(?![\w${GAP}])`],
  ["word", String.raw`[\w\p{L}${GAP}]+`],
  ["placeholder", String.raw`\{\w+(?:\.\w+|\[\w+\])?\}`],
  ["symbol", String.raw`<=>|>>>|<>|!=|==|<=|>=|->|=>|::|\|\||\|>|<<|>>|\S`],
];
const TOKEN = new RegExp(PATTERNS.map(([, pattern]) => `(${pattern})`).join("|"), "gu");
const MAX_DEPTH = 100;

/** Thrown for SQL that is wrong, or that is right and not read here. Either way its result is unknown. */
export class UnreadableSql extends Error {}

export class SqlTokens {
  private readonly tokens: SqlToken[] = [];
  private readonly last: SqlToken;
  private depth = 0;
  position = 0;

  constructor(readonly written: SourceText) {
    for (const found of written.text.matchAll(TOKEN)) {
      const text = found[0];
      const matched = PATTERNS[found.indexOf(text, 1) - 1]?.[0] ?? "space";
      const kind = (matched === "word" || matched === "quoted") && text.includes(GAP) ? "gap" : matched;
      const key = kind === "word" || kind === "symbol" ? text.toLowerCase() : "";
      if (kind !== "space") this.tokens.push({ kind, text, key, start: found.index, end: found.index + text.length });
    }
    this.last = { kind: "end", text: "", key: "", start: written.text.length, end: written.text.length };
  }

  peek(ahead = 0): SqlToken {
    return this.tokens[this.position + ahead] ?? this.last;
  }

  next(): SqlToken {
    const token = this.peek();
    if (token.kind === "end") this.fail();
    this.position++;
    return token;
  }

  sees(...keys: string[]): boolean {
    return this.peek().key === keys[0] && keys.every((key, index) => this.peek(index).key === key);
  }

  /** Takes these words or symbols if all of them come next. */
  accept(...keys: string[]): boolean {
    const found = this.peek().key === keys[0] && this.sees(...keys);
    if (found) this.position += keys.length;
    return found;
  }

  acceptOne(...keys: string[]): string | undefined {
    return keys.includes(this.peek().key) ? this.next().key : undefined;
  }

  expect(...keys: string[]): void {
    if (!this.accept(...keys)) this.fail();
  }

  expectEnd(): void {
    while (this.accept(";"));
    if (this.peek().kind !== "end") this.fail();
  }

  seesName(ahead = 0): boolean {
    return this.peek(ahead).kind === "word" || this.peek(ahead).kind === "quoted";
  }

  name(): NamePart {
    if (!this.seesName()) this.fail();
    const { kind, text, start, end } = this.next();
    const name = kind === "quoted" ? text.slice(1, -1).replaceAll("``", "`") : text;
    return { name, site: siteWithin(this.written, start, end), as: this.written.exact ? "reference" : "elsewhere" };
  }

  separated<Item>(read: () => Item, separator = ","): Item[] {
    const items = [read()];
    while (this.accept(separator)) items.push(read());
    return items;
  }

  bracketed<Result>(read: () => Result): Result {
    this.expect("(");
    const result = this.nested(read);
    this.expect(")");
    return result;
  }

  /** A list in brackets, which may be empty. */
  list<Item>(read: () => Item): Item[] {
    return this.bracketed(() => (this.sees(")") ? [] : this.separated(read)));
  }

  nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_DEPTH) this.fail();
    const result = read();
    this.depth--;
    return result;
  }

  fail(): never {
    throw new UnreadableSql();
  }
}

export function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnreadableSql) return undefined;
    throw error;
  }
}
