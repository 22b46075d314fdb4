import type { Datum } from "../../forecast/facts/datum";
import type { MissingMarker } from "../../forecast/facts/question";
import {
  objectOf,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  PANDAS_INT64,
  type PandasType,
  type PythonType,
} from "../../schema/pandas-type";
import { formatFloat, integerBounds } from "../../values/numbers";
import { HAS_NANOSECONDS, STARTS_WITH_YEAR } from "../../values/time-literals";
import type { Context } from "../core/context";
import { type Items, Model, type Value } from "../core/value";
import { entriesOf, textOf } from "../core/values";
import { ANY_OBJECT, defaultUnit, textType, UNKNOWN_TYPE } from "./dtypes";
import { literalVector, type Vector } from "./table";

/** Python values as the cells of a column. */

const MAX_NESTING = 8;
/** More cells than this are typed, but not searched for findings. */
const MAX_CELLS = 20_000;
const [INT64_MIN, INT64_MAX] = integerBounds(64);

/** `pd.NA` or `pd.NaT`. */
export class MissingValue extends Model {
  constructor(readonly marker: MissingMarker) {
    super();
  }
}

export function markerOf(value: Value): MissingMarker | undefined {
  if (value instanceof MissingValue) return value.marker;
  return value.kind === "none" ? "None" : value.kind === "float" && Number.isNaN(value.value) ? "NaN" : undefined;
}

function mergeClass(kind: string, values: readonly Value[], depth: number): PythonType | undefined {
  if (kind === "list" || kind === "tuple") {
    const items = classesOf(
      values.flatMap((value) => ("cell" in value ? (value.cell.content.items as Value[]) : [])),
      depth + 1,
    );
    return items && { kind, items };
  }
  if (kind === "dict") {
    const entries = values.flatMap((value) => entriesOf(value) ?? [[value, value] as const]);
    const names = [...new Set(entries.map(([key]) => textOf(key)))];
    const fields = names.map((name) => {
      const holds = classesOf(
        entries.filter(([key]) => textOf(key) === name).map(([, value]) => value),
        depth + 1,
      );
      return name !== undefined && holds ? { name, holds } : undefined;
    });
    return fields.every((each) => each !== undefined) ? { kind, fields } : undefined;
  }
  const types = values.flatMap((value) => (value.kind === "scalar" ? [value.type] : []));
  if (kind === "decimal")
    return { kind, scale: types.reduce((most, type) => Math.max(most, "scale" in type ? type.scale : 0), 0) };
  if (new Set(types.map((type) => JSON.stringify(type))).size > 1) return undefined;
  return types[0] ?? (["bool", "int", "float", "str"].includes(kind) ? ({ kind } as PythonType) : undefined);
}

function classOf(value: Value): string {
  return value.kind === "scalar" ? value.type.kind : value.kind;
}

/** The classes of the values that are not missing, or undefined where one is unknown. */
function classesOf(values: readonly Value[], depth = 0): PythonType[] | undefined {
  if (depth > MAX_NESTING) return undefined;
  const present = values.filter((value) => markerOf(value) === undefined);
  const classes = [...new Set(present.map(classOf))].map((kind) =>
    mergeClass(
      kind,
      present.filter((value) => classOf(value) === kind),
      depth,
    ),
  );
  return classes.every((each) => each !== undefined) ? classes : undefined;
}

function objectCell(value: Value, classes: readonly PythonType[]): Datum | undefined {
  const missing = markerOf(value);
  if (missing) return { missing };
  const type = classes.find(({ kind }) => kind === classOf(value));
  let cell: Datum | undefined = scalarText(value);
  if (type && "cell" in value) {
    const entries = entriesOf(value);
    const parts =
      type.kind === "dict"
        ? type.fields.map(({ name, holds }) =>
            objectCell(entries?.find(([key]) => textOf(key) === name)?.[1] ?? { kind: "none" }, holds),
          )
        : (value.cell.content.items as Value[]).map((item) =>
            objectCell(item, "items" in type ? (type.items as PythonType[]) : []),
          );
    cell = value.cell.content.complete && parts.every((part) => part !== undefined) ? parts : undefined;
  }
  return cell !== undefined && classes.length > 1 ? { python: classOf(value), value: cell } : cell;
}

