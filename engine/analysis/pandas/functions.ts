import { bare } from "../../forecast/facts/datum";
import { isText, PANDAS_BOOL, PANDAS_FLOAT64, PANDAS_INT64, type PandasType } from "../../schema/pandas-type";
import type { Call } from "../core/context";
import { labelOf } from "../core/labels";
import type { Value } from "../core/value";
import { boolOf, isAbsent, itemsOf, textOf, UNKNOWN } from "../core/values";
import { makeDatetime, moment, parsedMoment, parseMoment, scalar, zoneOf } from "../python/times";
import { cast, parseTimes } from "./casts";
import { defaultUnit, isNumeric, UNKNOWN_TYPE } from "./dtypes";
import { PandasFrame } from "./frame";
import { isScalar, operandOf, seriesOf } from "./operands";
import { flag } from "./row-methods";
import { Series } from "./series";
import { cellsOf, hasMissing, type Vector } from "./table";

/** The functions of pandas that make or convert one column. */

function onColumn(convert: (vector: Vector, call: Call) => Vector): (call: Call) => Value {
  return (call) => {
    const given = call.get(0, "arg", "x", "values") ?? UNKNOWN;
    if (isScalar(given) || given instanceof PandasFrame) return UNKNOWN;
    const series = seriesOf(given, call.nameSite, call.context);
    // What is not known to be a list may be a series, with labels of its own.
    const holder =
      given.kind === "unknown"
        ? new Series({ ...series.table, index: undefined, labels: {} }, "pandas", false)
        : series;
    return holder.holding(convert(series.vector, call), call.nameSite);
  };
}

/** Whether whole numbers of a coarse unit become microseconds. pandas 3.0 alone keeps the unit. */
function countsMicroseconds(type: PandasType, call: Call): boolean {
  const coarse = /^(?:D|h|m|s|ms|us)$/.test(textOf(call.get(-1, "unit")) ?? "");
  return type.kind === "int" && coarse && !call.context.profile.packages.pandas?.startsWith("3.0");
}

const timesOf = onColumn((vector, call) => {
  const { context } = call;
  const { type } = vector;
  const utc = flag(call, "utc");
  if (utc === undefined) return { type: UNKNOWN_TYPE };
  if (type.kind === "datetime") return utc ? { type: { ...type, zone: "UTC" } } : vector;
  const offsets = !utc && /%z/i.test(textOf(call.get(-1, "format")) ?? "");
  if (isText(type)) return offsets ? { type: UNKNOWN_TYPE } : parseTimes(vector, utc, context);
  // pandas 3 takes the unit from the data.
  const unsure =
    offsets || type.kind === "unknown" || (context.profile.pandas === 3 && !countsMicroseconds(type, call));
  return { type: unsure ? UNKNOWN_TYPE : { kind: "datetime", unit: defaultUnit(context), zone: utc ? "UTC" : null } };
});

export function toDatetime(call: Call): Value {
  const given = call.get(0, "arg");
  return given?.kind === "str" && call.keywords.size === 0 ? parsedMoment(given.value) : timesOf(call);
}

export function timestamp(call: Call): Value {
  const given = call.get(0, "ts_input");
  if (given?.kind !== "str")
    return call.positional.length >= 3 || call.keywords.has("year") ? makeDatetime(call) : UNKNOWN;
  const zone = zoneOf(call.get(-1, "tz"));
  if (zone === null) return parsedMoment(given.value);
  const parsed = parseMoment(given.value);
  return moment(parsed?.offset === undefined ? parsed?.wall : undefined, zone);
}

export const toTimedelta = onColumn(({ type }, call) => {
  const known = call.context.profile.pandas === 2 || isText(type) || countsMicroseconds(type, call);
  return {
    type:
      type.kind === "timedelta" ? type : known ? { kind: "timedelta", unit: defaultUnit(call.context) } : UNKNOWN_TYPE,
    full: type.kind === "int",
  };
});

export const toNumeric = onColumn((vector, call) => {
  if (call.keywords.has("downcast") || call.keywords.has("dtype_backend")) return { type: UNKNOWN_TYPE };
  if (isNumeric(vector.type)) return vector;
  const [whole, any] = [PANDAS_INT64, PANDAS_FLOAT64].map((type) => cast(vector, type, call.context));
  const full = vector.lineage?.holds === "all" && vector.type.kind !== "string";
  if (
    full &&
    whole?.lineage &&
    hasMissing(vector) === false &&
    !cellsOf(vector)?.some((cell) => String(bare(cell)).includes("."))
  )
    return whole;
  return full && any?.lineage ? any : { type: UNKNOWN_TYPE };
});

export const cut = onColumn((_, call) => {
  const labels = call.get(-1, "labels") ?? call.get(3);
  if (flag(call, "retbins") !== false || boolOf(labels) === false || labels?.kind === "unknown")
    return { type: UNKNOWN_TYPE };
  const edges = operandOf(call.get(1, "bins") ?? UNKNOWN, call.context);
  const whole = !edges.weak && edges.type.kind === "int" && flag(call, "include_lowest") === false;
  const closed = flag(call, "right", 2, true) === false ? "left" : "right";
  const intervals: PandasType = { kind: "interval", bounds: whole ? PANDAS_INT64 : PANDAS_FLOAT64, closed };
  const categories = labels && !isAbsent(labels) ? operandOf(labels, call.context).type : intervals;
  return { type: { kind: "category", categories, ordered: flag(call, "ordered", -1, true) !== false } };
});

export const categorical = onColumn((vector, call) => {
  const [given, ordered] = [call.get(1, "categories"), flag(call, "ordered", 2) === true];
  const known = itemsOf(given)?.map(labelOf);
  const covers = isAbsent(given) || cellsOf(vector)?.every((cell) => typeof cell !== "string" || known?.includes(cell));
  const categories = vector.type.kind === "category" ? vector.type.categories : vector.type;
  return { type: { kind: "category", categories, ordered }, lineage: covers ? vector.lineage : undefined };
});

export const isMissing = onColumn(() => ({ type: PANDAS_BOOL }));

/** pandas 3 gives a plain number the unit that it counts. */
export function timedelta(call: Call): Value {
  const counted = (call.get(0, "value")?.kind ?? "str") !== "str" || call.keywords.has("nanoseconds");
  return counted && call.context.profile.pandas === 3 ? UNKNOWN : scalar({ kind: "timedelta" });
}
