import type { SparkField, SparkType } from "../../../schema/spark-type";
import type { NamePart, NameSite } from "../../core/names";
import type { Site } from "../../core/site";
import type { Attribute, Relation } from "../plan/relation";
import { UNTYPED } from "../types/basic";
import type { Carried } from "./carried";
import type { Resolver } from "./resolver";

export interface WindowSpec {
  partitions: readonly Expression[];
  order: readonly Expression[];
  /** As Spark prints it. Empty where none was given. */
  frame: string | undefined;
}

export type Constant = string | number | boolean | null;

export interface Literal {
  kind: "literal";
  type: SparkType;
  /** As it appears in a generated name. */
  text: string | undefined;
  constant?: Constant;
  integer?: boolean;
}

export interface FunctionCall {
  kind: "call";
  /** Its name in SQL, in lower case, or an operator. */
  name: string;
  args: readonly Expression[];
  /** Its name as written, which a UDF's column keeps. */
  writtenName?: string;
  /** Python's functions now and then get other names than the same call in SQL. */
  python?: boolean;
  distinct?: boolean;
  filter?: Expression;
}

/** An unresolved column expression, from Python or from SQL. */
export type Expression =
  | Literal
  | FunctionCall
  | { kind: "name"; parts: readonly NamePart[] }
  /** `df.a`, which means that very column and no other of its name. */
  | { kind: "bound"; name: string; column: Attribute | undefined; taken?: { from: Relation; at: Site } }
  | { kind: "star"; parts: readonly NamePart[]; except?: readonly NamePart[] }
  /** Columns that are already chosen, as by `df["*"]`. */
  | { kind: "several"; items: readonly Expression[]; complete: boolean }
  | { kind: "extract"; operand: Expression; key: Expression; nameSite?: NameSite }
  | { kind: "cast"; operand: Expression; type: SparkType; written?: "TRY_CAST" | "as a function" }
  | { kind: "case"; branches: readonly (readonly [Expression, Expression])[]; otherwise?: Expression }
  /** A name is undefined where it is not known. */
  | { kind: "alias"; operand: Expression; names: readonly (string | undefined)[]; site?: Site; implied?: boolean }
  | { kind: "order"; operand: Expression; direction: string }
  | { kind: "window"; operand: Expression; spec: WindowSpec | undefined }
  | { kind: "lambda"; parameters: readonly string[]; body: Expression }
  /** One that resolves itself, such as a UDF or a subquery. */
  | { kind: "custom"; resolve(resolver: Resolver): TypedExpression }
  /** `scalar` says that it is one value for each row, and so neither a generator nor an aggregate. */
  | { kind: "opaque"; scalar?: boolean; operands?: readonly Expression[] };

/** An expression that has been resolved against a frame. */
export interface TypedExpression {
  type: SparkType;
  nullable: boolean;
  /** As Spark prints it inside a generated name. */
  text: string | undefined;
  /** The name that it brings along: a column's, a field's or an alias. Null where it has one that is not known. */
  name?: string | null;
  /** The name that it gets in a selection, where that is neither `name` nor `text`. */
  label?: string | null;
  /** The field that it takes from a struct. Null for one from a map or an array, which versions name differently. */
  field?: string | null;
  /** The column whose values it carries unchanged. */
  column?: Attribute;
  /** For any other expression, the data that its values come from. */
  carried?: Carried;
  aliased?: boolean;
  site?: Site;
  constant?: Constant;
  /** It is a Python integer of unknown size, and so an `int` or a `bigint`. */
  integer?: boolean;
  /** A generator's columns; null where they are not known. */
  generates?: readonly SparkField[] | null;
  /** It stands for any number of arguments, as the star of a frame that is not wholly known does. */
  spread?: boolean;
}

export const OPAQUE: Expression = { kind: "opaque" };
export const SOME_COLUMN: Expression = { kind: "opaque", scalar: true };
export const SOME_COLUMNS: Expression = { kind: "several", items: [], complete: false };
/** It lists the keys that its copies set, since a spread that adds a key is slow. */
export const NOT_TYPED: TypedExpression = {
  type: UNTYPED,
  nullable: true,
  text: undefined,
  name: undefined,
  generates: undefined,
};

export function shownAs(text: string | undefined): TypedExpression {
  return { type: UNTYPED, nullable: true, text };
}

export function call(name: string, ...args: Expression[]): FunctionCall {
  return { kind: "call", name, args };
}

/** Joins text, or gives undefined where any part is unknown. */
export function sqlText(strings: TemplateStringsArray, ...parts: (string | undefined)[]): string | undefined {
  let text = strings[0] ?? "";
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    if (part === undefined) return undefined;
    text += part + strings[index + 1];
  }
  return text;
}

export function sqlList(items: readonly TypedExpression[], separator = ", "): string | undefined {
  const texts = items.map((item) => item.text);
  return texts.includes(undefined) ? undefined : texts.join(separator);
}

/** The name of the column that selecting it makes. */
export function outputName({ name, label, text }: TypedExpression): string | undefined {
  if (name !== undefined) return name ?? undefined;
  return label === undefined ? text : (label ?? undefined);
}
