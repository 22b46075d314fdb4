import type { Range } from "../../forecast/facts/question";
import { ceilDivide, floorDivide } from "../../values/binary-numbers";
import { integerBounds } from "../../values/numbers";
import { NANOSECONDS } from "../../values/shape";
import { shapeOfSpark } from "../../values/shape-of";
import { type SparkValue, timeAsInteger } from "./values";

type Span = readonly [low: bigint, high: bigint];

const [LEAST, MOST] = integerBounds(64);
const FEW_RANGES = 4;
const MOST_BUCKETS = 4096n;

function longs(values: readonly bigint[]): string {
  // Spark folds this into a constant, and parses it much faster than the same number of literals.
  return `CAST(split('${values.join(",")}', ',') AS ARRAY<BIGINT>)`;
}

/**
 * A time zone has hundreds of ranges, and Spark cannot compile that many comparisons. So the values are split into
 * equal buckets that each overlap at most one range, and the range is looked up by bucket.
 */
function lookUp(key: string, spans: readonly Span[]): string {
  if (spans.length <= FEW_RANGES) {
    return `(${spans.map(([low, high]) => `${key} BETWEEN ${low}L AND ${high}L`).join(" OR ") || "false"})`;
  }
  const [start, end] = [spans[0]?.[0] ?? 0n, spans.at(-1)?.[1] ?? 0n];
  const gaps = spans.slice(1).map(([low], at) => low - (spans[at]?.[1] ?? 0n));
  const width = gaps.sort((a, b) => Number(a - b))[0] ?? 1n;
  if ((end - start) / width >= MOST_BUCKETS || end - start >= 2n ** 63n) {
    // An open end is split off, and anything else is halved.
    const half = start === LEAST ? 1 : end === MOST ? spans.length - 1 : spans.length >> 1;
    return `IF(${key} < ${spans[half]?.[0]}L, ${lookUp(key, spans.slice(0, half))}, ${lookUp(key, spans.slice(half))})`;
  }
  const met: Span[] = [];
  for (const span of spans) {
    while (start + BigInt(met.length) * width <= span[1]) met.push(span);
  }
  const bucket = `CAST((${key} - ${start}L) DIV ${width}L AS INT)`;
  const [lows, highs] = [0, 1].map((side) => `${longs(met.map((span) => span[side] ?? 0n))}[${bucket}]`);
  return `IF(${key} BETWEEN ${start}L AND ${end}L, ${key} BETWEEN ${lows} AND ${highs}, false)`;
}

/** Whether a number or time lies in one of the ranges. It may be null where the value is. */
export function within(value: SparkValue, ranges: readonly Range[]): string {
  const { sql } = value;
  const shape = shapeOfSpark(value.type);
  if (shape.kind === "int" || shape.kind === "clock") {
    const unit = shape.kind === "clock" ? NANOSECONDS[shape.unit] : 1n;
    const spans = ranges.map(
      ([low, high]): Span => [
        low === null || BigInt(low) < LEAST * unit ? LEAST : ceilDivide(BigInt(low), unit),
        high === null || BigInt(high) > MOST * unit ? MOST : floorDivide(BigInt(high), unit),
      ],
    );
    return lookUp(
      timeAsInteger(value),
      spans.filter(([low, high]) => low <= high),
    );
  }
  if (shape.kind !== "float" && shape.kind !== "decimal") return "false";
  const bound = (end: string | null, operator: ">" | "<"): string => {
    if (end === null) return "true";
    if (shape.kind === "decimal" && end.replace("-", "").length <= 38) return `${sql} ${operator}= ${end}BD`;
    // If a double cannot represent the bound exactly, use the next double beyond it.
    const near = BigInt(Number(end));
    const reached = operator === ">" ? near >= BigInt(end) : near <= BigInt(end);
    return `${sql} ${operator}${reached ? "=" : ""} ${near}D`;
  };
  const any = ranges.map(([low, high]) => `${bound(low, ">")} AND ${bound(high, "<")}`).join(" OR ") || "false";
  return shape.kind === "float" ? `(NOT isnan(${sql}) AND (${any}))` : `(${any})`;
}
