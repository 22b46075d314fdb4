import { sparkIdentifier } from "../../../schema/quoting";
import { formatSparkType, type SparkType, sparkArray } from "../../../schema/spark-type";
import type { NamePart } from "../../core/names";
import { reportAmbiguous } from "../../rules/ambiguous-column";
import { reportColumnOfOtherFrame, reportMissing, reportUnknownColumn } from "../../rules/unknown-column";
import { type Attribute, ancestry } from "../plan/relation";
import { BIGINT, DATE, elementOf, isKnown, isUnknownOrOpaque, STRING, TIMESTAMP, UNTYPED } from "../types/basic";
import { fieldStep, inside } from "./carried";
import { type Expression, NOT_TYPED, sqlText, type TypedExpression } from "./expression";
import { hasQualifier, type Match, match, matchIn, reachesBelow } from "./names";
import type { Resolver } from "./resolver";

/** Finds what names, fields and stars stand for. */

/** Names that mean something where no column has them. */
const BUILT_IN_NAMES = new Map<string, Partial<TypedExpression>>([
  ["current_date", { type: DATE, text: "current_date()", nullable: false }],
  ["current_timestamp", { type: TIMESTAMP, text: "current_timestamp()", nullable: false }],
  ["current_user", { type: STRING, text: "current_user()" }],
  ["user", { type: STRING }],
  ["session_user", { type: STRING }],
  ["current_time", {}],
  ["current_path", {}],
  ["grouping__id", { type: BIGINT }],
]);

function typedColumn(column: Attribute, name = column.name): TypedExpression {
  return { type: column.type, nullable: column.nullable, text: name, name, column };
}

/** The type of what `.name` takes from a value. */
function fieldType(owner: TypedExpression, part: NamePart, resolver: Resolver): SparkType {
  const { type } = owner;
  if (type.kind === "map") return type.value;
  const struct = type.kind === "array" ? elementOf(type) : type;
  const subject = owner.text === undefined ? "The value" : `"${owner.text}"`;
  if (struct.kind !== "struct") {
    if (!isUnknownOrOpaque(struct) && !["array", "variant", "void"].includes(type.kind) && resolver.relation.complete) {
      const fault = `${subject} is of type ${formatSparkType(type)}, so it has no field "${part.name}".`;
      resolver.fail((context) => reportMissing(context, part, [], fault));
    }
    return UNTYPED;
  }
  const field = struct.fields.find(({ name }) => resolver.environment.same(name, part.name));
  if (field) return type.kind === "array" ? sparkArray(field.type) : field.type;
  const names = struct.fields.map(({ name }) => name);
  resolver.fail((context) => reportMissing(context, part, names, `${subject} has no field "${part.name}".`));
  return UNTYPED;
}

export function takeField(owner: TypedExpression, part: NamePart, resolver: Resolver): TypedExpression {
  const type = fieldType(owner, part, resolver);
  if (isUnknownOrOpaque(owner.type)) return { ...NOT_TYPED, name: null };
  const bracketed = owner.type.kind === "map" || resolver.asWritten;
  const text = bracketed ? sqlText`${owner.text}[${part.name}]` : sqlText`${owner.text}.${part.name}`;
  const step = fieldStep(owner, part.name);
  return {
    type,
    nullable: true,
    text,
    field: owner.type.kind === "struct" ? part.name : null,
    carried: step && inside(owner, step),
  };
}

function takeFields(owner: TypedExpression, fields: readonly NamePart[], resolver: Resolver): TypedExpression {
  return fields.reduce((value, part) => Object.assign(takeField(value, part, resolver), { name: part.name }), owner);
}

function fromMatch({ columns, used }: Match, parts: readonly NamePart[], resolver: Resolver): TypedExpression {
  const [column] = columns;
  const part = parts[used - 1];
  if (!column || !part) return NOT_TYPED;
  if (columns.length > 1) {
    const nameSite: NamePart = used > 1 ? { ...part, as: "elsewhere" } : part;
    if (resolver.relation.complete) resolver.fail((context) => reportAmbiguous(context, nameSite, columns));
    return { ...NOT_TYPED, name: parts.at(-1)?.name };
  }
  if (part.as !== "elsewhere") resolver.environment.context.mention(part.site, column);
  resolver.used.add(column);
  return takeFields(typedColumn(column, part.name), parts.slice(used), resolver);
}

function hasUnknownAlias(column: Attribute): boolean {
  return column.qualifier?.length === 0;
}

export function resolveName(parts: readonly NamePart[], resolver: Resolver): TypedExpression {
  const typed = lookUpName(parts, resolver);
  if (!resolver.asWritten || typed.name === null || parts.length === 1) return typed;
  return { ...typed, text: parts.map(({ name }) => sparkIdentifier(name)).join(".") };
}

