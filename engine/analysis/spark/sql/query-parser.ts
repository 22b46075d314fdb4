import { type Expression, SOME_COLUMN } from "../expressions/expression";
import { JOIN_KINDS } from "../plan/join";
import { type Relation, UNKNOWN_RELATION } from "../plan/relation";
import { UNTYPED } from "../types/basic";
import { readCall, readClause, readWindowSpec } from "./calls";
import { SqlExpressionParser } from "./expression-parser";
import { type Query, runQuery, type Select } from "./query";
import type { SqlTokens } from "./tokens";

/** What the keywords of `spark.sql` put in place of `{name}`. */
export interface Placeholders {
  table(name: string): Relation | undefined;
  value(name: string): Expression | undefined;
}

const JOIN_WORDS = ["inner", "cross", "left", "right", "full", "outer", "semi", "anti"];
/** A longer chain of joins or unions would overflow the stack. */
const MAX_TABLES = 500;

/** Reads Spark's `SELECT`. */
export class QueryParser extends SqlExpressionParser {
  private common = new Map<string, Query>();
  private tables = 0;

  constructor(
    tokens: SqlTokens,
    private readonly placeholders?: Placeholders,
  ) {
    super(tokens);
  }

  protected override subquery(): Expression {
    const query = this.query();
    const { site } = this.tokens.written;
    return {
      kind: "custom",
      resolve: (outer) => {
        const { columns, complete } = runQuery({ environment: outer.environment, site, outer }, query);
        return {
          type: (complete && columns.length === 1 && columns[0]?.type) || UNTYPED,
          nullable: true,
          text: undefined,
        };
      },
    };
  }

  protected override placeholder(): Expression {
    const name = this.tokens.next().text.slice(1, -1);
    return this.placeholders ? (this.placeholders.value(name) ?? SOME_COLUMN) : this.tokens.fail();
  }

  query(): Query {
    const { tokens, common, windows } = this;
    this.common = new Map(common);
    this.windows = new Map();
    if (tokens.accept("with")) tokens.separated(() => this.commonTable());
    const query = this.combination(["union", "except", "minus"], () =>
      this.combination(["intersect"], () => this.term()),
    );
    const order = ["order", "cluster", "distribute", "sort"].flatMap((word) =>
      tokens.accept(word, "by", "all") ? [] : readClause(this, word),
    );
    let limit: number | null | undefined;
    if (tokens.accept("limit") && !tokens.accept("all")) {
      const count = this.expression();
      limit = count.kind === "literal" && typeof count.constant === "number" ? count.constant : null;
    }
    if (tokens.accept("offset") && this.expression()) limit = null;
    [this.common, this.windows] = [common, windows];
    return order.length > 0 || limit !== undefined ? { kind: "arrange", query, order, limit } : query;
  }

  private commonTable(): void {
    const { tokens } = this;
    const { name } = tokens.name();
    const columns = this.columnNames();
    tokens.accept("as");
    const query = tokens.bracketed(() => this.query());
    this.common.set(name.toLowerCase(), { kind: "common", query: { kind: "alias", query, name, columns } });
  }

  columnNames(): string[] | undefined {
    const { tokens } = this;
    return tokens.sees("(") && !this.seesQuery(1) ? tokens.list(() => tokens.name().name) : undefined;
  }

  private combination(words: string[], read: () => Query): Query {
    const { tokens } = this;
    let left = read();
    for (let word = tokens.acceptOne(...words); word !== undefined; word = tokens.acceptOne(...words)) {
      const distinct = tokens.acceptOne("all", "distinct") !== "all";
      left = { kind: "combine", left, right: read(), name: word.toUpperCase(), distinct };
    }
    return left;
  }

  private term(): Query {
    const { tokens } = this;
    if (++this.tables > MAX_TABLES) tokens.fail();
    if (tokens.sees("(")) return tokens.bracketed(() => this.query());
    if (tokens.sees("values") || tokens.accept("table")) return this.table();
    tokens.expect("select");
    const distinct = tokens.acceptOne("distinct", "all") === "distinct";
    const items = tokens.separated(() => this.item());
    const from = tokens.accept("from") ? this.from() : undefined;
    const where = tokens.accept("where") ? this.expression() : undefined;
    const groups = tokens.accept("group", "by") ? this.groups() : undefined;
    const afterwards = tokens.accept("having") ? [this.expression()] : [];
    if (tokens.accept("window")) tokens.separated(() => this.namedWindow());
    if (tokens.accept("qualify")) afterwards.push(this.expression());
    return { kind: "select", items, distinct, from, where, groups, afterwards };
  }

