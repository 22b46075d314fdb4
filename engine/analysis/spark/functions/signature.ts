import type { SparkField, SparkType } from "../../../schema/spark-type";
import type { Environment } from "../environment";
import { NOT_TYPED, type TypedExpression } from "../expressions/expression";

/** One call of a function, with its arguments typed. */
export class Invocation {
  constructor(
    readonly name: string,
    readonly args: readonly TypedExpression[],
    readonly environment: Environment,
    readonly python: boolean,
  ) {}

  at(index: number): TypedExpression {
    return this.args[index] ?? NOT_TYPED;
  }

  type(index = 0): SparkType {
    return this.at(index).type;
  }

  text(index = 0): string | undefined {
    return this.at(index).text;
  }

  types(): SparkType[] {
    return this.args.map((argument) => argument.type);
  }

  number(index: number): number | undefined {
    const { constant } = this.at(index);
    return typeof constant === "number" ? constant : undefined;
  }

  string(index: number): string | undefined {
    const { constant } = this.at(index);
    return typeof constant === "string" ? constant : undefined;
  }
}

export type TypeRule = SparkType | ((call: Invocation) => SparkType);
export type TextRule = (call: Invocation) => string | undefined;

export interface Behaviour {
  type: TypeRule;
  /** What stands before the brackets in a generated name, or a rule for all of it. By default, its own name. */
  shown?: string | TextRule;
  /** The name of its column, where that is not the generated one. */
  named?: string;
  /** When the result can be null: never, where any argument is, or where all are. By default, always. */
  nulls?: "never" | "any" | "all";
  /** The types of a lambda's parameters, given the arguments before it. */
  lambda?: (call: Invocation) => SparkType[];
  /** A generator's columns, or null where they cannot be told. */
  generates?: (call: Invocation) => SparkField[] | null;
}

/**
 * Functions by signature. A key lists names that behave alike, then the parameters as Python calls them:
 *
 *     "lpad rpad(col, $len, $pad)"
 *
 * A Python string names a column, except for a parameter with `$`, where it is a value. `*` takes any number of
 * arguments, `?` may be left out, and `=` gives what a generated name shows where it was left out.
 */
export type FunctionTable = Readonly<Record<string, TypeRule | Behaviour>>;

export interface FunctionParameter {
  name: string;
  isValue: boolean;
  variadic: boolean;
  required: boolean;
  shownDefault: string | undefined;
}

export interface Signature extends Behaviour {
  parameters: readonly FunctionParameter[];
  aggregate: boolean;
}

function parameter(text: string): FunctionParameter {
  const [, star, dollar, name = "", shownDefault] = /^(\*?)(\$?)(\w+)\??(?:=(.*))?$/.exec(text) ?? [];
  return { name, isValue: dollar === "$", variadic: star === "*", required: !/[?=]/.test(text), shownDefault };
}

export function signaturesOf(table: FunctionTable, aggregate = false): [string, Signature][] {
  return Object.entries(table).flatMap(([key, entry]) => {
    const open = key.indexOf("(");
    const list = key.slice(open + 1, -1);
    const behaviour = "type" in entry ? entry : { type: entry };
    const signature = { ...behaviour, aggregate, parameters: list === "" ? [] : list.split(", ").map(parameter) };
    return key
      .slice(0, open)
      .split(" ")
      .map((name): [string, Signature] => [name, signature]);
  });
}
