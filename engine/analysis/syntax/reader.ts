import type { PythonSource } from "../core/site";
import type { Token } from "./tokens";
import type { Name } from "./tree";

/** A place among tokens. What is expected and absent sets `broken`, and reading goes on. */
export class TokenReader {
  token: Token;
  /** Where the last token that was taken ends. */
  end: number;
  broken = false;
  /** Whether the function that is being read has a `yield`. */
  yields = false;
  depth = 0;
  position = 0;

  constructor(
    readonly source: PythonSource,
    private readonly tokens: readonly Token[],
  ) {
    this.token = this.peek(0);
    this.end = this.token.start;
  }

  peek(ahead: number): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)] as Token;
  }

  moveTo(position: number): void {
    this.position = position;
    this.token = this.peek(0);
  }

  take(): Token {
    const { token } = this;
    this.end = token.end;
    this.token = this.tokens[++this.position] ?? token;
    return token;
  }

  at(kind: string): boolean {
    return this.token.kind === kind;
  }

  accept(kind: string): boolean {
    if (this.token.kind !== kind) return false;
    this.take();
    return true;
  }

  expect(kind: string): void {
    if (!this.accept(kind)) this.broken = true;
  }

  atLineEnd(): boolean {
    return this.at("newline") || this.at("end");
  }

  /** An empty name where there is none. */
  name(): Name {
    const { source } = this;
    if (this.at("name")) {
      const { start, end, text } = this.take();
      return { type: "name", source, start, end, id: text };
    }
    this.broken = true;
    return { type: "name", source, start: this.end, end: this.end, id: "" };
  }
}
