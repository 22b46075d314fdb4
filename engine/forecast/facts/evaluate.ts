import type { FrameSchema } from "../../schema/frame-schema";
import { DAY_SECONDS, floorTo, formatInstant, formatWallTime, parseClock, SECOND } from "../../values/clock";
import { matchesWhole } from "../../values/matching";
import { digitsOf, formatFloat, isIntegerText, throughFloat } from "../../values/numbers";
import type { Shape } from "../../values/shape";
import { shapeOfColumn } from "../../values/shape-of";
import { PARSED_FROM, type ParsedType, trimCell } from "../../values/text-patterns";
import { bare, type Datum, isMissing, textOf } from "./datum";
import type { FactSource } from "./facts";
import type { Answers, Question, Range, Selection, SelectionStep, Test } from "./question";
import { shapeAfter } from "./steps";

const encoder = new TextEncoder();

function parse(text: string, as: ParsedType): string | undefined {
  if (!matchesWhole(PARSED_FROM[as], text)) return undefined;
  if (as === "integer") return String(BigInt(text));
  if (as === "double") return formatFloat(Number(text.replace(/inf.*/i, "Infinity")));
  const nanos = parseClock(text);
  if (nanos === undefined) return undefined;
  return (as === "instant" ? formatInstant : formatWallTime)(floorTo(nanos, 1000n));
}

function follow(datum: Datum, step: SelectionStep): Datum[] {
  const value = bare(datum);
  if (value === null) return [];
  if (step.to === "instances") {
    return typeof datum === "object" && datum && "python" in datum && datum.python !== step.of ? [] : [datum];
  }
  if (typeof value === "string") {
    const result = step.to === "parsed" ? parse(trimCell(value), step.as) : String(value.length / 2 - 1);
    return result === undefined ? [] : [result];
  }
  if (step.to === "length") return [String(value.length)];
  if (step.to === "field") return [value[step.index] ?? null];
  if (step.to === "element") return value;
  return value.map((entry) => (Array.isArray(entry) ? (entry[step.to === "key" ? 0 : 1] ?? null) : null));
}

/**
 * A value's sort key, doubled so that a decimal's fraction can count as half a unit while its whole part stays exact.
 */
function magnitude(text: string, shape: Shape): number | bigint {
  if (shape.kind === "float") return Number(text);
  if (isIntegerText(text)) return BigInt(text) * 2n;
  const nanos = parseClock(text);
  if (nanos !== undefined) return nanos * 2n;
  const { negative, whole, fraction } = digitsOf(text);
  return (BigInt(whole) * 2n + (fraction ? 1n : 0n)) * (negative ? -1n : 1n);
}

function isWithin(text: string, shape: Shape, ranges: Range[]): boolean {
  const value = magnitude(text, shape);
  const scale = typeof value === "bigint" ? 2n : 1n;
  if (Number.isNaN(value)) return false;
  // The ranges are sorted: find the first that does not end below the value.
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const end = ranges[middle]?.[1] ?? null;
    if (end !== null && BigInt(end) * scale < value) low = middle + 1;
    else high = middle;
  }
  const start = ranges[low]?.[0];
  return start !== undefined && (start === null || BigInt(start) * scale <= value);
}

function passes(datum: Datum, shape: Shape, test: Test): boolean {
  switch (test.is) {
    case "any":
      return true;
    case "null":
      return isMissing(datum);
    case "missingAs":
      return isMissing(datum) && (datum?.missing ?? "None") === test.marker;
    case "not":
      return !passes(datum, shape, test.test);
    case "all":
      return test.tests.every((part) => passes(datum, shape, part));
    case "some":
      return test.tests.some((part) => passes(datum, shape, part));
  }
  const text = bare(datum);
  if (test.is === "ragged") return Array.isArray(text) && new Set(text.map((item) => bare(item)?.length)).size > 1;
  if (typeof text !== "string") return false;
  switch (test.is) {
    case "nan":
      return text === "NaN";
    case "within":
      return isWithin(text, shape, test.ranges);
    case "roundedBy":
      if (shape.kind !== "float") return throughFloat(text, test.bits) !== text;
      return test.bits === 32 && text !== "NaN" && Math.fround(Number(text)) !== Number(text);
    case "finerThan":
      return digitsOf(text).fraction.length > test.places;
    case "subMicrosecond":
      return (parseClock(text) ?? 0n) % 1000n !== 0n;
    case "timeOfDay":
      return (parseClock(text) ?? 0n) % (BigInt(DAY_SECONDS) * SECOND) !== 0n;
    case "widerThan":
      return matchesWhole(`.*[^\\0-\\u{${test.codePoint.toString(16)}}].*`, text);
    case "matching":
      return matchesWhole(test.pattern, text);
  }
}

/** The values of one cell that a selection picks. `shape` is the column's. */
export function selectedIn(cell: Datum, shape: Shape, selection: Selection): Datum[] {
  const leaf = selection.steps.reduce(shapeAfter, shape);
  return selection.steps
    .reduce((found, step) => found.flatMap((datum) => follow(datum, step)), [cell])
    .filter((datum) => passes(datum, leaf, selection.where));
}

function sizeOf(text: string, shape: Shape, unit: "bytes" | "characters"): number {
  if (shape.kind === "binary") return text.length / 2 - 1;
  return unit === "bytes" ? encoder.encode(text).length : [...text].length;
}

function extentOf(texts: string[], shape: Shape): Answers["extent"] {
  const order = (a: string, b: string): number =>
    Math.sign(Number(magnitude(a, shape) > magnitude(b, shape)) - Number(magnitude(a, shape) < magnitude(b, shape))) ||
    Number(a) - Number(b) ||
    0;
  const sorted = texts.filter((text) => text !== "NaN").sort(order);
  const [min, max] = [sorted[0], sorted.at(-1)];
  return min === undefined || max === undefined ? null : { min, max };
}

function answer(question: Question, schema: FrameSchema, rows: readonly Datum[][]): Answers[Question["ask"]] {
  if (question.ask === "rows") return rows.length;
  if (question.ask === "longRows") return rows.filter((row) => row.length > schema.columns.length).length;
  const shape = shapeOfColumn(schema, question.of.column);
  const leaf = question.of.steps.reduce(shapeAfter, shape);
  const found = rows.map((row) => selectedIn(row[question.of.column] ?? null, shape, question.of));
  const texts = (): string[] => found.flat().flatMap((datum) => textOf(datum) ?? []);
  switch (question.ask) {
    case "count":
      return { rows: found.filter((values) => values.length > 0).length, values: found.flat().length };
    case "exists":
      return found.some((values) => values.length > 0);
    case "first": {
      const row = found.findIndex((values) => values.length > 0);
      return row < 0 ? null : { row, value: textOf(found[row]?.[0] ?? null) };
    }
    case "total":
      return texts().reduce((sum, text) => sum + sizeOf(text, leaf, question.unit), 0);
    case "extent":
      return extentOf(texts(), leaf);
    case "distinct":
      return new Set(texts()).size;
    case "tally": {
      const counts = new Map<string, number>();
      for (const text of texts()) counts.set(text, (counts.get(text) ?? 0) + 1);
      return counts.size > question.limit ? null : [...counts];
    }
  }
}

/** Exact answers about rows that are all in memory. */
export function answersFromRows(schema: FrameSchema, rows: readonly Datum[][]): FactSource {
  return (question) => ({ value: answer(question, schema, rows), exact: true });
}
