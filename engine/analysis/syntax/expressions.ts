import type { PythonSource } from "../core/site";
import type { Arithmetic, UnaryOperator } from "../core/value";
import { AND, BIT_OR, COMPARE, CONSTANTS, NOT, OR, POWER, PRECEDENCE, STARTERS, UNARY } from "./grammar";
import { numberValue, stringExpression } from "./literals";
import { TokenReader } from "./reader";
import { type Token, tokenize } from "./tokens";
import type {
  ArgumentNode,
  ComparisonOperator,
  Comprehension,
  ComprehensionClause,
  ExpressionNode,
  ParameterNode,
} from "./tree";

/** CPython refuses more than 200 nested brackets. */
const MAX_DEPTH = 200;

function readField(source: PythonSource, start: number, end: number): ExpressionNode {
  const parser = new ExpressionParser(source, tokenize(source.text, start, end, true).tokens);
  const value = parser.expressions();
  return parser.broken ? { type: "missing", source, start, end } : value;
}

export class ExpressionParser extends TokenReader {
  atExpression(): boolean {
    return STARTERS.has(this.token.kind);
  }

  /** One expression, or a tuple without brackets. */
  expressions(read = (): ExpressionNode => this.element()): ExpressionNode {
    if (this.at("yield")) return this.yield();
    const { start } = this.token;
    const first = read();
    if (!this.at(",")) return first;
    const items = [first];
    while (this.accept(",") && (this.atExpression() || this.at(":"))) items.push(read());
    return { type: "display", source: this.source, start, end: this.end, kind: "tuple", items };
  }

  /** What a `for` assigns to, which must stop before `in`. */
  targets(): ExpressionNode {
    return this.expressions(() => (this.at("*") ? this.element() : this.operation(BIT_OR)));
  }

  /** An expression that may be starred or named. */
  element(): ExpressionNode {
    const { source } = this;
    const { start } = this.token;
    if (this.accept("*")) {
      const value = this.operation(BIT_OR);
      return { type: "starred", source, start, end: this.end, value };
    }
    const target = this.expression();
    if (!this.accept(":=")) return target;
    const value = this.expression();
    return { type: "named", source, start, end: this.end, target, value };
  }

  expression(): ExpressionNode {
    if (this.depth >= MAX_DEPTH) return this.missing();
    this.depth++;
    const { start } = this.token;
    let result = this.at("lambda") ? this.lambda() : this.operation(OR);
    if (this.accept("if")) {
      const test = this.operation(OR);
      this.expect("else");
      const whenFalse = this.expression();
      result = { type: "conditional", source: this.source, start, end: this.end, test, whenTrue: result, whenFalse };
    }
    this.depth--;
    return result;
  }

  parameters(annotated: boolean): ParameterNode[] {
    const parameters: ParameterNode[] = [];
    let plain: "plain" | "keywordOnly" = "plain";
    do {
      if (this.accept("/")) continue;
      const star = this.at("*") || this.at("**") ? (this.take().kind as "*" | "**") : undefined;
      if (star === "*") plain = "keywordOnly";
      if (!this.at("name")) continue;
      const site = this.name();
      const annotation = annotated && this.accept(":") ? this.element() : undefined;
      const initial = this.accept("=") ? this.expression() : undefined;
      parameters.push({ name: site.id, kind: star ?? plain, site, annotation, initial });
    } while (this.accept(","));
    return parameters;
  }

  /** Reads up to and with the closing bracket. */
  arguments(): ArgumentNode[] {
    const args: ArgumentNode[] = [];
    while (!this.at(")") && !this.atLineEnd()) {
      if (this.at("*") || this.at("**")) {
        args.push({ star: this.take().kind as "*" | "**", value: this.expression() });
      } else if (this.at("name") && this.peek(1).kind === "=") {
        const keyword = this.take().text;
        this.take();
        args.push({ keyword, value: this.expression() });
      } else {
        const value = this.element();
        args.push({ value: this.atClause() ? this.comprehension("list", value, value.start) : value });
      }
      if (!this.accept(",")) break;
    }
    this.close(")");
    return args;
  }

  /** Takes the closing bracket, passing over whatever could not be read before it. */
  close(bracket: string): void {
    if (this.accept(bracket)) return;
    this.broken = true;
    for (let open = 1; open > 0 && !this.atLineEnd(); ) {
      const { kind } = this.take();
      if (kind.length === 1) open += Number("([{".includes(kind)) - Number(")]}".includes(kind));
    }
  }

  private missing(): ExpressionNode {
    this.broken = true;
    return { type: "missing", source: this.source, start: this.end, end: this.end };
  }

  private yield(): ExpressionNode {
    const { start } = this.take();
    this.yields = true;
    const from = this.accept("from");
    const value = this.atExpression() ? this.expressions() : undefined;
    return { type: "yield", source: this.source, start, end: this.end, value, from };
  }

  private lambda(): ExpressionNode {
    const { source } = this;
    const { start } = this.take();
    const parameters = this.parameters(false);
    this.expect(":");
    const value = this.expression();
    const body = [{ type: "return", source, start: value.start, end: value.end, value } as const];
    const rest = { name: "<lambda>", returns: undefined, decorators: [], generator: false };
    return { type: "function", source, start, end: this.end, parameters, body, ...rest };
  }

  protected operation(least: number): ExpressionNode {
    if (this.depth >= MAX_DEPTH) return this.missing();
    const { source } = this;
    const { start } = this.token;
    let left = this.prefixed();
    for (;;) {
      const operator = this.token.kind;
      const level = PRECEDENCE.get(operator);
      if (level === undefined || level < least) return left;
      if (level === COMPARE) {
        left = this.comparison(left, start);
        continue;
      }
      this.take();
      this.depth++;
      const right = this.operation(level === POWER ? UNARY : level + 1);
      this.depth--;
      const { end } = this;
      left =
        level <= AND
          ? { type: "logical", source, start, end, operator: operator as "and" | "or", left, right }
          : { type: "binary", source, start, end, operator: operator as Arithmetic, left, right };
    }
  }

