import type { Comparison } from "../../frames/frame";
import { parseExact, RANGES } from "../../query/comparison";
import { toStoredUnits } from "../../query/ranges";
import { BadFilter } from "../../storage/read-errors";
import { ceilDivide, floorDivide, formatDecimal, parseFraction } from "../../values/binary-numbers";
import { shapeOfSpark } from "../../values/shape-of";
import { asWireText, isNested, isText, type SparkValue, textLiteral, timeAsInteger } from "./values";

type Order = keyof typeof RANGES;

/** Dates and instants are compared as they are stored, which lets Spark skip files. */
function boundOn(value: SparkValue, operator: ">=" | "<=", units: bigint): string {
  const { sql, type } = value;
  const limit = type.kind === "decimal" ? 10n ** BigInt(type.precision) : type.kind === "date" ? 2n ** 31n : 2n ** 63n;
  if (units >= limit || units < -limit || (type.kind === "decimal" && units === -limit)) {
    return units > 0n === (operator === "<=") ? `${sql} IS NOT NULL` : "false";
  }
  if (type.kind === "decimal") return `${sql} ${operator} ${formatDecimal(units, type.scale)}BD`;
  if (type.kind === "date") return `${sql} ${operator} date_from_unix_date(${units})`;
  if (type.kind === "timestamp") return `${sql} ${operator} timestamp_micros(${units}L)`;
  return `${timeAsInteger(value)} ${operator} ${units}L`;
}

function constantOf({ type }: SparkValue, text: string): string | undefined {
  if (isText(type)) return textLiteral(text);
  const bare = text.trim();
  if (type.kind === "boolean") return /^(true|false)$/i.test(bare) ? bare : undefined;
  if (type.kind === "binary") return /^0x([0-9a-f]{2})*$/i.test(bare) ? `X'${bare.slice(2)}'` : undefined;
  const number = /^[+-]?(nan|inf|infinity)$/i.test(bare) || parseFraction(bare) !== undefined;
  return number && shapeOfSpark(type).kind === "float" ? `CAST('${bare}' AS ${type.kind})` : undefined;
}

/** Undefined if the text is not a valid value of the column's type. */
function ordered(value: SparkValue, order: Order, text: string): string | undefined {
  const shape = shapeOfSpark(value.type);
  if (shape.kind === "null") return "false";
  if (shape.kind === "text" && !isText(value.type)) return `${shown(value)} ${order} ${textLiteral(text)}`;
  if (shape.kind !== "int" && shape.kind !== "decimal" && shape.kind !== "clock") {
    const constant = constantOf(value, text);
    return constant && `${value.sql} ${order} ${constant}`;
  }
  const fraction = parseExact(text.trim(), shape);
  if (fraction === undefined) return undefined;
  const units = toStoredUnits(fraction, shape);
  const [low, high] = RANGES[order](floorDivide(...units), ceilDivide(...units));
  return [low === null ? [] : boundOn(value, ">=", low), high === null ? [] : boundOn(value, "<=", high)]
    .flat()
    .join(" AND ");
}

/** As near to the grid's text as Spark's own functions come. */
function shown(value: SparkValue): string {
  const { sql, type } = value;
  if (isNested(type)) return `to_json(${sql}, map('ignoreNullFields', 'false', 'timeZone', 'UTC'))`;
  if (type.kind === "yearmonth") return `replace(concat('P', ${asWireText(value)}, 'M'), 'P-', '-P')`;
  if (type.kind === "timestamp")
    return `concat(replace(CAST(convert_timezone('UTC', ${sql}) AS STRING), ' ', 'T'), 'Z')`;
  if (type.kind === "timestamp_ntz") return `replace(CAST(${sql} AS STRING), ' ', 'T')`;
  return shapeOfSpark(type).kind === "clock" ? `CAST(${sql} AS STRING)` : asWireText(value);
}

/** A comparison with a value in the grid's format. Only `!=` keeps nulls. */
export function comparison(name: string, value: SparkValue, how: Comparison, text: string): string {
  if (how === "contains" || how === "startsWith") return `${how.toLowerCase()}(${shown(value)}, ${textLiteral(text)})`;
  const order = how === "!=" ? "=" : how;
  const asJson = order === "=" && isNested(value.type) ? `${shown(value)} = ${textLiteral(text)}` : undefined;
  const condition = asJson ?? ordered(value, order, text);
  if (condition === undefined) throw new BadFilter(`"${text}" is not a valid value for the column "${name}"`);
  return how === "!=" ? `NOT coalesce(${condition}, false)` : condition;
}
