import type { NamePart } from "../../core/names";
import { call, type Expression, OPAQUE, SOME_COLUMN, type WindowSpec } from "../expressions/expression";
import { stringLiteral } from "../expressions/literals";
import { BOOLEAN } from "../types/basic";
import { readCall, readWindowSpec } from "./calls";
import { numberLiteral, readLiteral, readType } from "./constants";
import type { SqlTokens } from "./tokens";

/** The operators between values, from the loosest to the tightest. */
const BINDING = new Map(
  [
    ["=", "==", "<>", "!=", "<", "<=", ">", ">=", "<=>"],
    ["|"],
    ["^"],
    ["&"],
    ["<<", ">>", ">>>"],
    ["+", "-", "||"],
    ["*", "/", "%", "div"],
  ].flatMap((operators, level) => operators.map((operator) => [operator, level] as const)),
);
const SAME_AS: Record<string, string> = { "==": "=", "||": "concat" };

const OPENS_ITEM = new Set(["select", "distinct", "all", "values", ","]);

/** Words that end an item of a selection or a table, and so are not its alias. */
const CLAUSE_WORDS = new Set(
  (
    "from where group having order sort cluster distribute limit offset window qualify union except minus intersect " +
    "join inner cross left right full semi anti natural lateral on using pivot unpivot tablesample select as for"
  ).split(" "),
);

/** Reads Spark's SQL expressions. The queries inside them are left to a subclass. */
export abstract class SqlExpressionParser {
  /** The windows of the query's `WINDOW` clause, which comes after their uses. */
  windows = new Map<string, WindowSpec>();

  constructor(readonly tokens: SqlTokens) {}

  /** Reads a query whose one value is wanted, or whether it has rows. */
  protected abstract subquery(): Expression;
  /** Reads `{name}`, which `spark.sql` fills in from its keywords. */
  protected abstract placeholder(): Expression;

  seesQuery(ahead = 0): boolean {
    return ["select", "with"].includes(this.tokens.peek(ahead).key);
  }

  /** An item of a selection, with its alias. */
  item(): Expression {
    const { tokens } = this;
    const operand = this.expression();
    const named = tokens.accept("as");
    if (!named && !this.seesAlias()) return operand;
    const names = named && tokens.sees("(") ? tokens.list(() => tokens.name()) : [tokens.name()];
    return { kind: "alias", operand, names: names.map(({ name }) => name), site: names[0]?.site };
  }

  seesAlias(): boolean {
    return this.tokens.seesName() && !CLAUSE_WORDS.has(this.tokens.peek().key);
  }

  sortItem(): Expression {
    const { tokens } = this;
    const operand = this.expression();
    const direction = tokens.acceptOne("asc", "desc") ?? "asc";
    const nulls = tokens.accept("nulls") ? tokens.next().key : direction === "asc" ? "first" : "last";
    return { kind: "order", operand, direction: `${direction} nulls ${nulls}`.toUpperCase() };
  }

  expression(): Expression {
    return this.tokens.nested(() => this.chain("or", () => this.chain("and", () => this.negation())));
  }

  private chain(operator: string, read: () => Expression): Expression {
    const operands = this.tokens.separated(read, operator);
    // Spark balances a long chain, so its brackets are not those of the text.
    return operands.length > 3 ? call("is?", ...operands) : operands.reduce((a, b) => call(operator, a, b));
  }

  private negation(): Expression {
    const { tokens } = this;
    return tokens.acceptOne("not", "!")
      ? call(
          "not",
          tokens.nested(() => this.negation()),
        )
      : this.predicate();
  }

  private predicate(): Expression {
    const { tokens } = this;
    const operand = this.value();
    if (tokens.accept("is")) return this.isTest(operand);
    const negated = tokens.accept("not");
    const test = this.test(operand);
    if (!test) return negated ? tokens.fail() : operand;
    return negated ? call("not", test) : test;
  }

  private isTest(operand: Expression): Expression {
    const { tokens } = this;
    const negated = tokens.accept("not");
    if (tokens.accept("null")) return call(negated ? "isnotnull" : "isnull", operand);
    if (tokens.acceptOne("true", "false", "unknown")) return call("is?", operand);
    tokens.expect("distinct", "from");
    const same = call("<=>", operand, this.value());
    return negated ? same : call("not", same);
  }

  private test(operand: Expression): Expression | undefined {
    const { tokens } = this;
    const values = (): Expression[] => tokens.list(() => this.expression());
    const word = tokens.acceptOne("between", "in", "like", "ilike", "rlike", "regexp");
    if (word === undefined) return undefined;
    if (word === "between") {
      const low = this.value();
      tokens.expect("and");
      return call(word, operand, low, this.value());
    }
    if (word === "in") {
      if (tokens.peek().kind === "placeholder") return call("is?", operand, this.placeholder());
      if (tokens.peek().kind === "gap") return call("is?", operand, this.gap());
      if (this.seesQuery(1))
        return call(
          "is?",
          operand,
          tokens.bracketed(() => this.subquery()),
        );
      return call(word, operand, ...values());
    }
    if (tokens.peek(1).key === "(" && tokens.acceptOne("any", "some", "all")) return call("is?", operand, ...values());
    const pattern = this.value();
    if (tokens.accept("escape")) return call("is?", operand, pattern, this.value());
    return call(word === "regexp" ? "rlike" : word, operand, pattern);
  }

