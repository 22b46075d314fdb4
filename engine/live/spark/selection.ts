/** The selections of `forecast/facts/question.ts` in Spark SQL. */

import type { Selection, SelectionStep, Test } from "../../forecast/facts/question";
import { shapeOfSpark } from "../../values/shape-of";
import { within } from "./ranges";
import { fieldOf, isText, type SparkValue, textLiteral, timeAsInteger } from "./values";

/** What a selection picks in one row: one value where `where` holds, or all the items of an array that may be null. */
export type Picked = { many: false; value: SparkValue; where: string } | { many: true; items: SparkValue };

const BIGINT = { kind: "bigint" } as const;
/** The lambda variable. One name is enough, because these lambdas are never nested. */
const ITEM = "e";

export function lengthOf({ sql, type }: SparkValue): SparkValue {
  // size() of a null is -1 unless ANSI mode is on.
  const length = type.kind === "binary" ? `length(${sql})` : `IF(${sql} IS NULL, NULL, size(${sql}))`;
  return { sql: length, type: BIGINT };
}

/** The items that a step leads to, as an array. Undefined for a step that leads to one value. */
function itemsAfter({ sql, type }: SparkValue, step: SelectionStep): SparkValue | undefined {
  if (step.to === "element" && type.kind === "array") return { sql, type: type.element };
  if ((step.to !== "key" && step.to !== "value") || type.kind !== "map") return undefined;
  return { sql: `map_${step.to}s(${sql})`, type: type[step.to] };
}

function valueAfter(value: SparkValue, step: SelectionStep): SparkValue {
  if (step.to === "field") return fieldOf(value, step.index);
  if (step.to === "length") return lengthOf(value);
  // The other steps apply only to text files and pandas objects.
  throw new Error(`A Spark frame cannot take the step "${step.to}" from ${value.type.kind}.`);
}

function follow(picked: Picked, step: SelectionStep): Picked {
  if (!picked.many) {
    const { value } = picked;
    const items = itemsAfter(value, step);
    return items
      ? { many: true, items }
      : { many: false, value: valueAfter(value, step), where: `${value.sql} IS NOT NULL` };
  }
  const item = { sql: ITEM, type: picked.items.type };
  const items = itemsAfter(item, step);
  const { sql, type } = items ?? valueAfter(item, step);
  const each = `transform(filter(${picked.items.sql}, ${ITEM} -> ${ITEM} IS NOT NULL), ${ITEM} -> ${sql})`;
  return { many: true, items: { sql: items ? `flatten(${each})` : each, type } };
}

function roundedBy({ sql, type }: SparkValue, bits: 32 | 64): string {
  const narrow = `CAST(${sql} AS ${bits === 32 ? "FLOAT" : "DOUBLE"})`;
  if (type.kind === "double") return `CAST(${narrow} AS DOUBLE) != ${sql}`;
  if (shapeOfSpark(type).kind !== "int") return "false";
  // The largest bigint rounds up to 2^63 as a double, which casts back to the largest bigint.
  return `(${sql} = 9223372036854775807L OR CAST(${narrow} AS BIGINT) != ${sql})`;
}

function passes(value: SparkValue, test: Test): string {
  const { sql, type } = value;
  const shape = shapeOfSpark(type);
  const only = (applies: boolean, condition: string): string => (applies ? `coalesce(${condition}, false)` : "false");
  switch (test.is) {
    case "any":
      return "true";
    case "null":
      return `(${sql} IS NULL)`;
    case "missingAs":
      return only(test.marker === "None", `${sql} IS NULL`);
    case "not":
      return `(NOT ${passes(value, test.test)})`;
    case "all":
    case "some":
      return `(${test.tests.map((part) => passes(value, part)).join(test.is === "all" ? " AND " : " OR ") || test.is === "all"})`;
    case "nan":
      return only(shape.kind === "float", `isnan(${sql})`);
    case "within":
      return only(true, within(value, test.ranges));
    case "roundedBy":
      return only(true, roundedBy(value, test.bits));
    case "finerThan":
      return only(shape.kind === "float" || shape.kind === "decimal", `round(${sql}, ${test.places}) != ${sql}`);
    case "subMicrosecond":
      return "false";
    case "timeOfDay":
      return only(shape.kind === "clock" && shape.unit === "us", `${timeAsInteger(value)} % 86400000000L != 0`);
    case "widerThan": {
      const beyond = textLiteral(`[^\\x00-\\x{${test.codePoint.toString(16)}}]`);
      // Most text is ASCII, which can be detected without a regular expression.
      const wider = test.codePoint === 0x7f ? "true" : `${sql} RLIKE ${beyond}`;
      return only(isText(type), `IF(octet_length(${sql}) != length(${sql}), ${wider}, false)`);
    }
    case "matching":
      return only(isText(type), `${sql} RLIKE ${textLiteral(`(?s)\\A(?:${test.pattern})\\z`)}`);
    case "ragged": {
      const sizes = `transform(${sql}, r -> IF(r IS NULL, -1, size(r)))`;
      return only(type.kind === "array" && type.element.kind === "array", `size(array_distinct(${sizes})) > 1`);
    }
  }
}

/** `column` is the value that the selection starts from. */
export function pick(column: SparkValue, { steps, where }: Selection): Picked {
  const reached = steps.reduce<Picked>(follow, { many: false, value: column, where: "true" });
  if (!reached.many) return { ...reached, where: `(${reached.where} AND ${passes(reached.value, where)})` };
  const { sql, type } = reached.items;
  if (where.is === "any") return reached;
  return { many: true, items: { sql: `filter(${sql}, ${ITEM} -> ${passes({ sql: ITEM, type }, where)})`, type } };
}

export function holdsAny(picked: Picked): string {
  return picked.many ? `coalesce(size(${picked.items.sql}) > 0, false)` : picked.where;
}

export function typeOf(picked: Picked): SparkValue["type"] {
  return picked.many ? picked.items.type : picked.value.type;
}

/** What `make` gives for each picked value that is not null: one value or null, or an array. */
export function mapped(picked: Picked, make: (value: SparkValue) => string): string {
  if (!picked.many) return `IF(${picked.where}, ${make(picked.value)}, NULL)`;
  const { sql, type } = picked.items;
  return `transform(filter(${sql}, ${ITEM} -> ${ITEM} IS NOT NULL), ${ITEM} -> ${make({ sql: ITEM, type })})`;
}
