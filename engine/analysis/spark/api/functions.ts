import { sparkAtLeast } from "../../../forecast/profile";
import { typeToDdl } from "../../../schema/ddl";
import type { Argument, Call } from "../../core/context";
import { lookUp, type ModuleModel, Native } from "../../core/library";
import { newColumnId } from "../../core/shape";
import { UserFunction, type Value } from "../../core/value";
import { textOf } from "../../core/values";
import { type Expression, OPAQUE, SOME_COLUMN } from "../expressions/expression";
import { literal, stringLiteral } from "../expressions/literals";
import { FUNCTIONS } from "../functions/catalog";
import type { FunctionParameter, Signature } from "../functions/signature";
import { sqlExpression } from "../sql/statements";
import { isKnown, UNTYPED } from "../types/basic";
import { columnOf, expressionsOf, given, literalOf, rest, sqlTextOf } from "./arguments";
import { COLUMN_CLASS, ColumnModel, pythonCall, SORT_ORDERS, when } from "./column";
import { isDataType, typeOf } from "./data-types";
import { tableUdf } from "./table-udf";
import { TYPE_CLASSES } from "./type-classes";
import { UDF_MEMBERS } from "./udf";

/** `pyspark.sql.functions`. */

/** Python's names for functions that SQL calls otherwise. */
const SQL_NAMES: Record<string, string> = {
  approxCountDistinct: "approx_count_distinct",
  create_map: "map",
  mean: "avg",
  negate: "negative",
  pow: "power",
  random: "rand",
  shiftLeft: "shiftleft",
  shiftRight: "shiftright",
  shiftRightUnsigned: "shiftrightunsigned",
  timestamp_add: "timestampadd",
  timestamp_diff: "timestampdiff",
  toDegrees: "degrees",
  toRadians: "radians",
};
const SQL_NAMES_BEFORE_4: Record<string, string> = { now: "current_timestamp", variance: "var_samp" };
const OVER_DISTINCT: Record<string, string> = {
  count_distinct: "count",
  countDistinct: "count",
  sum_distinct: "sum",
  sumDistinct: "sum",
  listagg_distinct: "listagg",
  string_agg_distinct: "string_agg",
};
/** These must not hide Python's own `len`, `map` and `any` after `import *`. */
const SQL_ONLY = new Set(
  "any if len luhn_check map mod space timestampadd timestampdiff variant_explode variant_explode_outer".split(" "),
);
/** Newer functions whose names other code uses too. */
const SINCE_4_1 = new Set(["chr", "quote", "random", "uuid"]);
/** Up to 3.5, `import *` brings along what the module itself imports. */
const LEAKED_TYPES = ["ArrayType", "DataType", "StringType", "StructType"];

function lambdaOf({ value, site }: Argument, call: Call): Expression {
  const count = value instanceof UserFunction ? value.parameters.length : 1;
  const parameters = Array.from({ length: count }, () => `lambda ${newColumnId()}`);
  const variables = parameters.map(
    (name) => new ColumnModel({ kind: "name", parts: [{ name, site, as: "elsewhere" }] }),
  );
  return { kind: "lambda", parameters, body: literalOf(call.context.call(value, variables, site)) };
}

function argumentOf(argument: Argument, { isValue }: FunctionParameter): Expression {
  const { value } = argument;
  if (!isDataType(value))
    return isValue ? literalOf(value) : value.kind === "unknown" ? SOME_COLUMN : columnOf(argument);
  const type = typeOf(value);
  return stringLiteral(isKnown(type) ? typeToDdl(type) : undefined);
}

function argumentsOf(call: Call, { parameters, lambda }: Signature): Expression[] {
  const found = parameters.map((parameter, index): Expression[] | undefined => {
    if (parameter.variadic) return expressionsOf(rest(call, index), (item) => argumentOf(item, parameter));
    const argument = parameter.required ? call.argument(index, parameter.name) : given(call, index, parameter.name);
    if (!argument) return undefined;
    const isLambda = lambda && ["f", "merge", "finish", "comparator"].includes(parameter.name);
    return [isLambda ? lambdaOf(argument, call) : argumentOf(argument, parameter)];
  });
  const last = found.findLastIndex((each) => each !== undefined);
  return parameters.slice(0, last + 1).flatMap(({ shownDefault }, index) => {
    return found[index] ?? (shownDefault === undefined ? [] : [literal(UNTYPED, shownDefault)]);
  });
}

