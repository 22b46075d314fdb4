import { exactly, newColumnId, UNKNOWN_ROWS, withRowsChanged } from "../../core/shape";
import type { Site } from "../../core/site";
import { reportAmbiguousSelfJoin } from "../../rules/ambiguous-column";
import type { Environment } from "../environment";
import { lineageOf } from "../expressions/carried";
import { type Expression, outputName, type TypedExpression } from "../expressions/expression";
import { Resolver, type ResolverScope } from "../expressions/resolver";
import { UNTYPED } from "../types/basic";
import {
  type Attribute,
  loose,
  newAttribute,
  projected,
  type Relation,
  recomputed,
  renamed,
  withRows,
} from "./relation";

/** One call that makes a frame from others. */
export interface PlanStep {
  environment: Environment;
  site: Site;
  /** The query around it, for a step of a subquery. */
  outer?: Resolver;
}

export function resolverFor({ environment, outer }: PlanStep, input: Relation, scope: ResolverScope = {}): Resolver {
  return new Resolver(environment, input, { below: scope.below, outer });
}

/** Whether Spark 3.5 has yet to look the function up, as for one in SQL and for `countDistinct`. */
function isCalledByName(expression: Expression): boolean {
  if (expression.kind !== "call") return false;
  return expression.writtenName !== undefined || (expression.name === "count" && expression.distinct === true);
}

function castsBoundColumn(expression: Expression): boolean {
  let inner = expression;
  while (inner.kind === "cast" || inner.kind === "alias") inner = inner.operand;
  return inner.kind === "bound";
}

/** The columns that the items of one selection make. */
export class SelectList {
  readonly columns: Attribute[] = [];
  private complete = true;
  private generated = false;
  private readonly unseen = new Map<string, Attribute>();
  readonly resolver: Resolver;

  constructor(
    private readonly step: PlanStep,
    private readonly input: Relation,
    /** `groupBy` and `agg` name their columns by rules of their own. */
    private readonly grouping = false,
  ) {
    this.resolver = resolverFor(step, input);
  }

  add(expressions: readonly Expression[]): this {
    for (const expression of expressions) {
      this.resolver.asWritten = this.grouping && !isCalledByName(expression) && !this.step.environment.since("4.0");
      // In a grouping, a cast keeps the name of its column only where Spark has yet to look that column up.
      const usesFullText = this.resolver.asWritten || (this.grouping && castsBoundColumn(expression));
      for (const typed of this.resolver.resolveAll([expression])) {
        const made = this.make(usesFullText && typed.label !== undefined ? { ...typed, label: undefined } : typed);
        if (made) this.columns.push(...made);
        else this.complete = false;
      }
    }
    return this;
  }

  /** The columns of one item, or undefined where their names are not known. */
  make(typed: TypedExpression): Attribute[] | undefined {
    const site = typed.site ?? this.step.site;
    if (typed.generates !== undefined) {
      this.generated = true;
      const fields = typed.generates?.map((field) => newAttribute(field, site));
      if (fields) this.resolver.lateral.push(...fields);
      else this.resolver.unnamedLateral = true;
      return fields;
    }
    const name = outputName(typed);
    if (name === undefined) {
      this.resolver.unnamedLateral ||= typed.name === null;
      return undefined;
    }
    const { column, type, nullable, aliased } = typed;
    if (aliased) {
      const made = column
        ? renamed(column, name, site)
        : newAttribute({ name, type, nullable }, site, lineageOf(typed));
      this.resolver.lateral.push(made);
      return [made];
    }
    if (column) return [column.name === name ? column : { ...column, name }];
    const made = newAttribute({ name, type, nullable }, site, lineageOf(typed));
    if (typed.name === undefined || (this.input.complete && type.kind !== "unknown")) return [made];
    // It is a column that the frame was not known to have, and picking it twice gives the same column twice.
    const key = this.step.environment.fold(name);
    const shared = this.unseen.get(key) ?? { ...loose(made), qualifier: [] };
    this.unseen.set(key, shared);
    return [{ ...shared, name }];
  }

