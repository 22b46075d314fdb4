import type { Comparison } from "../frames/frame";
import { BadFilter } from "../storage/read-errors";
import { ceilDivide, floorDivide, parseFraction, roundToWidth } from "../values/binary-numbers";
import { parseClock } from "../values/clock-cells";
import { matchesWhole } from "../values/matching";
import type { Shape } from "../values/shape";
import { LOCAL_DATE } from "../values/text-patterns";
import { asText } from "./convert";
import type { TypedColumn } from "./inference";
import { type StoredRange, toStoredUnits, withinStored } from "./ranges";
import type { SqlValue } from "./shape-sql";
import { allOf, doubleLiteral, quoteText } from "./sql";

type Order = Exclude<Comparison, "!=" | "contains" | "startsWith">;

export const RANGES: Record<Order, (floor: bigint, ceiling: bigint) => StoredRange> = {
  "=": (floor, ceiling) => [ceiling, floor],
  "<": (_, ceiling) => [null, ceiling - 1n],
  "<=": (floor) => [null, floor],
  ">": (floor) => [floor + 1n, null],
  ">=": (_, ceiling) => [ceiling, null],
};

export function parseExact(text: string, shape: Shape): [bigint, bigint] | undefined {
  if (shape.kind !== "clock") return parseFraction(text);
  const nanos = parseClock(text, shape);
  return nanos === undefined ? undefined : [nanos, 1n];
}

function constant(text: string, shape: Shape): string | undefined {
  switch (shape.kind) {
    case "float": {
      const named = /^[+-]?(nan|inf|infinity)$/i.test(text);
      if (named) return `${quoteText(text)}::DOUBLE`;
      return parseFraction(text) && doubleLiteral(roundToWidth(Number(text), shape.bits));
    }
    case "bool":
      return /^(true|false)$/i.test(text) ? text : undefined;
    case "binary":
      return /^0x([0-9a-f]{2})*$/i.test(text) ? `unhex('${text.slice(2)}')` : undefined;
    case "uuid":
      return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text) ? `'${text}'::UUID` : undefined;
    default:
      return undefined;
  }
}

/** Undefined where the text is no value of the column's type. */
function ordered(value: TypedColumn, order: Order, text: string): string | undefined {
  const { sql, shape, sortFirst } = value;
  const rank = order === "=" ? undefined : value.rankOf?.(text);
  if (rank !== undefined) return `${sortFirst} ${order} ${rank}`;
  if (shape.kind === "text") return `${sql} ${order} ${quoteText(text)}`;
  if (shape.kind === "null") return "false";
  if (shape.kind === "int" || shape.kind === "decimal" || shape.kind === "clock") {
    const fraction = parseExact(text.trim(), shape);
    if (fraction === undefined) {
      const local = value.parse && shape.kind === "clock" && matchesWhole(`${LOCAL_DATE}.*`, text);
      return local ? `${sql} ${order} ${value.parse?.(quoteText(text))}` : undefined;
    }
    const units = toStoredUnits(fraction, shape);
    return allOf([
      `${sql} IS NOT NULL`,
      withinStored(value, [RANGES[order](floorDivide(...units), ceilDivide(...units))]),
    ]);
  }
  const other = constant(text.trim(), shape);
  return other && `${sql} ${order} ${other}`;
}

/** A comparison with a value that is written as the grid shows it. Only `!=` keeps nulls. */
export function compare(
  name: string,
  stored: SqlValue,
  typed: TypedColumn,
  comparison: Comparison,
  text: string,
): string {
  if (comparison === "contains" || comparison === "startsWith") {
    return `${comparison === "contains" ? "contains" : "prefix"}(${asText(stored)}, ${quoteText(text)})`;
  }
  const order = comparison === "!=" ? "=" : comparison;
  const asStored =
    order === "=" &&
    ((stored.shape.kind === "text" && (stored.shape.untyped || typed.shape.kind !== "clock")) || /^[[{]/.test(text));
  const condition = ordered(typed, order, text) ?? (asStored ? `${asText(stored)} = ${quoteText(text)}` : undefined);
  if (condition === undefined) throw new BadFilter(`"${text}" is no value that the column "${name}" could hold`);
  return comparison === "!=" ? `NOT coalesce(${condition}, false)` : condition;
}
