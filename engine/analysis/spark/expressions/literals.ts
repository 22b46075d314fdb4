import { sparkIdentifier } from "../../../schema/quoting";
import { formatSparkType, type SparkType } from "../../../schema/spark-type";
import { BIGINT, BOOLEAN, DOUBLE, decimal, INT, isKnown, MAX_DIGITS, STRING, UNTYPED, VOID } from "../types/basic";
import type { Constant, Literal } from "./expression";

export function literal(type: SparkType, text?: string, constant?: Constant): Literal {
  return { kind: "literal", type, text, constant };
}

export const NULL_LITERAL = literal(VOID, "NULL", null);

export function stringLiteral(value: string | undefined): Literal {
  return literal(STRING, value, value);
}

export function booleanLiteral(value: boolean | undefined): Literal {
  return literal(BOOLEAN, value?.toString(), value);
}

export function integerLiteral(value: bigint): Literal {
  if (BigInt.asIntN(64, value) !== value) return decimalLiteral(value.toString());
  return literal(BigInt.asIntN(32, value) === value ? INT : BIGINT, value.toString(), Number(value));
}

export function doubleLiteral(value: number | undefined): Literal {
  return literal(DOUBLE, value === undefined ? undefined : javaDouble(value), value);
}

/** A decimal with just the digits that are written. */
export function decimalLiteral(text: string | undefined): Literal {
  const [, sign, whole, fraction = ""] = /^(-?)0*(\d*)(?:\.(\d*))?$/.exec(text ?? "") ?? [];
  if (!text || whole === undefined || whole.length + fraction.length > MAX_DIGITS) return literal(UNTYPED);
  const type = decimal(Math.max(1, whole.length + fraction.length), fraction.length);
  // Java prints the smallest decimals with an exponent.
  const tiny = whole === "" && fraction.startsWith("000000");
  return literal(type, tiny ? undefined : `${sign}${whole || "0"}${fraction && "."}${fraction}`);
}

/** A double as Java prints it. */
function javaDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (Object.is(value, -0)) return "-0.0";
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  const [digits = "", exponent] = (plain ? String(value) : value.toExponential()).split("e");
  return `${digits.includes(".") ? digits : `${digits}.0`}${exponent ? `E${Number(exponent)}` : ""}`;
}

/** A type as it stands in `CAST(a AS …)`. */
export function typeInSql(type: SparkType): string | undefined {
  return isKnown(type) ? upperCased(type) : undefined;
}

function upperCased(type: SparkType): string {
  if (type.kind === "array") return `ARRAY<${upperCased(type.element)}>`;
  if (type.kind === "map") return `MAP<${upperCased(type.key)}, ${upperCased(type.value)}>`;
  if (type.kind !== "struct") return formatSparkType(type).toUpperCase();
  return `STRUCT<${type.fields.map((field) => `${sparkIdentifier(field.name)}: ${upperCased(field.type)}`).join(", ")}>`;
}
