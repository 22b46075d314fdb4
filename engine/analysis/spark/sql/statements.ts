import { UNKNOWN } from "../../core/values";
import { type Expression, OPAQUE } from "../expressions/expression";
import type { SourceText } from "../expressions/names";
import { type Relation, relationOf, UNKNOWN_RELATION } from "../plan/relation";
import type { PlanStep } from "../plan/select";
import { setView } from "../plan/views";
import { runQuery } from "./query";
import { type Placeholders, QueryParser } from "./query-parser";
import { SqlTokens, unlessUnreadable } from "./tokens";

function whole<Result>(tokens: SqlTokens, read: () => Result): Result | undefined {
  return unlessUnreadable(() => {
    const result = read();
    tokens.expectEnd();
    return result;
  });
}

/** The expression in `expr`, `selectExpr` or `filter`. */
export function sqlExpression(written: SourceText): Expression {
  const tokens = new SqlTokens(written);
  return whole(tokens, () => new QueryParser(tokens).item()) ?? OPAQUE;
}

/** Follows a statement that makes or drops something which later SQL may name. */
function define(step: PlanStep, parser: QueryParser): Relation {
  const { tokens } = parser;
  const { context } = step.environment;
  const verb = tokens.next().key;
  tokens.accept("or", "replace");
  const database = tokens.accept("global") ? ["global_temp"] : [];
  const temporary = tokens.acceptOne("temp", "temporary") !== undefined;
  const what = tokens.acceptOne("view", "table", "function", "variable", "var");
  if (!tokens.accept("if", "exists")) tokens.accept("if", "not", "exists");
  const name = [...database, ...tokens.separated(() => tokens.name().name, ".")];
  if (verb === "declare" || what === "function") {
    context.registry(what === "function" ? "functions" : "variables").set(name.join(".").toLowerCase(), UNKNOWN);
    return UNKNOWN_RELATION;
  }
  if (what === undefined || (verb === "create" && !temporary)) return UNKNOWN_RELATION;
  const query = whole(tokens, () => {
    const columns = parser.columnNames();
    tokens.expect("as");
    return { kind: "alias", query: parser.query(), name: undefined, columns } as const;
  });
  setView(context, name, query && runQuery(step, query));
  return query ? relationOf([], step.site) : UNKNOWN_RELATION;
}

/** The frame that `spark.sql` gives. */
export function runSql(step: PlanStep, written: SourceText, placeholders?: Placeholders): Relation {
  const tokens = new SqlTokens(written);
  const parser = new QueryParser(tokens, placeholders);
  if (["create", "drop", "alter", "cache", "declare"].includes(tokens.peek().key)) {
    return unlessUnreadable(() => define(step, parser)) ?? UNKNOWN_RELATION;
  }
  const query = whole(tokens, () => parser.query());
  return query ? runQuery(step, query) : UNKNOWN_RELATION;
}
