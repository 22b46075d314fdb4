import type { Arithmetic } from "../core/value";
import { ExpressionParser } from "./expressions";
import type { ExpressionNode, ImportedName, Statement } from "./tree";

const UPDATES = new Set("+= -= *= /= //= %= **= @= &= |= ^= <<= >>=".split(" "));

/** Reads the statements that hold no block. */
export class SimpleStatementParser extends ExpressionParser {
  /** The rest of the logical line. */
  protected line(): Statement[] {
    const statements: Statement[] = [];
    do {
      this.broken = false;
      const attempt = this.simple();
      while (!this.atLineEnd() && !this.at(";")) {
        this.broken = true;
        this.take();
      }
      const { source, start } = attempt;
      statements.push(this.broken ? { type: "broken", source, start, end: this.end, attempt } : attempt);
    } while (this.accept(";") && !this.atLineEnd());
    this.accept("newline");
    return statements;
  }

  private simple(): Statement {
    const { source } = this;
    const { kind, start, text } = this.token;
    switch (kind) {
      case "pass":
      case "break":
      case "continue":
      case "magic":
        return { type: kind, source, start, end: this.take().end };
      case "return": {
        this.take();
        const value = this.atExpression() ? this.expressions() : undefined;
        return { type: kind, source, start, end: this.end, value };
      }
      case "raise":
      case "assert":
      case "del": {
        this.take();
        const values: ExpressionNode[] = [];
        do if (this.atExpression()) values.push(this.expression());
        while (this.accept(",") || this.accept("from"));
        return { type: kind, source, start, end: this.end, values };
      }
      case "global":
      case "nonlocal": {
        this.take();
        const names = this.importedNames().map(({ name }) => name);
        return { type: kind, source, start, end: this.end, names };
      }
      case "import": {
        this.take();
        const names = this.importedNames();
        return { type: kind, source, start, end: this.end, names };
      }
      case "from":
        return this.fromImport();
      default:
        if (text === "type" && this.peek(1).kind === "name") this.take();
        return this.assignment(start);
    }
  }

  private assignment(start: number): Statement {
    const { source } = this;
    const first = this.expressions();
    if (UPDATES.has(this.token.kind)) {
      const operator = this.take().kind.slice(0, -1) as Arithmetic;
      const value = this.expressions();
      return { type: "update", source, start, end: this.end, target: first, operator, value };
    }
    const annotation = this.accept(":") ? this.expression() : undefined;
    if (annotation === undefined && !this.at("=")) {
      return { type: "expression", source, start, end: this.end, value: first };
    }
    const targets = [first];
    while (this.accept("=")) targets.push(this.expressions());
    const value = targets.length > 1 ? targets.pop() : undefined;
    return { type: "assign", source, start, end: this.end, targets, value, annotation };
  }

  private dottedName(): string {
    let name = this.name().id;
    while (this.accept(".")) name += `.${this.name().id}`;
    return name;
  }

  private importedNames(): ImportedName[] {
    const names: ImportedName[] = [];
    do names.push({ name: this.dottedName(), alias: this.accept("as") ? this.name().id : undefined });
    while (this.accept(",") && this.at("name"));
    return names;
  }

  private fromImport(): Statement {
    const { start } = this.take();
    let level = 0;
    while (this.at(".") || this.at("...")) level += this.take().kind.length;
    const module = this.at("import") ? "" : this.dottedName();
    this.expect("import");
    const bracketed = this.accept("(");
    const names = this.accept("*") ? "*" : this.importedNames();
    if (bracketed) this.close(")");
    return { type: "from", source: this.source, start, end: this.end, module, level, names };
  }
}
