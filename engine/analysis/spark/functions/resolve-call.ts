import { Model } from "../../core/value";
import { afterCall, carrying, inside, LAMBDA_STEPS } from "../expressions/carried";
import {
  type Expression,
  type FunctionCall,
  NOT_TYPED,
  shownAs,
  sqlText,
  type TypedExpression,
} from "../expressions/expression";
import { integerLiteral } from "../expressions/literals";
import type { Resolver } from "../expressions/resolver";
import { bounded, isUnknownOrOpaque, UNTYPED } from "../types/basic";
import { FUNCTIONS, OPERATOR_SIGNATURES } from "./catalog";
import { applied, infix, STRINGS } from "./rules";
import { Invocation, type Signature } from "./signature";

/** A function of the program's that SQL can call once it is registered. */
export abstract class Registrable extends Model {
  abstract applyTo(args: readonly Expression[], name: string): Expression;
}

function typedArguments(
  { name, args, python = false, distinct }: FunctionCall,
  signature: Signature,
  resolver: Resolver,
): TypedExpression[] {
  const [only] = args;
  const countsRows = name === "count" && !distinct && (only?.kind === "star" || only?.kind === "several");
  if (countsRows) return [resolver.resolve(integerLiteral(1n))];
  const { lambda } = signature;
  if (!lambda) return resolver.resolveAll(args);
  const typed: TypedExpression[] = [];
  for (const argument of args) {
    const before = new Invocation(name, typed, resolver.environment, python);
    typed.push(
      argument.kind === "lambda"
        ? resolver.resolveLambda(
            argument,
            lambda(before),
            LAMBDA_STEPS[name]?.map((step) => inside(before.at(0), step)),
          )
        : resolver.resolve(argument),
    );
  }
  return typed;
}

function textOf(call: Invocation, signature: Signature, distinct: boolean): string | undefined {
  const args = [...call.args];
  for (const { shownDefault } of signature.parameters.slice(args.length)) {
    if (shownDefault !== undefined) args.push(shownAs(shownDefault));
  }
  const { shown = call.name } = signature;
  const text =
    typeof shown === "string"
      ? applied(shown, args)
      : shown(new Invocation(call.name, args, call.environment, call.python));
  return distinct ? text?.replace("(", "(DISTINCT ") : text;
}

/** The text of a call that Spark has not yet resolved, where arithmetic on dates is still plain arithmetic. */
function writtenText(
  { name, writtenName, distinct = false }: FunctionCall,
  call: Invocation,
  signature: Signature,
): string | undefined {
  if (writtenName !== undefined) return undefined;
  return name === "+" || name === "-" ? infix(name)(call) : textOf(call, signature, distinct);
}

function isNullable({ nulls }: Signature, args: readonly TypedExpression[]): boolean {
  if (nulls === "all") return args.every((argument) => argument.nullable);
  // Text that is no number, and a decimal that overflows, turn into null.
  if (nulls === "any")
    return args.some(({ nullable, type }) => nullable || type.kind === "string" || type.kind === "decimal");
  return nulls !== "never";
}

function resolveOther({ name, writtenName = name, args }: FunctionCall, resolver: Resolver): TypedExpression {
  const registered = resolver.environment.context.registry("functions").get(name);
  if (registered instanceof Registrable) return resolver.resolve(registered.applyTo(args, writtenName));
  // Some functions take a bare word, such as a unit of time, which is no column.
  return resolver.unknown();
}

export function resolveCall(expression: FunctionCall, resolver: Resolver): TypedExpression {
  const { name, python = false, distinct = false, filter } = expression;
  const { environment } = resolver;
  const replaced = !python && environment.context.registry("functions").get(name) !== undefined;
  const signature = replaced ? undefined : (OPERATOR_SIGNATURES.get(name) ?? FUNCTIONS.get(name));
  if (!signature) return resolveOther(expression, resolver);

  const { inAggregate } = resolver;
  resolver.inAggregate ||= signature.aggregate;
  const call = new Invocation(name, typedArguments(expression, signature, resolver), environment, python);
  const condition = filter && resolver.resolve(filter);
  resolver.inAggregate = inAggregate;
  resolver.met.aggregate ||= signature.aggregate;
  // A time window repeats rows, and drops those without a time.
  resolver.met.unknown ||= signature.named !== undefined;

  if (signature.generates) return { ...NOT_TYPED, generates: signature.generates(call) };
  const type = typeof signature.type === "function" ? signature.type(call) : signature.type;
  // A collation passes from a function's arguments to its text.
  const collated =
    (type.kind === "string" || type === STRINGS) &&
    call.types().some((each) => each.kind === "opaque" && each.name.includes("collate"));
  const carried = afterCall(call, type);
  const text = resolver.asWritten ? writtenText(expression, call, signature) : textOf(call, signature, distinct);
  return {
    type: collated ? UNTYPED : bounded(type),
    nullable: isUnknownOrOpaque(type) || isNullable(signature, call.args),
    text: condition ? sqlText`${text} FILTER (WHERE ${condition.text})` : text,
    name: signature.named,
    carried: condition ? carrying(carried?.lineage, "someOrNull") : carried,
  };
}
