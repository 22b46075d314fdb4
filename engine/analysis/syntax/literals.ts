import type { PythonSource } from "../core/site";
import type { Value } from "../core/value";
import { BYTES, float, int, str, UNKNOWN } from "../core/values";
import { quoteAt, scanString, type Token } from "./tokens";
import type { ExpressionNode, Interpolation } from "./tree";

type Part = string | Interpolation;
type ReadExpression = (source: PythonSource, start: number, end: number) => ExpressionNode;

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v", "\n": "" };
const ESCAPE = /\\(?:([0-7]{1,3})|x(\p{AHex}{2})|u(\p{AHex}{4})|U(\p{AHex}{8})|([ntrabfv\n\\'"]))/gu;
const MAX_DIGITS = 4300;
const MAX_FORMAT_NESTING = 2;

export function numberValue(written: string): Value {
  if (/^\d{1,15}$/.test(written)) return int(Number(written));
  const text = written.replaceAll("_", "").toLowerCase();
  if (text.length > MAX_DIGITS || text.endsWith("j")) return UNKNOWN;
  if (/^(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/.test(text)) return int(BigInt(text));
  return Number.isNaN(Number(text)) ? UNKNOWN : float(Number(text));
}

function decode(written: string, raw: boolean): string {
  const text = written.includes("\r") ? written.replace(/\r\n?/g, "\n") : written;
  if (raw || !text.includes("\\")) return text;
  return text.replace(ESCAPE, (whole, octal?: string, x?: string, u?: string, wide?: string, letter?: string) => {
    if (letter !== undefined) return ESCAPES[letter] ?? letter;
    const code = octal === undefined ? Number.parseInt(x ?? u ?? wide ?? "", 16) : Number.parseInt(octal, 8);
    return code > 0x10ffff ? whole : String.fromCodePoint(code);
  });
}

/** Where the expression that starts after a `{` ends. */
function endOfField(text: string, from: number, limit: number): number {
  let depth = 0;
  for (let at = from; at < limit; at++) {
    const character = text.charAt(at);
    if (character === '"' || character === "'") at = scanString(text, at, limit, false).end - 1;
    else if ("([{".includes(character)) depth++;
    else if (depth > 0) depth -= Number(")]}".includes(character));
    else if ("=!<>".includes(character) && text[at + 1] === "=") at++;
    else if ("}:!=".includes(character)) return at;
  }
  return limit;
}

class FormatReader {
  constructor(
    private readonly source: PythonSource,
    private at: number,
    private readonly limit: number,
    private readonly raw: boolean,
    private readonly read: ReadExpression,
  ) {}

  parts(nesting: number): Part[] {
    const { text } = this.source;
    const parts: Part[] = [];
    let from = this.at;
    const flush = (): void => {
      if (this.at > from) parts.push(decode(text.slice(from, this.at), this.raw));
    };
    while (this.at < this.limit && !(nesting > 0 && text[this.at] === "}")) {
      const character = text[this.at];
      if ((character === "{" || character === "}") && nesting === 0 && text[this.at + 1] === character) {
        this.at++;
        flush();
        from = ++this.at;
      } else if (character === "{" && nesting <= MAX_FORMAT_NESTING) {
        flush();
        parts.push(...this.field(nesting));
        from = this.at;
      } else {
        this.at++;
      }
    }
    flush();
    return parts;
  }

  private field(nesting: number): Part[] {
    const { text } = this.source;
    const start = this.at + 1;
    this.at = endOfField(text, start, this.limit);
    const value = this.read(this.source, start, this.at);
    const echoed = text[this.at] === "=";
    if (echoed)
      do this.at++;
      while (text[this.at] === " ");
    const label = echoed ? [text.slice(start, this.at)] : [];
    let conversion: string | undefined;
    if (text[this.at] === "!") {
      conversion = text[this.at + 1];
      this.at += 2;
    }
    const formatted = text[this.at] === ":";
    if (formatted) this.at++;
    const format = formatted ? this.parts(nesting + 1) : [];
    this.at++;
    return [...label, { value, conversion: conversion ?? (echoed && !formatted ? "r" : undefined), format }];
  }
}

/** The expression for one string token, or several side by side. */
export function stringExpression(source: PythonSource, tokens: readonly Token[], read: ReadExpression): ExpressionNode {
  const start = tokens[0]?.start ?? 0;
  const end = tokens.at(-1)?.end ?? start;
  const constant = (value: Value): ExpressionNode => ({ type: "constant", source, start, end, value });
  let parts: Part[] = [];
  let known = true;
  for (const token of tokens) {
    const prefix = token.text;
    const quote = quoteAt(source.text, token.start + prefix.length).length;
    const from = Math.min(token.end, token.start + prefix.length + quote);
    const to = token.kind === "string" ? token.end - quote : token.end;
    const written = source.text.slice(from, to);
    const raw = prefix.includes("r");
    if (prefix.includes("t") || (!raw && written.includes("\\N{"))) known = false;
    if (prefix.includes("f")) {
      parts = parts.concat(new FormatReader(source, from, to, raw, read).parts(0));
      continue;
    }
    const text = decode(written, raw);
    if (prefix === "" && tokens.length === 1 && text === written) {
      return constant(str(text, { source, start: from, end: to }));
    }
    parts.push(text);
  }
  if (tokens[0]?.text.includes("b")) return constant(BYTES);
  if (!known) return constant(str());
  if (parts.every((part) => typeof part === "string")) return constant(str(parts.join("")));
  return { type: "formatted", source, start, end, parts };
}
