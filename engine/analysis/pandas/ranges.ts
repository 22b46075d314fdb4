import type { PandasType } from "../../schema/pandas-type";
import { formatWallTime, parseClock, SECOND } from "../../values/clock";
import type { Call } from "../core/context";
import { labelOf } from "../core/labels";
import { lookUp } from "../core/library";
import { exactly, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { isAbsent, numberOf, str, textOf } from "../core/values";
import { parseMoment, zoneOf } from "../python/times";
import { localized } from "./casts";
import { defaultUnit, periodType, UNKNOWN_TYPE } from "./dtypes";
import { Series } from "./series";
import { field, literalVector, newTable, type Vector } from "./table";

const MAX_WRITTEN_TIMES = 2000;
const SECONDS: Record<string, number> = { D: 86_400, h: 3600, H: 3600, min: 60, T: 60, s: 1, S: 1 };

/** An end of a range as a wall time in nanoseconds; undefined where it is absent, unknown or has a zone. */
function wallTime(given: Value | undefined): bigint | undefined {
  const parsed = parseMoment(given?.kind === "scalar" ? given.text : textOf(given));
  return parsed && parsed.offset === undefined ? parseClock(parsed.wall) : undefined;
}

function isNaive(given: Value | undefined): boolean {
  if (given?.kind === "scalar" && given.type.kind === "datetime") return given.type.zone === null;
  return isAbsent(given) || wallTime(given) !== undefined;
}

function rangeType(call: Call): PandasType {
  const { context } = call;
  const ends = [call.get(0, "start"), call.get(1, "end")];
  const zone = zoneOf(call.get(4, "tz"));
  // pandas 3 takes a coarser unit from a date.
  const coarse = context.profile.pandas === 3 && ends.some((end) => end?.kind === "scalar" && end.type.kind === "date");
  const known = zone !== undefined && ends.every(isNaive) && !coarse && !call.keywords.has("unit");
  return known ? { kind: "datetime", unit: defaultUnit(context), zone } : UNKNOWN_TYPE;
}

/** The nanoseconds from one time to the next, where they are always the same. */
function strideOf(call: Call): bigint | undefined {
  if (!isAbsent(call.get(1, "end")) && !isAbsent(call.get(2, "periods"))) return undefined;
  const [, times, name = ""] = /^([1-9]\d{0,5})?([a-zA-Z]+)$/.exec(textOf(call.get(3, "freq") ?? str("D")) ?? "") ?? [];
  const seconds = lookUp(SECONDS, name);
  return seconds === undefined ? undefined : BigInt(seconds * Number(times ?? 1)) * SECOND;
}

function rangeLength(call: Call): number | undefined {
  const [from, to, stride] = [wallTime(call.get(0, "start")), wallTime(call.get(1, "end")), strideOf(call)];
  if (call.keywords.has("inclusive")) return undefined;
  if (from === undefined || to === undefined || stride === undefined) return numberOf(call.get(2, "periods"));
  // A zone's clocks may change in between.
  return !isAbsent(call.get(4, "tz")) ? undefined : to < from ? 0 : Number((to - from) / stride) + 1;
}

export function dateRange(call: Call): Value {
  const [type, count, from, stride] = [
    rangeType(call),
    rangeLength(call),
    wallTime(call.get(0, "start")),
    strideOf(call),
  ];
  let vector: Vector = { type, full: true };
  const regular = type.kind === "datetime" && (type.zone === null || type.zone === "UTC");
  if (regular && from !== undefined && stride && count !== undefined && count <= MAX_WRITTEN_TIMES) {
    const cells = Array.from({ length: count }, (_, at) => formatWallTime(from + BigInt(at) * stride));
    vector = localized(literalVector({ ...type, zone: null }, cells), type.zone);
  }
  const name = labelOf(call.get(-1, "name"));
  const rows = count === undefined ? UNKNOWN_ROWS : exactly(count);
  return new Series(newTable([field(name ?? "", vector, call.nameSite)], rows), "array", name !== undefined);
}

export function periodRange(call: Call): Value {
  const count = numberOf(call.get(2, "periods"));
  const name = labelOf(call.get(4, "name"));
  const column = field(name ?? "", { type: periodType(call.get(3, "freq")), full: true }, call.nameSite);
  return new Series(
    newTable([column], count === undefined ? UNKNOWN_ROWS : exactly(count)),
    "array",
    name !== undefined,
  );
}
