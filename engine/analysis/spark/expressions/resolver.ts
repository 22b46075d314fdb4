import { isSparkInteger, type SparkType } from "../../../schema/spark-type";
import type { Reporter } from "../../core/rule";
import type { Site } from "../../core/site";
import type { Environment } from "../environment";
import { resolveCall } from "../functions/resolve-call";
import type { Attribute, Relation } from "../plan/relation";
import { isNested, isUnknownOrOpaque, UNTYPED, valueOfMap, withoutLengths } from "../types/basic";
import { commonType } from "../types/coercion";
import { afterCast, type Carried, chosenFrom } from "./carried";
import { ANY_COLUMNS, expandStar, resolveBound, resolveName, takeField } from "./columns";
import { isNullTest, neverNull } from "./conditions";
import { call, type Expression, NOT_TYPED, shownAs, sqlList, sqlText, type TypedExpression } from "./expression";
import { typeInSql } from "./literals";
import { resolveWindow } from "./window";

/** An expression that a loop has built can be of any size. Past these, the rest of it is unknown. */
const MAX_DEPTH = 400;
const MAX_STEPS = 50_000;

type Of<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export interface ResolverScope {
  /** Whether columns that earlier steps dropped may be used, as in a filter or sort. */
  below?: boolean;
  /** The query around a subquery. */
  outer?: Resolver;
}

/** Types and names the expressions of one step against the frame that it works on. */
export class Resolver {
  /** The aliases so far in a selection, which later items may use, and whether one has an unknown name. */
  readonly lateral: Attribute[] = [];
  unnamedLateral = false;
  /** The parameters of the lambdas that are open. */
  readonly variables: { name: string; value: TypedExpression }[] = [];
  readonly used = new Set<Attribute>();
  /** Each `df.a` that stands on both sides of a join of a frame with itself. */
  readonly selfJoined: { name: string; site: Site }[] = [];
  /** What the expressions have contained so far. `unknown` is for something that may be an aggregate or a generator. */
  readonly met = { aggregate: false, window: false, unknown: false, error: false };
  inAggregate = false;
  /** Within a grouping, the column behind each of its keys. */
  groupKeys: (Attribute | undefined)[] | undefined;
  /** Whether names are generated from expressions before they are resolved, as in a grouping before 4.0. */
  asWritten = false;
  private depth = 0;
  private steps = 0;

  constructor(
    readonly environment: Environment,
    readonly relation: Relation,
    readonly scope: ResolverScope = {},
  ) {}

  fail(report: (context: Reporter) => void): void {
    this.met.error = true;
    report(this.environment);
  }

  resolve(expression: Expression): TypedExpression {
    if (this.depth > MAX_DEPTH || ++this.steps > MAX_STEPS) return this.unknown();
    this.depth++;
    const typed = this.dispatch(expression);
    this.depth--;
    return typed;
  }

  /** Resolves a list in which stars may stand. */
  resolveAll(expressions: readonly Expression[]): TypedExpression[] {
    const typed: TypedExpression[] = [];
    for (const expression of expressions) {
      if (expression.kind === "star") typed.push(...expandStar(expression, this));
      else if (expression.kind !== "several") typed.push(this.resolve(expression));
      else typed.push(...this.resolveAll(expression.items), ...(expression.complete ? [] : [ANY_COLUMNS]));
    }
    return typed;
  }

  resolveLambda(
    { parameters, body }: Of<"lambda">,
    types: readonly SparkType[],
    carried: readonly (Carried | undefined)[] = [],
  ): TypedExpression {
    const text = "namedlambdavariable()";
    const values = parameters.map((name, index) => ({
      name,
      value: { type: types[index] ?? UNTYPED, nullable: true, text, name: null, carried: carried[index] },
    }));
    this.variables.push(...values);
    const result = this.resolve(body);
    this.variables.length -= values.length;
    const all = sqlList([result, ...values.map(({ value }) => value)]);
    return { type: result.type, nullable: true, text: sqlText`lambdafunction(${all})`, carried: result.carried };
  }

  /** For something of which nothing is known, not even that it gives one value for each row. */
  unknown(): TypedExpression {
    this.met.unknown = true;
    return { ...NOT_TYPED, name: null };
  }