  /** An expression without `AND`, `OR` or a test at its top. */
  value(level = 0): Expression {
    let left = this.signed();
    while ((BINDING.get(this.tokens.peek().key) ?? -1) >= level) {
      const { key } = this.tokens.next();
      const right = this.value((BINDING.get(key) ?? 0) + 1);
      left =
        key === "<>" || key === "!=" ? call("not", call("=", left, right)) : call(SAME_AS[key] ?? key, left, right);
    }
    return left;
  }

  private signed(): Expression {
    const { tokens } = this;
    const sign = tokens.acceptOne("-", "+", "~");
    if (sign === undefined) return this.suffixed(this.primary());
    if (sign === "-" && tokens.peek().kind === "number") return this.suffixed(numberLiteral(`-${tokens.next().text}`));
    return call(
      sign === "-" ? "unary-" : sign === "+" ? "positive" : sign,
      tokens.nested(() => this.signed()),
    );
  }

  private suffixed(start: Expression): Expression {
    const { tokens } = this;
    for (let operand = start; ; ) {
      if (tokens.accept("[")) {
        operand = { kind: "extract", operand, key: this.expression() };
        tokens.expect("]");
      } else if (tokens.accept(".")) {
        const nameSite = tokens.name();
        operand = { kind: "extract", operand, key: stringLiteral(nameSite.name), nameSite };
      } else if (tokens.accept("::")) operand = { kind: "cast", operand, type: readType(tokens) };
      else return operand;
    }
  }

  private primary(): Expression {
    const { tokens } = this;
    const literal = readLiteral(tokens);
    if (literal) return literal;
    if (tokens.peek().kind === "placeholder") return this.placeholder();
    if (tokens.peek().kind === "gap") return this.gap();
    if (tokens.accept("?") || (tokens.accept(":") && tokens.name())) return SOME_COLUMN;
    if (tokens.accept("*")) return this.star([]);
    if (tokens.accept("case")) return this.choice();
    if (this.seesLambda()) return this.lambda();
    if (tokens.sees("(")) return tokens.bracketed(() => this.inBrackets());
    if (tokens.sees("exists", "(") && this.seesQuery(2)) {
      tokens.next();
      return {
        kind: "cast",
        operand: call(
          "is?",
          tokens.bracketed(() => this.subquery()),
        ),
        type: BOOLEAN,
      };
    }
    if (tokens.peek(1).key === "(") return this.windowed(readCall(this));
    if (["from", "select", "where"].includes(tokens.peek().key)) tokens.fail();
    const parts = [tokens.name()];
    while (tokens.accept(".")) {
      if (tokens.accept("*")) return this.star(parts);
      parts.push(tokens.name());
    }
    return { kind: "name", parts };
  }

  /** Text that the program fills in is taken for one value, except where a list of columns could stand. */
  private gap(): Expression {
    const { tokens } = this;
    const before = tokens.peek(-1);
    if (before.kind === "end" || OPENS_ITEM.has(before.key)) tokens.fail();
    tokens.next();
    return OPAQUE;
  }

  private inBrackets(): Expression {
    if (this.seesQuery()) return this.subquery();
    const items = this.tokens.separated(() => this.item());
    return (items.length === 1 && items[0]) || call(".tuple", ...items);
  }

  private star(parts: NamePart[]): Expression {
    const { tokens } = this;
    if (!tokens.sees("except", "(") || this.seesQuery(2)) return { kind: "star", parts };
    tokens.next();
    return { kind: "star", parts, except: tokens.list(() => tokens.name()) };
  }

  private choice(): Expression {
    const { tokens } = this;
    const subject = tokens.sees("when") ? undefined : this.expression();
    const branches: [Expression, Expression][] = [];
    while (tokens.accept("when")) {
      const test = this.expression();
      tokens.expect("then");
      branches.push([subject ? call("=", subject, test) : test, this.expression()]);
    }
    const otherwise = tokens.accept("else") ? this.expression() : undefined;
    tokens.expect("end");
    return { kind: "case", branches, otherwise };
  }

  private seesLambda(): boolean {
    const { tokens } = this;
    if (!tokens.sees("(")) return tokens.peek(1).key === "->";
    let ahead = 1;
    while (tokens.seesName(ahead) && tokens.peek(ahead + 1).key === ",") ahead += 2;
    return tokens.peek(ahead + 1).key === ")" && tokens.peek(ahead + 2).key === "->";
  }

  private lambda(): Expression {
    const { tokens } = this;
    const parameters = tokens.sees("(") ? tokens.list(() => tokens.name()) : [tokens.name()];
    tokens.expect("->");
    return { kind: "lambda", parameters: parameters.map(({ name }) => name), body: this.expression() };
  }

  private windowed(operand: Expression): Expression {
    const { tokens, windows } = this;
    if (!tokens.accept("over")) return operand;
    if (tokens.sees("(")) return { kind: "window", operand, spec: readWindowSpec(this) };
    const name = tokens.name().name.toLowerCase();
    return {
      kind: "custom",
      resolve: (resolver) => resolver.resolve({ kind: "window", operand, spec: windows.get(name) }),
    };
  }
}
