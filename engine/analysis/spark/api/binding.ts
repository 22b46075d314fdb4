import type { NamePart } from "../../core/names";
import type { Environment } from "../environment";
import { type Expression, SOME_COLUMN, SOME_COLUMNS } from "../expressions/expression";
import { stringLiteral } from "../expressions/literals";
import { matchIn } from "../expressions/names";
import { Resolver } from "../expressions/resolver";
import type { Attribute, Relation } from "../plan/relation";

export function boundTo(column: Attribute): Expression {
  return { kind: "bound", name: column.name, column };
}

/** What `df["a.b"]` gives. Unlike `col`, it looks the name up at once. */
export function bind(frame: Relation, parts: readonly NamePart[], environment: Environment): Expression {
  const resolver = new Resolver(environment, frame);
  resolver.resolve({ kind: "name", parts });
  const found = resolver.met.error ? undefined : matchIn(frame, parts, environment);
  const used = found?.used ?? parts.length;
  const head = parts[used - 1];
  if (!head) return SOME_COLUMN;
  const column = found?.columns.length === 1 ? found.columns[0] : undefined;
  const bound: Expression = { kind: "bound", name: head.name, column, taken: { from: frame, at: head.site } };
  const fields = parts.slice(used);
  if (fields.length === 0) return bound;
  const operand = fields.reduce<Expression>(
    (owner, { name }) => ({ kind: "extract", operand: owner, key: stringLiteral(name) }),
    bound,
  );
  return { kind: "alias", operand, names: [parts.at(-1)?.name], implied: true };
}

/** What `colRegex` gives. Only patterns that read alike in Java and here, and cannot take long, are followed. */
export function columnsMatching(frame: Relation, written: string | undefined): Expression {
  const pattern = /^`([\w\s.*+?|^$()[\]-]+)`$/.exec(written ?? "")?.[1];
  if (
    pattern === undefined ||
    /[)*+?][*+]/.test(pattern.replace(/^\([\w|]+\)\?\+\.\+$/, "")) ||
    pattern.split(/[*+]/).length > 4
  ) {
    return SOME_COLUMNS;
  }
  try {
    // `(a|b)?+.+` is the idiom for all columns but these.
    const regex = new RegExp(`^(?:${pattern.replace(/^\(([\w|]+)\)\?\+/, "(?!(?:$1)$$)")})$`, "i");
    const items = frame.columns.filter(({ name }) => regex.test(name)).map(boundTo);
    return { kind: "several", items, complete: frame.complete };
  } catch {
    return SOME_COLUMNS;
  }
}