  private dispatch(expression: Expression): TypedExpression {
    switch (expression.kind) {
      case "literal": {
        const { type, text, constant, integer } = expression;
        return { type, text, constant, integer, nullable: type.kind === "void" || type.kind === "unknown" };
      }
      case "name":
        return resolveName(expression.parts, this);
      case "bound":
        return resolveBound(expression, this);
      case "call":
        return resolveCall(expression, this);
      case "extract":
        return this.extract(expression);
      case "cast":
        return this.cast(expression);
      case "case":
        return this.choice(expression);
      case "alias":
        return this.alias(expression);
      case "order":
        return shownAs(sqlText`${this.resolve(expression.operand).text} ${expression.direction}`);
      case "window":
        return resolveWindow(expression, this);
      case "custom":
        return expression.resolve(this);
      case "opaque":
        this.resolveAll(expression.operands ?? []);
        return expression.scalar ? { ...NOT_TYPED, name: null } : this.unknown();
      default:
        return { ...NOT_TYPED, name: null };
    }
  }

  private extract({ operand, key, nameSite }: Of<"extract">): TypedExpression {
    const owner = this.resolve(operand);
    const index = this.resolve(key);
    if (typeof index.constant === "string") {
      const site = nameSite?.site ?? owner.column?.madeAt;
      if (site) return takeField(owner, { name: index.constant, site, as: nameSite?.as ?? "elsewhere" }, this);
    }
    const { type } = owner;
    const text = sqlText`${owner.text}[${index.text}]`;
    if (type.kind !== "array") return { type: valueOfMap(type), nullable: true, text };
    const byPosition =
      isSparkInteger(index.type) || (type.element.kind !== "struct" && !isUnknownOrOpaque(type.element));
    return { type: byPosition ? type.element : UNTYPED, nullable: true, text };
  }

  private cast({ operand, type: wanted, written }: Of<"cast">): TypedExpression {
    const value = this.resolve(operand);
    const type = withoutLengths(wanted);
    const hidden = written === "as a function" || isNested(type);
    const text = hidden ? value.text : sqlText`${written ?? "CAST"}(${value.text} AS ${typeInSql(type)})`;
    // A cast keeps the name of a whole column or an alias, also through other casts.
    const keepsName = value.aliased || value.column || value.name === value.text;
    const label = operand.kind === "cast" ? value.label : keepsName ? value.name : undefined;
    const total = type.kind === "string" || (isSparkInteger(value.type) && ["bigint", "double"].includes(type.kind));
    return { type, text, label, nullable: value.nullable || !total, carried: afterCast(value, type) };
  }

  private choice({ branches, otherwise }: Of<"case">): TypedExpression {
    const pairs = branches.map(([test, value]) => [this.resolve(test), this.resolve(value)] as const);
    const last = otherwise && this.resolve(otherwise);
    const values = [...pairs.map(([, value]) => value), ...(last ? [last] : [])];
    const whens = pairs.map(([test, value]) => shownAs(sqlText`WHEN ${test.text} THEN ${value.text}`));
    const type = commonType(
      values.map((value) => value.type),
      this.environment,
    );
    // A column is not null in a branch that tests it, or after one that takes its nulls.
    const tests = branches.map(([test]) => test);
    const chosen = values.map((value, place) => {
      if (!value.column?.lineage) return value;
      const passed = [
        ...tests
          .slice(0, place)
          .filter(isNullTest)
          .map((test) => call("not", test)),
        ...tests.slice(place, place + 1),
      ];
      const names = passed.flatMap((test) => neverNull(test)).filter(({ kind }) => kind === "name" || kind === "bound");
      return names.some((name) => this.resolve(name).column === value.column) ? { ...value, nullable: false } : value;
    });
    return {
      type,
      carried: chosenFrom(chosen, type, last !== undefined),
      nullable: !last || values.some((value) => value.nullable),
      text: sqlText`CASE ${sqlList(whens, " ")}${last ? sqlText` ELSE ${last.text}` : ""} END`,
    };
  }

  private alias({ operand, names, site, implied }: Of<"alias">): TypedExpression {
    const value = this.resolve(operand);
    if (value.generates !== undefined || names.length !== 1) {
      const fields = names.map((name, index) => {
        const field = value.generates?.length === names.length ? value.generates[index] : undefined;
        return name === undefined ? undefined : { type: UNTYPED, nullable: true, ...field, name };
      });
      return { ...NOT_TYPED, site, generates: fields.every((field) => field !== undefined) ? fields : null };
    }
    const [name] = names;
    const text =
      implied || name === undefined || !/^[A-Za-z_]\w*$/.test(name) ? undefined : sqlText`${value.text} AS ${name}`;
    return {
      type: value.type,
      nullable: value.nullable,
      text,
      name: name ?? null,
      column: value.column,
      carried: value.carried,
      aliased: true,
      site,
    };
  }
}