  private namedWindow(): void {
    const { name } = this.tokens.name();
    this.tokens.expect("as");
    this.windows.set(name.toLowerCase(), readWindowSpec(this));
  }

  private groups(): Select["groups"] {
    const { tokens } = this;
    if (tokens.accept("all")) return { keys: [], totals: false };
    let totals = false;
    const set = (): Expression[] => (tokens.sees("(") ? tokens.list(set).flat() : [this.expression()]);
    const key = (): Expression[] => {
      const many =
        tokens.accept("grouping", "sets") || (tokens.peek(1).key === "(" && tokens.acceptOne("rollup", "cube"));
      totals ||= Boolean(many);
      return many ? set() : [this.expression()];
    };
    const keys = tokens.separated(key).flat();
    if (tokens.sees("grouping", "sets")) keys.push(...key());
    return { keys, totals: tokens.accept("with", "rollup") || tokens.accept("with", "cube") || totals };
  }

  private from(): Query {
    const { tokens } = this;
    let left = this.joins();
    while (tokens.accept(",")) {
      const lateral = tokens.accept("lateral");
      left = { kind: "join", left, right: this.joins(), how: "cross", lateral };
    }
    while (tokens.accept("lateral", "view")) {
      const how = tokens.accept("outer") ? "left" : "inner";
      const query: Query = { kind: "function", call: readCall(this) };
      const name = tokens.sees("as") ? undefined : tokens.name().name;
      const columns = tokens.accept("as") || this.seesAlias() ? tokens.separated(() => tokens.name().name) : undefined;
      left = { kind: "join", left, right: { kind: "alias", query, name, columns }, how, lateral: true };
    }
    return tokens.accept("pivot") ? tokens.bracketed(() => this.pivot(left)) : left;
  }

  private pivot(query: Query): Query {
    const { tokens } = this;
    const aggregates = tokens.separated(() => this.item());
    tokens.expect("for");
    const column = this.value();
    tokens.expect("in");
    return { kind: "pivot", query, aggregates, column, values: tokens.list(() => this.item()) };
  }

  private joins(): Query {
    const { tokens } = this;
    for (let left = this.table(); ; ) {
      const natural = tokens.accept("natural");
      let words = "";
      while (JOIN_WORDS.includes(tokens.peek().key)) words += tokens.next().key;
      if (!tokens.accept("join")) return words || natural ? tokens.fail() : left;
      const how = JOIN_KINDS.get(words || "inner") ?? tokens.fail();
      const lateral = tokens.accept("lateral");
      const right = this.table();
      const using = tokens.accept("using") ? tokens.list(() => tokens.name()) : undefined;
      const on = natural ? "natural" : tokens.accept("on") ? this.expression() : using;
      left = { kind: "join", left, right, how, lateral, on };
    }
  }

  private table(): Query {
    const { tokens } = this;
    if (++this.tables > MAX_TABLES) tokens.fail();
    const query = this.source();
    if (!tokens.accept("as") && !this.seesAlias()) return query;
    return { kind: "alias", query, name: tokens.name().name, columns: this.columnNames() };
  }

  private source(): Query {
    const { tokens } = this;
    if (tokens.peek().kind === "placeholder") {
      const name = tokens.next().text.slice(1, -1);
      return { kind: "frame", relation: this.placeholders?.table(name) ?? UNKNOWN_RELATION };
    }
    if (tokens.sees("(")) {
      const inner = this.seesQuery(1) || tokens.peek(1).key === "(";
      if (!inner) return tokens.bracketed(() => this.from());
      return { kind: "alias", query: tokens.bracketed(() => this.query()), name: undefined, columns: undefined };
    }
    if (tokens.accept("values")) {
      const cell = (): Expression => (tokens.peek().kind === "gap" ? tokens.fail() : this.expression());
      const row = (): Expression[] => (tokens.sees("(") ? tokens.list(cell) : [cell()]);
      return { kind: "values", rows: tokens.separated(row) };
    }
    if (tokens.peek(1).key === "(") return { kind: "function", call: readCall(this) };
    const name = tokens.separated(() => (tokens.peek().kind === "gap" ? tokens.next().text : tokens.name().name), ".");
    return this.common.get(name.join(".").toLowerCase()) ?? { kind: "table", name };
  }
}
