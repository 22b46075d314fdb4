import type { PythonSource } from "../core/site";
import { OR } from "./grammar";
import { SimpleStatementParser } from "./simple-statements";
import { tokenize } from "./tokens";
import type { Decorator, ExpressionNode, Handler, MatchCase, Program, Statement } from "./tree";

/** CPython refuses more than 100 levels of indentation; a chain of `elif` counts here too. */
const MAX_NESTING = 150;

class Parser extends SimpleStatementParser {
  private nesting = 0;

  /** The statements that are indented further than `outer`. */
  block(outer: number): Statement[] {
    const body: Statement[] = [];
    while (!this.at("end") && this.token.indent > outer) {
      const compound = this.nesting < MAX_NESTING ? this.compound(this.token.indent) : undefined;
      if (compound) body.push(compound);
      else for (const statement of this.line()) body.push(statement);
    }
    return body;
  }

  private compound(indent: number, decorators: Decorator[] = []): Statement | undefined {
    this.broken = false;
    const { start, text } = this.token;
    if (this.at("async") && ["def", "for", "with"].includes(this.peek(1).kind)) this.take();
    switch (this.token.kind) {
      case "if":
      case "while":
        return this.conditional(indent);
      case "for":
        return this.loop(indent, start);
      case "try":
        return this.attempt(indent);
      case "with":
        return this.managed(indent, start);
      case "def":
        return this.definition(indent, start, decorators);
      case "class":
        return this.classDefinition(indent, decorators);
      case "@":
        return this.decorated();
      default:
        return text === "match" && this.opensMatch() ? this.match(indent) : undefined;
    }
  }

  /** The colon and what follows it. */
  private suite(indent: number): Statement[] {
    while (!this.at(":") && !this.atLineEnd()) this.take();
    if (this.accept(":") && !this.atLineEnd()) return this.line();
    this.accept("newline");
    this.nesting++;
    const body = this.block(indent);
    this.nesting--;
    return body;
  }

  /** An expression in a header. One that is half typed is not to be trusted. */
  private header(read: () => ExpressionNode): ExpressionNode {
    this.broken = false;
    const value = read();
    return this.broken ? { type: "missing", source: this.source, start: value.start, end: value.end } : value;
  }

  private continues(keyword: string, indent: number): boolean {
    return this.at(keyword) && this.token.indent === indent;
  }

  private clause(keyword: string, indent: number): Statement[] {
    return this.continues(keyword, indent) ? this.suite(indent) : [];
  }

  private conditional(indent: number): Statement {
    const { kind, start } = this.take();
    const test = this.header(() => this.element());
    const body = this.suite(indent);
    const chained = this.continues("elif", indent) && this.nesting < MAX_NESTING;
    this.nesting++;
    const otherwise = chained ? [this.conditional(indent)] : this.clause("else", indent);
    this.nesting--;
    const type = kind === "while" ? kind : "if";
    return { type, source: this.source, start, end: this.end, test, body, otherwise };
  }

  private loop(indent: number, start: number): Statement {
    this.take();
    const target = this.targets();
    this.expect("in");
    const iterable = this.header(() => this.expressions());
    const body = this.suite(indent);
    const otherwise = this.clause("else", indent);
    return { type: "for", source: this.source, start, end: this.end, target, iterable, body, otherwise };
  }

  private attempt(indent: number): Statement {
    const { start } = this.take();
    const body = this.suite(indent);
    const handlers: Handler[] = [];
    while (this.continues("except", indent)) {
      this.take();
      this.accept("*");
      const caught = this.atExpression() ? this.expression() : undefined;
      handlers.push({ caught, name: this.accept("as") ? this.name().id : undefined, body: this.suite(indent) });
    }
    const otherwise = this.clause("else", indent);
    const final = this.clause("finally", indent);
    return { type: "try", source: this.source, start, end: this.end, body, handlers, otherwise, final };
  }

  private managed(indent: number, start: number): Statement {
    this.take();
    const read = (): { value: ExpressionNode; target: ExpressionNode | undefined }[] => {
      const items = [];
      do items.push({ value: this.element(), target: this.accept("as") ? this.expression() : undefined });
      while (this.accept(",") && this.atExpression());
      return items;
    };
    // Brackets may hold all the items, or only open the first.
    const { position } = this;
    let items = this.accept("(") ? read() : undefined;
    if (!items || !this.accept(")") || !this.at(":")) {
      this.moveTo(position);
      items = read();
    }
    const body = this.suite(indent);
    return { type: "with", source: this.source, start, end: this.end, items, body };
  }