  private comparison(left: ExpressionNode, start: number): ExpressionNode {
    const links: { relation: ComparisonOperator; right: ExpressionNode }[] = [];
    while (PRECEDENCE.get(this.token.kind) === COMPARE) {
      let relation = this.take().kind;
      if (relation === "not") {
        this.expect("in");
        relation = "not in";
      } else if (relation === "is" && this.accept("not")) {
        relation = "is not";
      }
      links.push({ relation: relation as ComparisonOperator, right: this.operation(BIT_OR) });
    }
    return { type: "compare", source: this.source, start, end: this.end, left, links };
  }

  private prefixed(): ExpressionNode {
    this.accept("await");
    const { kind, start } = this.token;
    if (kind !== "not" && kind !== "-" && kind !== "+" && kind !== "~") return this.chain();
    this.take();
    this.depth++;
    const operand = this.operation(kind === "not" ? NOT : UNARY);
    this.depth--;
    return { type: "unary", source: this.source, start, end: this.end, operator: kind as UnaryOperator, operand };
  }

  private chain(): ExpressionNode {
    const { source } = this;
    const { start } = this.token;
    let owner = this.atom();
    for (;;) {
      if (this.accept(".")) {
        const name = this.name();
        owner = { type: "attribute", source, start, end: this.end, owner, name };
      } else if (this.accept("(")) {
        const args = this.arguments();
        owner = { type: "call", source, start, end: this.end, callee: owner, args };
      } else if (this.accept("[")) {
        const key = this.expressions(() => this.sliceOrElement());
        this.close("]");
        owner = { type: "subscript", source, start, end: this.end, owner, key };
      } else {
        return owner;
      }
    }
  }

  private sliceOrElement(): ExpressionNode {
    const { start } = this.token;
    const first = this.at(":") ? undefined : this.element();
    if (first && !this.at(":")) return first;
    const bounds = [first];
    while (this.accept(":")) bounds.push(this.atExpression() ? this.expression() : undefined);
    return { type: "slice", source: this.source, start, end: this.end, bounds };
  }

  private atom(): ExpressionNode {
    const { source } = this;
    const { kind, start, end } = this.token;
    switch (kind) {
      case "name":
        return this.name();
      case "string":
      case "openString":
        return this.strings();
      case "(":
        return this.display("tuple", ")");
      case "[":
        return this.display("list", "]");
      case "{":
        return this.braces();
      default: {
        const value = kind === "number" ? numberValue(source.text.slice(start, end)) : CONSTANTS.get(kind);
        if (value === undefined) return this.missing();
        this.take();
        return { type: "constant", source, start, end, value };
      }
    }
  }

  private strings(): ExpressionNode {
    const tokens: Token[] = [];
    while (this.at("string") || this.at("openString")) {
      this.broken ||= this.at("openString");
      tokens.push(this.take());
    }
    return stringExpression(this.source, tokens, readField);
  }

  private display(kind: "list" | "tuple", closer: string): ExpressionNode {
    const { start } = this.take();
    const first = this.at("yield") ? this.yield() : this.at(closer) ? undefined : this.element();
    if (first && kind === "tuple" && !this.at(",") && !this.atClause()) {
      this.close(closer);
      return first;
    }
    return this.items(kind, closer, start, first);
  }

  private items(kind: "list" | "tuple" | "set", closer: string, start: number, first?: ExpressionNode): ExpressionNode {
    if (first && this.atClause()) return this.comprehension(kind === "set" ? kind : "list", first, start, closer);
    const items = first ? [first] : [];
    while (this.accept(",") && this.atExpression()) items.push(this.element());
    this.close(closer);
    return { type: "display", source: this.source, start, end: this.end, kind, items };
  }

  private braces(): ExpressionNode {
    const { source } = this;
    const { start } = this.take();
    const entries: { key: ExpressionNode | undefined; value: ExpressionNode }[] = [];
    while (!this.at("}") && !this.atLineEnd()) {
      const key = this.accept("**") ? undefined : this.element();
      if (key && entries.length === 0 && !this.at(":")) return this.items("set", "}", start, key);
      if (key) this.expect(":");
      const value = this.expression();
      if (key && this.atClause()) {
        const items = [key, value];
        const pair = { type: "display", source, start: key.start, end: this.end, kind: "tuple", items } as const;
        return this.comprehension("dict", pair, start, "}");
      }
      entries.push({ key, value });
      if (!this.accept(",")) break;
    }
    this.close("}");
    return { type: "dict", source, start, end: this.end, entries };
  }

  private atClause(): boolean {
    return this.at("for") || this.at("async");
  }

  private comprehension(
    kind: Comprehension["kind"],
    element: ExpressionNode,
    start: number,
    closer?: string,
  ): ExpressionNode {
    const clauses: ComprehensionClause[] = [];
    this.depth++;
    while (this.atClause()) {
      this.accept("async");
      this.expect("for");
      const target = this.targets();
      this.expect("in");
      const clause: ComprehensionClause = { target, iterable: this.operation(OR), conditions: [] };
      while (this.accept("if")) clause.conditions.push(this.operation(OR));
      clauses.push(clause);
    }
    this.depth--;
    if (closer) this.close(closer);
    return { type: "comprehension", source: this.source, start, end: this.end, kind, element, clauses };
  }
}
