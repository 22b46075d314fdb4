import type { SourceEdit } from "../core/problem";
import { type Site, textAt } from "../core/site";
import { lineOf } from "../lines";
import { type AnyNode, enclosing } from "../syntax/enclosing";
import { parse } from "../syntax/parse";
import type { CallNode, ExpressionNode } from "../syntax/tree";
import { Imports } from "./imports";
import { settingsEdit } from "./settings";
import { insertAt } from "./text";

/** Expressions that take a method call with no brackets around them. */
const PRIMARY = new Set(["name", "attribute", "call", "subscript"]);

/** The call whose callee ends in this name, with the nodes around it from the outside in. */
export function callNamedAt(name: Site): { node: CallNode; around: AnyNode[] } | undefined {
  const path = enclosing(parse(name.source), name.start + 1);
  const at = path.findLastIndex((node) => node.type === "call" && node.callee.end === name.end);
  return at < 0 ? undefined : { node: path[at] as CallNode, around: path.slice(0, at) };
}

/** Changes one call of the user's, and leaves the rest of the statement and its comments as they are. */
export class CallEditor {
  private readonly made: SourceEdit[] = [];
  private imports: Imports | undefined;
  private failed = false;

  private constructor(
    private readonly name: Site,
    readonly node: CallNode,
    private readonly around: AnyNode[],
  ) {}

  static at(name: Site): CallEditor | undefined {
    const found = callNamedAt(name);
    return found && new CallEditor(name, found.node, found.around);
  }

  /** By position (-1 for none) or keyword. */
  argument(position: number, keyword: string): ExpressionNode | undefined {
    const { args } = this.node;
    const plain = args.slice(0, position + 1).every((each) => each.keyword === undefined && each.star === undefined);
    return (args.find((each) => each.keyword === keyword) ?? (plain ? args[position] : undefined))?.value;
  }

  /** Generated code as it must be written here. Before Python 3.12, an f-string cannot hold its own quote. */
  code(generated: string): string {
    const text = this.adapted(generated);
    const literal = this.around.find(({ type }) => type === "formatted");
    if (literal === undefined) return text;
    this.failed ||= /['\\\n#]/.test(text);
    return textAt(literal).endsWith('"') ? text.replaceAll('"', "'") : text;
  }

  setSettings(session: string | undefined, conf: Record<string, string>): void {
    if (Object.keys(conf).length === 0) return;
    const edit = settingsEdit(this.name, session, conf, (code) => this.adapted(code));
    if (edit) this.made.unshift(edit);
    else this.failed = true;
  }

  /** Puts method calls into the chain before this one, on lines of their own where it has one. */
  callBefore(calls: readonly string[]): void {
    if (calls.length === 0) return;
    this.failed ||= this.node.callee.type !== "attribute" || this.node.args.length > 0;
    const text = calls.map((call) => `${this.code(call).slice(1)}${this.lineBreak()}.`).join("");
    this.made.push(insertAt(this.name.source, this.name.start, text));
  }

  /** Puts method calls after this one. They stay on its line where a comment is, which may be about the call. */
  callAfter(calls: readonly string[]): void {
    const { source, end } = this.node;
    const commented = source.text.slice(end, lineOf({ source, start: end, end }).end).includes("#");
    const text = calls.map((call) => (commented ? "" : this.lineBreak()) + this.code(call)).join("");
    if (text) this.made.push(insertAt(source, end, text));
  }

  /** Calls methods on an argument. */
  callOn(argument: ExpressionNode | undefined, calls: readonly string[]): void {
    if (calls.length === 0) return;
    this.failed ||= argument === undefined;
    if (argument === undefined) return;
    const wrap = !PRIMARY.has(argument.type);
    if (wrap) this.made.push(insertAt(argument.source, argument.start, "("));
    this.made.push(insertAt(argument.source, argument.end, (wrap ? ")" : "") + this.code(calls.join(""))));
  }

  /** `text` is final: pass generated code through `code` first. */
  replace({ source, start, end }: Site, text: string): void {
    this.made.push({ site: { source, start, end }, text });
  }

  /** Gives arguments these values, in place where the call has them. `positions` are those that need no keyword. */
  setArguments(values: Record<string, string>, positions: Record<string, number> = {}): void {
    const added: string[] = [];
    for (const [keyword, value] of Object.entries(values)) {
      const old = this.argument(positions[keyword] ?? -1, keyword);
      if (old) this.replace(old, this.code(value));
      else added.push(`${keyword}=${this.code(value)}`);
    }
    if (added.length > 0) this.made.push(this.appended(added));
  }

  /** Undefined where the call is written in a way that cannot take the change. */
  edits(): SourceEdit[] | undefined {
    return this.failed || this.made.length === 0 ? undefined : [...(this.imports?.edits() ?? []), ...this.made];
  }

  private adapted(generated: string): string {
    this.imports ??= new Imports(this.name.source, this.name.start);
    return this.imports.adapt(generated);
  }

  private appended(added: readonly string[]): SourceEdit {
    const { source, end, args } = this.node;
    const { comments } = parse(source);
    let at = end - 1;
    for (;;) {
      while (/[\s\\]/.test(source.text.charAt(at - 1))) at--;
      const comment = comments.find(({ start, end }) => start < at && at <= end);
      if (comment === undefined) break;
      at = comment.start;
    }
    const last = source.text.charAt(at - 1);
    if (last !== ",") return insertAt(source, at, (last === "(" ? "" : ", ") + added.join(", "));
    const closer = lineOf({ source, start: end - 1, end });
    if (closer.start < at) return insertAt(source, at, ` ${added.join(", ")}`);
    const indent = /^\s*/.exec(textAt(lineOf(args.at(-1)?.value ?? closer)))?.[0] ?? "";
    return insertAt(source, closer.start, added.map((each) => `${indent}${each},\n`).join(""));
  }

  /** What stands between two calls of the chain: nothing, or a new line like the one that this call starts. */
  private lineBreak(): string {
    const { source, start } = this.name;
    const line = lineOf(this.name);
    const indent = /^([ \t]*)\.$/.exec(source.text.slice(line.start, start))?.[1];
    if (indent === undefined || line.start === 0) return "";
    const above = textAt(lineOf({ source, start: line.start - 1, end: line.start })).trim();
    // A comment above the call is about the line that follows it.
    if (above.startsWith("#")) return "";
    return `${above.endsWith("\\") ? " \\" : ""}\n${indent}`;
  }
}