  /** After an error the result may have any columns, so that one mistake gives one diagnostic. */
  finish(columns?: readonly Attribute[], complete = this.complete): Relation {
    const { met } = this.resolver;
    const result = projected(this.input, columns ?? withCopiesApart(this.columns), complete && !met.error);
    if (met.aggregate) {
      // With no keys there is a row even for an empty frame, and it holds nulls.
      const { rows } = this.input;
      const filled = this.resolver.groupKeys?.length || (rows.kind === "exact" && rows.count > 0);
      const all = filled
        ? result
        : { ...result, columns: result.columns.map((each) => withRowsChanged(each, "someOrNull")) };
      return grouped(withRows(all, this.generated ? UNKNOWN_ROWS : exactly(1)), []);
    }
    if (!this.generated && !met.window) reportSelfJoined(this.resolver);
    return this.generated || met.unknown ? withRows(result, UNKNOWN_ROWS) : result;
  }
}

/** A column that is picked again under an alias is a copy, and not the original renamed. */
function withCopiesApart(columns: readonly Attribute[]): readonly Attribute[] {
  const originals = new Map<number, Attribute>();
  for (const column of columns) {
    if (column.attribute < (originals.get(column.id)?.attribute ?? Number.POSITIVE_INFINITY))
      originals.set(column.id, column);
  }
  if (originals.size === columns.length) return columns;
  return columns.map((column) => (originals.get(column.id) === column ? column : { ...column, id: newColumnId() }));
}

/** Marks the result of a grouping by keys made from these columns. */
export function grouped(result: Relation, columns: readonly Attribute[], complete = true): Relation {
  return { ...result, hidden: undefined, keyInputs: { columns, complete } };
}

export function reportSelfJoined({ environment, selfJoined }: Resolver): void {
  if (environment.flag("spark.sql.analyzer.failAmbiguousSelfJoin") === false) return;
  for (const { name, site } of selfJoined) reportAmbiguousSelfJoin(environment, name, site);
}

export function select(step: PlanStep, input: Relation, expressions: readonly Expression[]): Relation {
  return new SelectList(step, input).add(expressions).finish();
}

export interface NewColumn {
  name: string | undefined;
  expression: Expression;
  site: Site;
}

export function withColumns(step: PlanStep, input: Relation, assignments: readonly NewColumn[]): Relation {
  const { environment } = step;
  const selection = new SelectList(step, input);
  let { columns } = input;
  let { complete } = input;
  for (const { name, expression, site } of assignments) {
    const [made] =
      selection.make(selection.resolver.resolve({ kind: "alias", operand: expression, names: [name], site })) ?? [];
    if (!made) {
      // A column of unknown name may replace any other.
      columns = columns.map((column) => loose(recomputed(column, { type: UNTYPED, nullable: true }, column.madeAt)));
      complete = false;
    } else if (columns.some((column) => environment.same(column.name, made.name))) {
      columns = columns.map((column) =>
        environment.same(column.name, made.name) ? { ...made, id: column.id, madeAt: site } : column,
      );
    } else {
      // A copy is a column of its own, not the original under a new name.
      columns = columns.concat({ ...made, id: made.attribute, madeAt: site });
    }
  }
  // The names are certain even where an expression has an error.
  selection.resolver.met.error = false;
  return selection.finish(columns, complete);
}

export function rename(step: PlanStep, input: Relation, from: string | undefined, to: string | undefined): Relation {
  if (from === undefined) return projected(input, [], false);
  const isIt = (column: Attribute): boolean => step.environment.same(column.name, from);
  if (to !== undefined) {
    const columns = input.columns.map((column) => (isIt(column) ? renamed(column, to, step.site) : column));
    return projected(input, columns);
  }
  const others = input.columns.filter((column) => !isIt(column));
  return projected(input, others, input.complete && others.length === input.columns.length);
}
