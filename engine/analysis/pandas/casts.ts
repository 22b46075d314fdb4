import { bare, type Datum } from "../../forecast/facts/datum";
import type { FactSource } from "../../forecast/facts/facts";
import type { Test } from "../../forecast/facts/question";
import { checkedZone } from "../../forecast/profile";
import type { PandasType } from "../../schema/pandas-type";
import { isText } from "../../schema/pandas-type";
import { formatInstant, formatWallTime, parseClock, SECOND, wholeSeconds } from "../../values/clock";
import { formatFloat, integerBounds } from "../../values/numbers";
import { HAS_TIME_ZONE } from "../../values/time-literals";
import { instantsOf, wallTimeOf, zoneNamed } from "../../values/zone";
import type { Context } from "../core/context";
import { nullsOnly } from "../lineage/changes";
import { parsedMoment } from "../python/times";
import { ANY_OBJECT, defaultUnit, isMasked, isNumeric, sameType, UNKNOWN_TYPE } from "./dtypes";
import { cellsOf, countIn, hasMissing, mapCells, type Vector } from "./table";

/** Changes of dtype, which carry the facts of a column along wherever they still hold. */

const PRESENT: Test = { is: "not", test: { is: "null" } };
const ANY_TIME: Test = { is: "within", ranges: [[null, null]] };

/** Changes the text of each cell that is not missing. */
function mapTexts(vector: Vector, type: PandasType, change: (text: string) => string | undefined): Vector {
  return mapCells(vector, type, (cell: Datum) => {
    const text = bare(cell);
    return text === null ? null : typeof text === "string" ? change(text) : undefined;
  });
}

function keepsValues(from: PandasType, to: PandasType): boolean {
  if (from.kind === "int" && to.kind === "int")
    return from.signed === to.signed ? to.bits >= from.bits : to.signed && to.bits > from.bits;
  if (from.kind === "float" && to.kind === "float") return from.bits === to.bits;
  return from.kind === "bool"
    ? to.kind === "bool"
    : isText(from) && from.kind !== "object" && to.kind !== "object" && isText(to);
}

export function cast(vector: Vector, to: PandasType, context: Context): Vector {
  const result = castValues(vector, to, context);
  // A nullable dtype has a missing value wherever there was one.
  return isMasked(to) && !result.lineage && vector.type.kind !== "unknown"
    ? { ...result, lineage: nullsOnly(vector.lineage) }
    : result;
}

function castValues(vector: Vector, to: PandasType, context: Context): Vector {
  const { type: from, lineage, full } = vector;
  if (sameType(from, to) || (to.kind === "category" && from.kind === "category" && !to.ordered)) return vector;
  if (to.kind === "category") {
    // Categories that are given leave out whatever is not among them.
    return to.categories.kind === "unknown" ? { type: { ...to, categories: from }, lineage, full } : { type: to };
  }
  if (to.kind === "object" && to.holds === null) return from.kind === "object" ? vector : { type: ANY_OBJECT };
  if (keepsValues(from, to)) return { type: to, lineage, full };
  if (to.kind === "datetime" && isText(from) && to.zone === null)
    return { ...parseTimes(vector, false, context), type: to };
  if (isText(to)) {
    // pandas 2 writes a missing value as text.
    if (to.kind === "object" && hasMissing(vector) !== false) return { type: to, full: true };
    return mapTexts(vector, to, (text) => (isText(from) || from.kind === "int" ? text : undefined));
  }
  if (to.kind === "float") {
    return mapTexts(vector, to, (text) =>
      to.bits === 64 && /^-?[\d.]+$/.test(text) ? formatFloat(Number(text)) : undefined,
    );
  }
  if (to.kind === "bool")
    return mapTexts(vector, to, (text) => (text === "true" || text === "false" ? text : undefined));
  if (to.kind !== "int") return { type: to };
  const [least, most] = integerBounds(to.bits, to.signed);
  return mapTexts(vector, to, (text) => {
    const digits = /^(-?\d+)(?:\.0)?$/.exec(text)?.[1];
    const value = digits === undefined ? undefined : BigInt(digits);
    return value !== undefined && value >= least && value <= most ? String(value) : undefined;
  });
}

function parseLiteralTimes(vector: Vector, utc: boolean, context: Context): Vector | undefined {
  const texts = cellsOf(vector)?.flatMap((cell) => bare(cell) ?? []) ?? [];
  const moments = texts.map((text) => parsedMoment(typeof text === "string" ? text : undefined));
  const zones = new Set(
    moments.map((each) => (each.kind === "scalar" && each.type.kind === "datetime" ? each.type.zone : undefined)),
  );
  if (zones.has(undefined) && !utc && texts.some((text) => HAS_TIME_ZONE.test(String(text))))
    return { type: UNKNOWN_TYPE };
  if (zones.size === 0 || zones.has(undefined)) return undefined;
  if (zones.size > 1 && !utc) return { type: UNKNOWN_TYPE };
  const unit = texts.some((text) => /\.\d{7}/.test(String(text))) ? "ns" : defaultUnit(context);
  const zone = utc ? "UTC" : ([...zones][0] ?? null);
  return mapTexts(vector, { kind: "datetime", unit, zone }, (text) => {
    const moment = parsedMoment(text);
    const nanos = moment.kind === "scalar" && moment.text !== undefined ? parseClock(moment.text) : undefined;
    return nanos === undefined ? undefined : zone === null ? formatWallTime(nanos) : formatInstant(nanos);
  });
}