function lookUpName(parts: readonly NamePart[], resolver: Resolver): TypedExpression {
  const { environment, relation, scope } = resolver;
  const first = parts[0]?.name ?? "";
  const variable = resolver.variables.findLast(({ name }) => environment.same(name, first));
  if (variable) return takeFields(variable.value, parts.slice(1), resolver);
  const found = matchIn(relation, parts, environment);
  const name = parts.at(-1)?.name;
  // In `ORDER BY c.name`, `c` may be both a table and a column of the result.
  const isQualified = (columns: readonly Attribute[]): boolean => match(columns, parts, environment, 1) !== undefined;
  const shadowed = found?.used === 1 && parts.length > 1 && scope.below && reachesBelow(relation, true, isQualified);
  if (shadowed) return { ...NOT_TYPED, name };
  if (found) return fromMatch(found, parts, resolver);

  const builtIn = parts.length === 1 ? BUILT_IN_NAMES.get(first.toLowerCase()) : undefined;
  if (builtIn && (relation.complete || first.toLowerCase().startsWith("current_"))) return { ...NOT_TYPED, ...builtIn };
  const unseen: TypedExpression = { ...NOT_TYPED, name, text: parts.length === 1 ? name : undefined };
  if (!relation.complete || first === "_metadata") return unseen;
  const unqualified = relation.columns.filter(hasUnknownAlias);
  if (parts.some((_, index) => index > 0 && match(unqualified, parts.slice(index), environment))) return unseen;
  const lateral = match(resolver.lateral, parts, environment);
  if (lateral) return { ...fromMatch(lateral, parts, resolver), text: undefined };
  const find = (columns: readonly Attribute[]): boolean => match(columns, parts, environment) !== undefined;
  if (resolver.unnamedLateral || (scope.below && reachesBelow(relation, resolver.inAggregate, find))) return unseen;
  if (scope.outer)
    return { ...resolveName(parts, scope.outer), text: undefined, column: undefined, carried: undefined };
  if (mayBeOtherThanColumn(first, resolver)) return NOT_TYPED;
  resolver.fail((context) => reportUnknownColumn(context, parts, relation.columns));
  return unseen;
}

function mayBeOtherThanColumn(name: string, { environment }: Resolver): boolean {
  if (environment.flag("spark.sql.parser.quotedRegexColumnNames")) return true;
  return environment.context.registry("variables").get(name.toLowerCase()) !== undefined;
}

export function resolveBound(bound: Extract<Expression, { kind: "bound" }>, resolver: Resolver): TypedExpression {
  const { name, column, taken } = bound;
  const { environment, relation, scope } = resolver;
  if (!column) return { ...NOT_TYPED, name, text: name };
  const isIt = ({ attribute }: Attribute): boolean => attribute === column.attribute;
  const found = relation.columns.find(isIt) ?? relation.hidden?.find(isIt);
  // Spark Connect finds such columns by the plan that they came from, and so takes more than classic Spark does.
  const strict = taken && relation.complete && !column.loose && !environment.context.profile.connect;
  const selfJoinCopy = relation.columns.find(
    (other) => other.selfJoinCopy?.attribute === column.attribute,
  )?.selfJoinCopy;
  if (strict && selfJoinCopy && ancestry(selfJoinCopy.side).has(taken.from))
    resolver.selfJoined.push({ name, site: taken.at });
  if (found) {
    resolver.used.add(found);
    return typedColumn(found, name);
  }
  const mayHold = (columns: readonly Attribute[]): boolean =>
    columns.some(
      (other) =>
        isIt(other) ||
        other.selfJoinCopy?.attribute === column.attribute ||
        (other.loose && environment.same(other.name, name)),
    );
  const reached = mayHold(relation.columns) || (scope.below && reachesBelow(relation, resolver.inAggregate, mayHold));
  if (strict && !reached && !scope.outer) {
    const hasSameName = relation.columns.some((other) => environment.same(other.name, name));
    resolver.fail((context) => reportColumnOfOtherFrame(context, name, taken.at, hasSameName));
  }
  return { type: column.type, nullable: true, text: name, name };
}

export const ANY_COLUMNS: TypedExpression = { ...NOT_TYPED, spread: true };

function expandQualified(parts: readonly NamePart[], resolver: Resolver): TypedExpression[] {
  const { environment, relation } = resolver;
  const sure = relation.complete && !relation.columns.some(hasUnknownAlias);
  const rest = sure ? [] : [ANY_COLUMNS];
  const keys = relation.hidden?.filter((key) => !relation.columns.some((shown) => shown.attribute === key.attribute));
  const owned = [...(keys ?? []), ...relation.columns].filter((column) => hasQualifier(column, parts, environment));
  if (owned.length > 0) return [...owned.map((column) => typedColumn(column)), ...rest];
  if (!sure && !matchIn(relation, parts, environment)) return rest;
  const { type, text } = resolveName(parts, resolver);
  if (type.kind !== "struct") return [ANY_COLUMNS];
  return type.fields.map((field) => ({
    type: field.type,
    nullable: true,
    name: field.name,
    text: isKnown(type) ? sqlText`${text}.${field.name}` : undefined,
  }));
}

export function expandStar(
  { parts, except = [] }: Extract<Expression, { kind: "star" }>,
  resolver: Resolver,
): TypedExpression[] {
  const { environment, relation } = resolver;
  const all =
    parts.length > 0
      ? expandQualified(parts, resolver)
      : [...relation.columns.map((column) => typedColumn(column)), ...(relation.complete ? [] : [ANY_COLUMNS])];
  if (parts.length === 0) for (const part of except) resolveName([part], resolver);
  return all.filter(({ name }) => !except.some((part) => environment.same(part.name, name ?? "")));
}