function scalarText(value: Value): string | undefined {
  if (value.kind === "scalar") return value.text;
  if (value.kind === "float") return value.value === undefined ? undefined : formatFloat(value.value);
  return "value" in value ? value.value?.toString() : undefined;
}

function integerType(values: readonly Value[]): PandasType {
  const known = values.flatMap((value) => (value.kind === "int" && value.value !== undefined ? [value.value] : []));
  if (known.every((each) => each >= INT64_MIN && each <= INT64_MAX)) return PANDAS_INT64;
  return known.every((each) => each >= 0n && each < 2n ** 64n)
    ? { kind: "int", bits: 64, signed: false, masked: false }
    : objectOf({ kind: "int" });
}

function inferredType(values: readonly Value[], classes: PythonType[], context: Context): PandasType {
  const markers = new Set(values.map(markerOf).filter((marker) => marker !== undefined));
  const kinds = classes
    .map(({ kind }) => kind)
    .sort()
    .join();
  const [only] = classes;
  const floatable = !markers.has("NA") && !markers.has("NaT");
  if (kinds === "")
    return markers.has("NaT") ? UNKNOWN_TYPE : markers.has("NaN") && floatable ? PANDAS_FLOAT64 : objectOf();
  if (kinds === "int" && markers.size === 0) return integerType(values);
  if (["int", "float", "float,int"].includes(kinds) && floatable)
    return integerType(values).kind === "int" ? PANDAS_FLOAT64 : UNKNOWN_TYPE;
  if (kinds === "bool" && markers.size === 0) return PANDAS_BOOL;
  if (kinds === "str" && !markers.has("NaT")) return textType(context);
  if (classes.length > 1 || (only?.kind !== "datetime" && only?.kind !== "timedelta")) return objectOf(...classes);
  const texts = values.map((value) => scalarText(value) ?? "");
  const unit = texts.some((text) => HAS_NANOSECONDS.test(text)) ? "ns" : defaultUnit(context);
  const outOfRange =
    unit === "ns" && texts.some((text) => STARTS_WITH_YEAR.test(text) && (text < "1678" || text > "2262"));
  if (outOfRange || markers.has("NA")) return objectOf(only);
  return only.kind === "datetime" ? { kind: "datetime", unit, zone: only.zone } : { kind: "timedelta", unit };
}

function typedCell(value: Value, type: PandasType): Datum | undefined {
  if (markerOf(value)) return null;
  const text = scalarText(value);
  return text !== undefined && type.kind === "float" ? formatFloat(Number(text)) : text;
}

/** The column that pandas makes of some values. `asObjects` keeps each value as it is. */
export function vectorOf({ items, complete }: Items<Value>, context: Context, asObjects = false): Vector {
  const classes = classesOf(items);
  if (classes === undefined || (!complete && items.length === 0))
    return { type: asObjects ? ANY_OBJECT : UNKNOWN_TYPE };
  const full = items.every((item) => item.kind !== "float" && !markerOf(item));
  // With only samples, the dtype is unknown if one is a missing value or two differ in type.
  if (!complete && (items.some(markerOf) || classes.length > 1)) return { type: asObjects ? ANY_OBJECT : UNKNOWN_TYPE };
  const type = asObjects ? objectOf(...classes) : inferredType(items, classes, context);
  if (!complete || items.length > MAX_CELLS) return { type, full };
  const cells = items.map((item) => (type.kind === "object" ? objectCell(item, classes) : typedCell(item, type)));
  return cells.every((cell) => cell !== undefined) ? literalVector(type, cells) : { type, full };
}