  private decorated(): Statement {
    const { source } = this;
    const { start } = this.token;
    const decorators: Decorator[] = [];
    while (this.at("@")) {
      const sign = this.take();
      const value = this.header(() => this.element());
      decorators.push({ type: "decorator", source, start: sign.start, end: this.end, value });
      while (!this.atLineEnd()) this.take();
      this.accept("newline");
    }
    const defines = this.at("def") || this.at("class") || this.at("async");
    const definition = defines ? this.compound(this.token.indent, decorators) : undefined;
    return definition ?? { type: "pass", source, start, end: this.end };
  }

  private definedName(): string {
    this.take();
    const { id } = this.name();
    if (this.accept("[")) this.close("]");
    return id;
  }

  private definition(indent: number, start: number, decorators: Decorator[]): Statement {
    const name = this.definedName();
    this.expect("(");
    const parameters = this.parameters(true);
    this.close(")");
    const returns = this.accept("->") ? this.expression() : undefined;
    const outerYields = this.yields;
    this.yields = false;
    const body = this.suite(indent);
    const { source, end, yields: generator } = this;
    this.yields = outerYields;
    return { type: "function", source, start, end, name, parameters, returns, decorators, body, generator };
  }

  private classDefinition(indent: number, decorators: Decorator[]): Statement {
    const { start } = this.token;
    const name = this.definedName();
    const args = this.accept("(") ? this.arguments() : [];
    const bases = args.filter(({ keyword }) => keyword === undefined).map(({ value }) => value);
    const body = this.suite(indent);
    return { type: "class", source: this.source, start, end: this.end, name, bases, decorators, body };
  }

  /** `match` is a keyword only where a block of cases follows. */
  private opensMatch(): boolean {
    let ahead = 1;
    while (this.peek(ahead).kind !== "newline" && this.peek(ahead).kind !== "end") ahead++;
    return this.peek(ahead - 1).kind === ":" && this.peek(ahead + 1).text === "case";
  }

  private match(indent: number): Statement {
    const { start } = this.take();
    const subject = this.header(() => this.expressions());
    while (!this.atLineEnd()) this.take();
    this.accept("newline");
    const cases: MatchCase[] = [];
    while (this.token.text === "case" && this.token.indent > indent) cases.push(this.matchCase(this.take().indent));
    return { type: "match", source: this.source, start, end: this.end, subject, cases };
  }

  private matchCase(indent: number): MatchCase {
    const { position } = this;
    const captures: string[] = [];
    let simple = true;
    let previous = "";
    for (let open = 0; !this.atLineEnd() && (open > 0 || !(this.at(":") || this.at("if"))); ) {
      const { kind, text } = this.take();
      if (kind.length === 1) open += Number("([{".includes(kind)) - Number(")]}".includes(kind));
      if (kind === "name" && previous !== "." && !".(=".includes(this.token.kind)) captures.push(text);
      simple &&= open === 0 && kind !== ",";
      previous = kind;
    }
    let values: ExpressionNode[] | undefined;
    if (this.position === position + 1 && captures.length === 1) {
      values = [];
    } else if (simple && captures.length === 0) {
      this.moveTo(position);
      values = alternatives(this.operation(OR));
    }
    const guard = this.accept("if") ? this.element() : undefined;
    return { values, captures, guard, body: this.suite(indent) };
  }
}

function alternatives(pattern: ExpressionNode): ExpressionNode[] {
  const values: ExpressionNode[] = [];
  let rest = pattern;
  for (; rest.type === "binary"; rest = rest.left) values.push(rest.right);
  return [...values, rest].reverse();
}

const programs = new WeakMap<PythonSource, Program>();

/** Never fails: what cannot be read becomes a `broken` statement, and the next line is read afresh. */
export function parse(source: PythonSource): Program {
  let program = programs.get(source);
  if (program === undefined) {
    const parts = (source.cells ?? [{ start: 0, end: source.text.length }]).map(({ start, end }) =>
      tokenize(source.text, start, end),
    );
    program = {
      body: parts.flatMap(({ tokens }) => new Parser(source, tokens).block(-2)),
      comments: parts.flatMap(({ comments }) => comments.map(([start, end]) => ({ source, start, end }))),
    };
    programs.set(source, program);
  }
  return program;
}
