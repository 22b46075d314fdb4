import type { Range } from "../forecast/facts/question";
import type { Statistics } from "../formats/source";
import { ceilDivide, floorDivide } from "../values/binary-numbers";
import { NANOSECONDS, type Shape } from "../values/shape";
import { integerDomain, literal, orderKey, type SqlValue } from "./shape-sql";
import { allOf, doubleLiteral } from "./sql";

/** A range in the integers that a shape stores. A null end is open. */
export type StoredRange = readonly [low: bigint | null, high: bigint | null];

type Literals = readonly [low: string | null, high: string | null];

/** A value as the fraction of stored units that it makes: a clock's are given in nanoseconds. */
export function toStoredUnits([numerator, denominator]: readonly [bigint, bigint], shape: Shape): [bigint, bigint] {
  if (shape.kind === "clock") return [numerator, denominator * NANOSECONDS[shape.unit]];
  if (shape.kind !== "decimal") return [numerator, denominator];
  const factor = 10n ** BigInt(Math.abs(shape.scale));
  return shape.scale < 0 ? [numerator, denominator * factor] : [numerator * factor, denominator];
}

/** A binary search, so that a row meets a handful of comparisons however many ranges there are. */
function search(key: string, ranges: readonly Literals[]): string {
  const [first] = ranges;
  if (first === undefined) return "false";
  if (ranges.length === 1)
    return allOf([first[0] ? `${key} >= ${first[0]}` : "true", first[1] ? `${key} <= ${first[1]}` : "true"]);
  const half = ranges.length >> 1;
  const [[pivot, end], ...rest] = ranges.slice(half) as [Literals, ...Literals[]];
  return `CASE WHEN ${key} < ${pivot} THEN ${search(key, ranges.slice(0, half))} ELSE ${search(key, [[null, end], ...rest])} END`;
}

/** Whether a value that is not null lies in one of the sorted ranges; `true` or `false` where the bounds settle it. */
export function withinStored(value: SqlValue, ranges: readonly StoredRange[], bounds?: Statistics["bounds"]): string {
  const [least, greatest] = bounds?.map(BigInt) ?? integerDomain(value.shape) ?? [];
  if (least === undefined || greatest === undefined) return "false";
  const literals = ranges.flatMap(([from, to]): Literals[] => {
    const low = from === null || from < least ? least : from;
    const high = to === null || to > greatest ? greatest : to;
    if (low > high) return [];
    return [[low === least ? null : literal(low, value.shape), high === greatest ? null : literal(high, value.shape)]];
  });
  return search(orderKey(value), literals);
}

/** The nearest double on the inner side of an end of a range. */
function inward(end: string, direction: 1 | -1): number {
  const exact = BigInt(end);
  const nearest = Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(exact)));
  if ((BigInt(nearest) - exact) * BigInt(direction) >= 0n) return nearest;
  const bits = new BigInt64Array(new Float64Array([nearest]).buffer);
  bits[0] = (bits[0] ?? 0n) + BigInt(Math.sign(nearest) * direction);
  return new Float64Array(bits.buffer)[0] ?? nearest;
}

function withinFloat(sql: string, ranges: readonly Range[], bounds: Statistics["bounds"]): string {
  const [least = -Infinity, greatest = Infinity] = bounds?.map(Number) ?? [];
  const literals = ranges.flatMap(([from, to]): Literals[] => {
    const low = from === null ? -Infinity : inward(from, 1);
    const high = to === null ? Infinity : inward(to, -1);
    if (low > high || low > greatest || high < least) return [];
    // NaN sorts above infinity, so a closed top end keeps it out.
    return [[low <= least ? null : doubleLiteral(low), doubleLiteral(high)]];
  });
  return search(`${sql}::DOUBLE`, literals);
}

export function within(value: SqlValue, ranges: readonly Range[], bounds: Statistics["bounds"]): string {
  if (value.shape.kind === "float") return withinFloat(value.sql, ranges, bounds);
  const stored = (end: string | null, round: typeof floorDivide): bigint | null =>
    end === null ? null : round(...toStoredUnits([BigInt(end), 1n], value.shape));
  return withinStored(
    value,
    ranges.map(([low, high]) => [stored(low, ceilDivide), stored(high, floorDivide)]),
    bounds,
  );
}
