import { sparkField } from "../../../schema/spark-type";
import type { NamePart } from "../../core/names";
import { exactly, fewer, limited, UNKNOWN_ROWS } from "../../core/shape";
import type { Expression } from "../expressions/expression";
import { withTotals } from "../plan/aggregate";
import { filter, inspect } from "../plan/filter";
import { type JoinKind, joinOn, joinUsing } from "../plan/join";
import { rangeOf } from "../plan/range";
import { aliased, type Relation, relationOf, renamed, UNKNOWN_RELATION, withRows } from "../plan/relation";
import { pivot } from "../plan/reshape";
import { type PlanStep, resolverFor, SelectList, select } from "../plan/select";
import { combineByPosition } from "../plan/union";
import { readTable } from "../plan/views";
import { UNTYPED } from "../types/basic";
import { commonType } from "../types/coercion";

export interface Select {
  kind: "select";
  items: Expression[];
  distinct: boolean;
  from: Query | undefined;
  where: Expression | undefined;
  groups: { keys: Expression[]; totals: boolean } | undefined;
  /** `HAVING` and `QUALIFY`. */
  afterwards: Expression[];
}

export type Query =
  | Select
  | { kind: "table"; name: string[] }
  /** A common table, which is worked out once however often it is used. */
  | { kind: "common"; query: Query; result?: Relation }
  | { kind: "frame"; relation: Relation }
  | { kind: "values"; rows: Expression[][] }
  | { kind: "function"; call: Expression }
  | { kind: "alias"; query: Query; name: string | undefined; columns: string[] | undefined }
  | {
      kind: "join";
      left: Query;
      right: Query;
      how: JoinKind;
      lateral?: boolean;
      on?: Expression | NamePart[] | "natural";
    }
  | { kind: "pivot"; query: Query; aggregates: Expression[]; column: Expression; values: Expression[] }
  | { kind: "combine"; left: Query; right: Query; name: string; distinct: boolean }
  /** `limit` is null for one that is not a plain number, and for an offset. */
  | { kind: "arrange"; query: Query; order: Expression[]; limit: number | null | undefined };

type Of<Kind extends Query["kind"]> = Extract<Query, { kind: Kind }>;

const ONE_ROW: Relation = { columns: [], complete: true, rows: exactly(1) };

function runSelect(step: PlanStep, { items, distinct, from, where, groups, afterwards }: Select): Relation {
  const source = from ? runQuery(step, from) : ONE_ROW;
  const input = where ? filter(step, source, where) : source;
  const selection = new SelectList(step, input).add(items);
  let result: Relation = { ...selection.finish(), keyInputs: undefined };
  if (groups) {
    // A key may be an alias of the selection.
    const resolver = resolverFor(step, input);
    resolver.lateral.push(...result.columns);
    resolver.unnamedLateral = !result.complete;
    resolver.resolveAll(groups.keys);
    const columns = groups.totals ? result.columns.map(withTotals) : result.columns;
    result = withRows({ ...result, columns }, groups.totals || resolver.met.unknown ? UNKNOWN_ROWS : fewer(input.rows));
  }
  inspect(step, result, afterwards);
  return distinct || afterwards.length > 0 ? withRows(result) : result;
}

function runValues(step: PlanStep, rows: Expression[][]): Relation {
  const resolver = resolverFor(step, ONE_ROW);
  const typed = rows.map((row) => row.map((cell) => resolver.resolve(cell)));
  const fields = typed[0]?.map((_, index) => {
    const types = typed.map((row) => row[index]?.type ?? UNTYPED);
    const nullable = typed.some((row) => row[index]?.nullable);
    return { name: `col${index + 1}`, type: commonType(types, step.environment.withoutAnsi()), nullable };
  });
  return relationOf(fields, step.site, exactly(rows.length));
}

function runFunction(step: PlanStep, expression: Expression): Relation {
  const resolver = resolverFor(step, ONE_ROW);
  if (expression.kind === "call" && expression.name === "range") {
    const bounds = resolver
      .resolveAll(expression.args)
      .map(({ constant }) => (typeof constant === "number" ? constant : undefined));
    return rangeOf(bounds, step.site);
  }
  return relationOf(resolver.resolve(expression).generates ?? undefined, step.site);
}

function runAlias(step: PlanStep, { query, name, columns: names }: Of<"alias">): Relation {
  const input = runQuery(step, query);
  const qualifier = name === undefined ? undefined : [name];
  if (!names) return aliased(input, qualifier);
  if (!input.complete || input.columns.length !== names.length) {
    return aliased(
      relationOf(
        names.map((each) => sparkField(each, UNTYPED)),
        step.site,
        input.rows,
      ),
      qualifier,
    );
  }
  const columns = input.columns.map((column, index) => renamed(column, names[index] ?? "", step.site));
  return aliased({ ...input, columns }, qualifier);
}

function runJoin(step: PlanStep, { how, lateral, on, ...sides }: Of<"join">): Relation {
  const left = runQuery(step, sides.left);
  const right = runQuery(lateral ? { ...step, outer: resolverFor(step, left) } : step, sides.right);
  if (Array.isArray(on)) return joinUsing(step, left, right, how, on);
  if (on !== "natural") {
    const joined = joinOn(step, left, right, how, on);
    return lateral ? { ...joined, rows: UNKNOWN_ROWS } : joined;
  }
  if (!left.complete || !right.complete) return UNKNOWN_RELATION;
  const shared = left.columns.filter(({ name }) => right.columns.some((other) => other.name === name));
  return joinUsing(
    step,
    left,
    right,
    how,
    shared.map(({ name }) => ({ name, site: step.site, as: "elsewhere" })),
  );
}

/** Groups by every column that the clause does not use. */
function runPivot(step: PlanStep, { query, aggregates, column, values }: Of<"pivot">): Relation {
  const input = runQuery(step, query);
  const resolver = resolverFor(step, input);
  resolver.resolveAll([column, ...aggregates]);
  if (!input.complete || resolver.met.unknown || column.kind !== "name") return UNKNOWN_RELATION;
  const keys = input.columns
    .filter((each) => !resolver.used.has(each))
    .map((key): Expression => ({ kind: "bound", name: key.name, column: key }));
  const names = values.map((value) =>
    value.kind === "alias" ? value.names[0] : value.kind === "literal" ? value.constant?.toString() : undefined,
  );
  return pivot(step, input, { keys, totals: false }, { column, values: names }, aggregates);
}

export function runQuery(step: PlanStep, query: Query): Relation {
  switch (query.kind) {
    case "select":
      return runSelect(step, query);
    case "table":
      return readTable(step.environment.context, query.name);
    case "common":
      query.result ??= runQuery(step, query.query);
      return query.result;
    case "frame":
      return query.relation;
    case "values":
      return runValues(step, query.rows);
    case "function":
      return runFunction(step, query.call);
    case "alias":
      return runAlias(step, query);
    case "join":
      return runJoin(step, query);
    case "pivot":
      return runPivot(step, query);
    case "combine": {
      const [left, right] = [runQuery(step, query.left), runQuery(step, query.right)];
      const result = combineByPosition(step, left, right, { name: query.name, adds: query.name === "UNION" });
      return query.distinct ? withRows(result) : result;
    }
    case "arrange": {
      const input = runQuery(step, query.query);
      inspect(step, input, query.order);
      if (query.limit === undefined) return input;
      return withRows(input, query.limit === null ? undefined : limited(input.rows, query.limit));
    }
  }
}

/** The frame that one expression makes from nothing, as a table function does. */
export function selectAlone(step: PlanStep, expression: Expression): Relation {
  return select(step, ONE_ROW, [expression]);
}