function tabled(name: string): ((call: Call) => Value) | undefined {
  const distinct = lookUp(OVER_DISTINCT, name);
  const sqlName = distinct ?? lookUp(SQL_NAMES, name) ?? name;
  const signature = SQL_ONLY.has(name) ? undefined : FUNCTIONS.get(sqlName);
  if (!signature) return undefined;
  return (call) => {
    const older = sparkAtLeast(call.context.profile, "4.0") ? undefined : lookUp(SQL_NAMES_BEFORE_4, name);
    return new ColumnModel({
      ...pythonCall(older ?? sqlName, ...argumentsOf(call, signature)),
      distinct: distinct !== undefined,
    });
  };
}

function col(call: Call): Value {
  const argument = call.argument(0, "col");
  return new ColumnModel(argument?.value.kind === "str" ? columnOf(argument) : SOME_COLUMN);
}

function byName(call: Call): Value {
  const writtenName = textOf(call.get(0));
  if (writtenName === undefined) return new ColumnModel(OPAQUE);
  return new ColumnModel({
    kind: "call",
    name: writtenName.toLowerCase(),
    writtenName,
    args: expressionsOf(rest(call, 1)),
  });
}

function bitwiseNot(call: Call): Value {
  return new ColumnModel(pythonCall("~", columnOf(call.argument(0, "col"))));
}

const SPECIAL: Record<string, (call: Call) => Value | undefined> = {
  ...Object.fromEntries(
    Object.entries(SORT_ORDERS).map(([name, direction]) => [
      name,
      (call: Call) => new ColumnModel({ kind: "order", operand: columnOf(call.argument(0, "col")), direction }),
    ]),
  ),
  col,
  column: col,
  udtf: tableUdf,
  arrow_udtf: tableUdf,
  lit: (call) => new ColumnModel(literalOf(call.get(0, "col"))),
  when: (call) => when([], call),
  broadcast: (call) => call.get(0, "df"),
  bitwise_not: bitwiseNot,
  bitwiseNOT: bitwiseNot,
  call_function: byName,
  call_udf: byName,
  expr: (call) => {
    const written = sqlTextOf(call.argument(0, "str"));
    return new ColumnModel(written ? sqlExpression(written) : OPAQUE);
  },
  log: (call) => {
    const [first, second] = [call.argument(0, "arg1"), given(call, 1, "arg2")];
    return new ColumnModel(
      second ? pythonCall("log", literalOf(first?.value), columnOf(second)) : pythonCall("ln", columnOf(first)),
    );
  },
};

const members = new Map<string, Value>();

function member(name: string): Value {
  const other =
    lookUp(UDF_MEMBERS, name) ?? lookUp(TYPE_CLASSES, name) ?? (name === "Column" ? COLUMN_CLASS : undefined);
  // A function that is newer than these tables still gives a column.
  return other ?? new Native(name, lookUp(SPECIAL, name) ?? tabled(name) ?? (() => new ColumnModel(OPAQUE)));
}

const NAMES = [...FUNCTIONS.keys(), ...[SPECIAL, SQL_NAMES, OVER_DISTINCT, UDF_MEMBERS].flatMap(Object.keys)].filter(
  (name) => !SQL_ONLY.has(name),
);

export const FUNCTIONS_MODULE: ModuleModel = {
  names: ({ profile }) => [
    ...(sparkAtLeast(profile, "4.1") ? NAMES : NAMES.filter((name) => !SINCE_4_1.has(name))),
    ...(sparkAtLeast(profile, "4.0") ? [] : [...LEAKED_TYPES, "Column"]),
  ],
  member(name) {
    if (name === "builtin" || name === "partitioning") return undefined;
    const value = members.get(name) ?? member(name);
    if (members.size < 2 * NAMES.length) members.set(name, value);
    return value;
  },
};