/** A file's text as times: the same facts, asked of the parsed values. */
function parsedLineage({ lineage }: Vector, as: "wallTime" | "instant"): Vector["lineage"] {
  if (lineage === undefined) return undefined;
  const facts: FactSource = (question) =>
    "of" in question && question.of.where.is !== "null" && question.of.where.is !== "any"
      ? lineage.source.facts({ ...question, of: { ...question.of, steps: [{ to: "parsed", as }] } })
      : lineage.source.facts(question);
  return { ...lineage, source: { ...lineage.source, facts } };
}

/** `pd.to_datetime` of text. Unknown text is assumed to have no offset. */
export function parseTimes(vector: Vector, utc: boolean, context: Context): Vector {
  const literal = parseLiteralTimes(vector, utc, context);
  if (literal) return literal;
  const type: PandasType = { kind: "datetime", unit: defaultUnit(context), zone: utc ? "UTC" : null };
  const [present, walls, instants] = [
    countIn(vector, PRESENT),
    countIn(vector, ANY_TIME, [{ to: "parsed", as: "wallTime" }]),
    countIn(vector, ANY_TIME, [{ to: "parsed", as: "instant" }]),
  ];
  if (vector.lineage?.source.path !== undefined && instants === undefined && !utc) return { type: UNKNOWN_TYPE };
  if (instants && !utc) {
    const zulu = countIn(vector, { is: "matching", pattern: ".*(?:Z|\\+00:?00)" }) === present;
    return zulu
      ? { type: { ...type, zone: "UTC" }, lineage: parsedLineage(vector, "instant") }
      : { type: UNKNOWN_TYPE };
  }
  const whole = present !== undefined && present === (utc ? instants : walls);
  return { type, lineage: whole ? parsedLineage(vector, utc ? "instant" : "wallTime") : undefined };
}

function isZone(name: string): boolean {
  try {
    checkedZone(name);
    return true;
  } catch {
    return false;
  }
}

/** `tz_localize`: naive times become instants in a zone, or with null, instants become their wall times. */
export function localized(vector: Vector, zone: string | null | undefined): Vector {
  const { type } = vector;
  if (type.kind !== "datetime" || zone === undefined) return { type: UNKNOWN_TYPE };
  const name = zone ?? type.zone;
  if (name === null) return vector;
  if (!isZone(name)) return { type: { ...type, zone } };
  // The facts count a wall time as if it were in UTC.
  if (zone === "UTC" && !cellsOf(vector)) return { ...vector, type: { ...type, zone } };
  return mapTexts(vector, { ...type, zone }, (text) => {
    const nanos = parseClock(text);
    if (nanos === undefined) return undefined;
    const seconds = wholeSeconds(nanos);
    const moved = zone === null ? [wallTimeOf(zoneNamed(name), seconds)] : instantsOf(zoneNamed(name), seconds);
    if (moved.length !== 1) return undefined;
    const shift = (moved[0] ?? 0) - seconds;
    return zone === null
      ? formatWallTime(nanos + BigInt(shift) * SECOND)
      : formatInstant(nanos + BigInt(shift) * SECOND, -shift);
  });
}

/** `tz_convert`: the same instants under another zone, or with null, their wall times in UTC. */
export function converted(vector: Vector, zone: string | null | undefined): Vector {
  const { type, lineage, full } = vector;
  if (type.kind !== "datetime" || zone === undefined) return { type: UNKNOWN_TYPE };
  return zone === null
    ? localized({ ...vector, type: { ...type, zone: "UTC" } }, null)
    : { type: { ...type, zone }, lineage, full };
}

/** The dtype after `fillna`, `where` or an assignment puts values of another dtype among these. */
export function filledWith(type: PandasType, filler: PandasType): PandasType {
  if (isText(type) && isText(filler)) return type;
  if (type.kind === "object") return ANY_OBJECT;
  if (type.kind === "datetime") return filler.kind === "datetime" && filler.zone === type.zone ? type : UNKNOWN_TYPE;
  if (!isNumeric(type) || !isNumeric(filler) || (filler.masked && !type.masked)) return UNKNOWN_TYPE;
  if (type.kind === "float")
    return filler.kind !== "bool" && (type.bits === 64 || filler.kind === "int") ? type : UNKNOWN_TYPE;
  return type.kind === filler.kind && (type.kind === "bool" || type.bits === 64 || type.masked) ? type : UNKNOWN_TYPE;
}
