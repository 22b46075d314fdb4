import { DAY_TO_SECOND, type SparkType } from "../../../schema/spark-type";
import type { Argument, Call } from "../../core/context";
import type { NamePart } from "../../core/names";
import type { Site } from "../../core/site";
import { Model, type Scalar, type Value } from "../../core/value";
import { isAbsent, isSequence } from "../../core/values";
import { Environment } from "../environment";
import { call, type Expression, OPAQUE, SOME_COLUMN, SOME_COLUMNS, sqlText } from "../expressions/expression";
import {
  booleanLiteral,
  decimalLiteral,
  doubleLiteral,
  integerLiteral,
  literal,
  NULL_LITERAL,
  stringLiteral,
} from "../expressions/literals";
import { plainName, reference, type SourceText } from "../expressions/names";
import type { PlanStep } from "../plan/select";
import { BINARY, DATE, TIMESTAMP, UNTYPED } from "../types/basic";

/** Reads Python's values as PySpark does where it wants a column, a literal or a name. */

/** Anything that stands for an expression. */
export abstract class ExpressionValue extends Model {
  constructor(readonly expression: Expression) {
    super();
  }
}

export const SCALAR_TYPES: Partial<Record<Scalar["type"]["kind"], SparkType>> = {
  bytes: BINARY,
  date: DATE,
  datetime: TIMESTAMP,
  timedelta: DAY_TO_SECOND,
  time: { kind: "time", precision: 6 },
};

export function stepOf(call: Call): PlanStep {
  return { environment: new Environment(call.context, call), site: call.nameSite };
}

/** An argument that was given, and not as None. */
export function given(call: Call, position: number, ...names: string[]): Argument | undefined {
  const argument = call.argument(position, ...names);
  return isAbsent(argument?.value) ? undefined : argument;
}

export function writtenOf(argument: Argument | undefined): SourceText | undefined {
  if (argument?.value.kind !== "str" || argument.value.value === undefined) return undefined;
  const { value: text, site } = argument.value;
  // A string that was written elsewhere, such as a constant, is reported where it is used.
  const here =
    site?.source === argument.site.source && site.start >= argument.site.start && site.end <= argument.site.end;
  return { text, site: here ? site : argument.site, exact: here };
}

/** SQL, which can be read though the program fills in some of its values and tables. */
export function sqlTextOf(argument: Argument | undefined): SourceText | undefined {
  const text = argument?.value.kind === "str" ? argument.value.outline : undefined;
  return argument && text !== undefined ? { text, site: argument.site, exact: false } : writtenOf(argument);
}

export function nameOf(argument: Argument | undefined): NamePart | undefined {
  const written = writtenOf(argument);
  return written && plainName(written);
}

function scalarLiteral({ type, text }: Scalar): Expression {
  if (type.kind === "decimal") return decimalLiteral(text);
  const sql =
    type.kind === "date"
      ? sqlText`DATE '${text}'`
      : type.kind === "bytes"
        ? sqlText`X'${text?.slice(2).toUpperCase()}'`
        : undefined;
  return literal(SCALAR_TYPES[type.kind] ?? UNTYPED, sql);
}

/** What `lit` makes of a value. */
export function literalOf(value: Value | undefined, depth = 0): Expression {
  if (value instanceof ExpressionValue) return value.expression;
  switch (value?.kind) {
    case "none":
      return NULL_LITERAL;
    case "bool":
      return booleanLiteral(value.value);
    case "int":
      return value.value === undefined ? { ...literal(UNTYPED), integer: true } : integerLiteral(value.value);
    case "float":
      return doubleLiteral(value.value);
    case "str":
      return stringLiteral(value.value);
    case "scalar":
      return scalarLiteral(value);
    case "list":
    case "tuple": {
      const { items, complete } = value.cell.content;
      if (depth > 10) return SOME_COLUMN;
      return call(
        "array",
        ...items.slice(0, 1000).map((item) => literalOf(item, depth + 1)),
        ...(complete ? [] : [SOME_COLUMNS]),
      );
    }
    default:
      return SOME_COLUMN;
  }
}

/** A column or its name. */
export function columnOf(argument: Argument | undefined): Expression {
  if (argument === undefined || argument.value.kind === "unknown") return OPAQUE;
  if (argument.value.kind !== "str") return literalOf(argument.value);
  const written = writtenOf(argument);
  return written ? reference(written) : SOME_COLUMN;
}

export interface Spread {
  items: Argument[];
  complete: boolean;
}

/** The items of an argument that is one value or a list of them. */
export function spread(argument: Argument): Spread {
  const { value, site } = argument;
  if (!isSequence(value)) return { items: [argument], complete: true };
  const { items, complete } = value.cell.content;
  return { items: complete ? items.map((item) => ({ value: item, site })) : [], complete };
}

/** The arguments of `*cols`, which may also come as one list. */
export function rest(call: Call, from = 0): Spread {
  const items = call.positional.slice(from);
  const [only] = items;
  if (only && items.length === 1 && !call.morePositional) return spread(only);
  return { items, complete: !call.morePositional };
}

export function expressionsOf(
  { items, complete }: Spread,
  read: (argument: Argument) => Expression = columnOf,
): Expression[] {
  return [...items.map((item) => read(item)), ...(complete ? [] : [SOME_COLUMNS])];
}

/** Whether the name at this site is followed by these characters, as `(` follows a method's. */
export function isFollowedBy({ source, end }: Site, pattern: RegExp): boolean {
  return pattern.test(source.text.slice(end, end + 200));
}
