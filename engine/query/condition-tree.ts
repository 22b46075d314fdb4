import type { ColumnUse, FilterExpression } from "../forecast/code/condition/expression";
import { type SparkType, sparkArray, sparkField, sparkMap, UNKNOWN } from "../schema/spark-type";
import { formatDecimal } from "../values/binary-numbers";
import { isWideDecimal, type Shape } from "../values/shape";
import type { InferredType } from "../values/text-types";
import { conditionName, type SqlNode } from "./condition";
import type { TypedColumn } from "./inference";

/** Turns DuckDB's syntax tree into the plain one from which the forecast writes Spark SQL. */

const OPERATORS: Record<string, string> = {
  COMPARE_EQUAL: "=",
  COMPARE_NOTEQUAL: "<>",
  COMPARE_LESSTHAN: "<",
  COMPARE_LESSTHANOREQUALTO: "<=",
  COMPARE_GREATERTHAN: ">",
  COMPARE_GREATERTHANOREQUALTO: ">=",
  COMPARE_DISTINCT_FROM: "IS DISTINCT FROM",
  COMPARE_NOT_DISTINCT_FROM: "IS NOT DISTINCT FROM",
  COMPARE_IN: "IN",
  COMPARE_NOT_IN: "NOT IN",
  COMPARE_BETWEEN: "BETWEEN",
  CONJUNCTION_AND: "AND",
  CONJUNCTION_OR: "OR",
  OPERATOR_NOT: "NOT",
  OPERATOR_IS_NULL: "IS NULL",
  OPERATOR_IS_NOT_NULL: "IS NOT NULL",
  OPERATOR_COALESCE: "coalesce",
  CASE_EXPR: "CASE",
  ARRAY_EXTRACT: "[]",
  STRUCT_EXTRACT: ".",
};

const TYPES: Record<string, SparkType> = {
  NULL: { kind: "void" },
  BOOLEAN: { kind: "boolean" },
  VARCHAR: { kind: "string" },
  INTEGER: { kind: "int" },
  BIGINT: { kind: "bigint" },
  DOUBLE: { kind: "double" },
  DATE: { kind: "date" },
  TIMESTAMP: { kind: "timestamp_ntz" },
  "TIMESTAMP WITH TIME ZONE": { kind: "timestamp" },
  INTERVAL: { kind: "interval" },
};

const WRITTEN: Partial<Record<InferredType, ColumnUse["written"]>> = {
  code: "with leading zeros",
  grouped: "with thousands commas",
  localDate: "as local dates",
  namedMonth: "as local dates",
};

/** The type that a condition sees, by its name in Spark. */
function typeOf(shape: Shape): SparkType {
  switch (shape.kind) {
    case "bool":
      return { kind: "boolean" };
    case "text":
      return { kind: "string" };
    case "binary":
      return { kind: "binary" };
    case "int":
      return { kind: "bigint" };
    case "float":
      return { kind: shape.bits === 64 ? "double" : "float" };
    case "decimal":
      return isWideDecimal(shape) ? UNKNOWN : shape;
    case "clock":
      if (shape.shows !== "timestamp") return shape.shows === "date" ? { kind: "date" } : UNKNOWN;
      return { kind: shape.zone === null ? "timestamp_ntz" : "timestamp" };
    case "list":
      return sparkArray(typeOf(shape.element));
    case "map":
      return sparkMap(typeOf(shape.key), typeOf(shape.value));
    case "struct":
      return { kind: "struct", fields: shape.fields.map(({ name, shape }) => sparkField(name, typeOf(shape))) };
    default:
      return UNKNOWN;
  }
}

function call(name: string, ...args: FilterExpression[]): FilterExpression {
  return { kind: "call", name, args };
}

function text(value: string): FilterExpression {
  return { kind: "literal", type: { kind: "string" }, text: value };
}

function constant({ type, value }: SqlNode): FilterExpression {
  const { id, type_info: details } = type as { id: string; type_info?: SqlNode };
  if (id !== "DECIMAL" && id !== "HUGEINT") {
    const known = TYPES[id];
    return known ? { kind: "literal", type: known, text: String(value) } : call(`a constant of the type ${id}`);
  }
  const { upper, lower } = value as SqlNode;
  const digits = upper === undefined ? BigInt(String(value)) : (BigInt(String(upper)) << 64n) + BigInt(String(lower));
  const [precision, scale] = [Number(details?.width ?? String(digits).length), Number(details?.scale ?? 0)];
  return { kind: "literal", type: { kind: "decimal", precision, scale }, text: formatDecimal(digits, scale) };
}

/** `INTERVAL 3 DAY` is parsed as `to_days` of a 3 inside several casts. */
function intervalOf(node: SqlNode): FilterExpression | undefined {
  const unit = /^to_(years|months|weeks|days|hours|minutes|seconds)$/.exec(node.function_name ?? "")?.[1];
  if (unit === undefined) return undefined;
  let count = (node.children as SqlNode[])[0];
  while (count && (count.class === "CAST" || count.function_name === "trunc"))
    count = (count.child ?? (count.children as SqlNode[])[0]) as SqlNode;
  const amount = count?.class === "CONSTANT" ? constant(count.value as SqlNode) : undefined;
  if (amount?.kind !== "literal") return undefined;
  return { kind: "cast", type: { kind: "interval" }, value: text(`${amount.text} ${unit}`) };
}

function childrenOf(node: SqlNode): SqlNode[] {
  const branches =
    (node.case_checks as SqlNode[] | undefined)?.flatMap((each) => [each.when_expr, each.then_expr]) ?? [];
  const parts = [node.left, node.right, node.input, node.lower, node.upper, ...branches, node.else_expr];
  return [...parts.filter(Boolean), ...((node.children as SqlNode[] | undefined) ?? [])] as SqlNode[];
}

/** `columns` has each column that the checked tree names. */
export function expressionOf(node: SqlNode, columns: ReadonlyMap<number, TypedColumn>): FilterExpression {
  if (node.class === "CONSTANT") return constant(node.value as SqlNode);
  if (node.class === "CAST") {
    const type = TYPES[(node.cast_type as { id: string }).id] ?? UNKNOWN;
    return node.try_cast
      ? call("TRY_CAST")
      : { kind: "cast", type, value: expressionOf(node.child as SqlNode, columns) };
  }
  if (node.class === "COLUMN_REF") {
    const [name = "", ...fields] = node.column_names ?? [];
    const [column, typed] = [...columns].find(([each]) => conditionName(each) === name) ?? [];
    if (column === undefined || typed === undefined) return call(name.toLowerCase());
    const written = typed.inferred && WRITTEN[typed.inferred];
    const whole: FilterExpression = { kind: "column", column, type: typeOf(typed.shape), written };
    return fields.reduce<FilterExpression>((value, field) => call(".", value, text(field)), whole);
  }
  const name = node.function_name?.toLowerCase() ?? OPERATORS[String(node.type)];
  if (name === undefined) return call(String(node.type).toLowerCase().replaceAll("_", " "));
  // A function that is called on a column, as in `name.lower()`, has the column where its schema would be.
  if (node.schema && node.schema !== "main") return call(`a call such as ${node.schema}.${name}()`);
  return intervalOf(node) ?? call(name, ...childrenOf(node).map((child) => expressionOf(child, columns)));
}
