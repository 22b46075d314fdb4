import { isText, PANDAS_BOOL, PANDAS_FLOAT64, PANDAS_INT64 } from "../../schema/pandas-type";
import type { Call } from "../core/context";
import { labelOf } from "../core/labels";
import { exactly, fewer, limited, type RowCount, UNKNOWN_ROWS, withRowsChanged } from "../core/shape";
import type { Value } from "../core/value";
import { entriesOf, int, itemsOf, NONE, numberOf, textOf, UNKNOWN } from "../core/values";
import { truthOf } from "../python/operators";
import { cast, filledWith } from "./casts";
import { dtypeOf, isMasked, isNumeric, UNKNOWN_TYPE, withMissing } from "./dtypes";
import { markerOf } from "./literals";
import { operandOf } from "./operands";
import { field, hasMissing, type PandasTable, renumbered, someRows, type Vector } from "./table";

/** The methods that frames and series share: those that pick rows, and those that change each column on its own. */

export function flag(call: Call, name: string, position = -1, otherwise = false): boolean | undefined {
  const given = call.get(position, name);
  return given ? truthOf(given) : otherwise;
}

/** Whether `axis` names the columns. */
export function acrossColumns(call: Call, position = -1): boolean | undefined {
  const axis = call.get(position, "axis");
  if (axis === undefined) return false;
  const name = labelOf(axis);
  return name === undefined ? undefined : name === "1" || name === "columns";
}

/** Applies `ignore_index`. */
export function indexed(table: PandasTable, call: Call): PandasTable {
  const ignore = flag(call, "ignore_index");
  return ignore === undefined ? { ...table, index: undefined, labels: {} } : ignore ? renumbered(table) : table;
}

/** `rename_axis`, which is followed where it gives one name to an index of one level. */
export function renamedIndex(table: PandasTable, call: Call): PandasTable {
  const name = call.keywords.has("axis") ? undefined : textOf(call.get(0, "mapper"));
  const known = name !== undefined && table.index !== undefined && table.index.length <= 1;
  return {
    ...table,
    index: known ? [field(name, table.index?.[0] ?? { type: PANDAS_INT64 }, call.nameSite)] : undefined,
  };
}

function first(table: PandasTable, count: Value | undefined): PandasTable {
  const limit = numberOf(count);
  return someRows(table, limit === undefined || limit < 0 ? undefined : limited(table.rows, limit));
}

function sampledRows({ rows }: PandasTable, call: Call): RowCount {
  const [count, share] = [numberOf(call.get(0, "n")), numberOf(call.get(1, "frac"))];
  if (count !== undefined) return exactly(count);
  if (share === 1) return rows;
  // Python rounds a half to the even number.
  if (share !== undefined && share >= 0 && rows.kind !== "unknown" && (share * rows.count) % 1 !== 0.5)
    return { kind: rows.kind, count: Math.round(share * rows.count) };
  return flag(call, "replace", 2) === false ? fewer(rows) : UNKNOWN_ROWS;
}

export const ROW_METHODS: Record<string, (table: PandasTable, call: Call) => PandasTable> = {
  copy: (table) => ({ ...table }),
  head: (table, call) => first(table, call.get(0, "n") ?? int(5)),
  tail: (table, call) => first(table, call.get(0, "n") ?? int(5)),
  nlargest: (table, call) => first(someRows(table), call.keywords.has("keep") ? UNKNOWN : (call.get(0, "n") ?? int(5))),
  nsmallest: (table, call) =>
    first(someRows(table), call.keywords.has("keep") ? UNKNOWN : (call.get(0, "n") ?? int(5))),
  sample: (table, call) => {
    const sampled = someRows({ ...table, rows: UNKNOWN_ROWS }, sampledRows(table, call));
    return indexed(sampled, call);
  },

  drop_duplicates: (table, call) => indexed(someRows(table), call),
  sort_values: (table, call) => indexed({ ...table }, call),
};

export function retyped(vector: Vector, dtype: Value | undefined, call: Call): Vector {
  const mayKeep = (textOf(call.get(-1, "errors")) ?? "raise") !== "raise";
  return mayKeep ? { type: UNKNOWN_TYPE } : cast(vector, dtypeOf(dtype, call.context), call.context);
}

export function filled(vector: Vector, filler: Value, call: Call): Vector {
  if (call.keywords.has("axis") || call.keywords.has("downcast")) return { type: UNKNOWN_TYPE };
  if (hasMissing(vector) === false) return vector;
  return {
    type: filledWith(vector.type, operandOf(filler, call.context).type),
    full: operandOf(filler, call.context).weak && !markerOf(filler) && !call.keywords.has("limit"),
  };
}

const sameNumbers = ({ type }: Vector): Vector => ({ type: isNumeric(type) ? type : UNKNOWN_TYPE });
const carried = (vector: Vector): Vector =>
  hasMissing(vector) === false
    ? vector
    : vector.type.kind === "object"
      ? { type: UNKNOWN_TYPE }
      : withRowsChanged({ type: vector.type, lineage: vector.lineage });
const truths = (): Vector => ({ type: PANDAS_BOOL });

function replacedWhere({ type }: Vector, call: Call): Vector {
  const other = call.get(1, "other") ?? NONE;
  return {
    type: other.kind === "none" ? withMissing(type, undefined) : filledWith(type, operandOf(other, call.context).type),
  };
}

export function shifted({ type, lineage }: Vector, call: Call): Vector {
  const plain = call.positional.length <= 1 && !call.keywords.has("fill_value") && !call.keywords.has("freq");
  const after = plain ? withMissing(type, numberOf(call.get(0, "periods") ?? int(1)) ? true : undefined) : UNKNOWN_TYPE;
  return withRowsChanged({ type: after, lineage: plain && after === type ? lineage : undefined }, "someOrNull");
}

export const VALUE_METHODS: Record<string, (vector: Vector, call: Call) => Vector> = {
  astype: (vector, call) => retyped(vector, call.get(0, "dtype"), call),
  fillna: (vector, call) => filled(vector, call.get(0, "value") ?? UNKNOWN, call),
  ffill: carried,
  bfill: carried,
  abs: sameNumbers,
  round: (vector) =>
    vector.type.kind === "float" ? { type: vector.type } : vector.type.kind === "int" ? { type: vector.type } : vector,
  clip: ({ type }, call) => ({
    type: [call.get(0, "lower"), call.get(1, "upper")].reduce(
      (kept, bound) => (bound && bound.kind !== "none" ? filledWith(kept, operandOf(bound, call.context).type) : kept),
      type,
    ),
  }),
  isna: truths,
  isnull: truths,
  notna: truths,
  notnull: truths,
  isin: ({ type }) => ({ type: isMasked(type) ? UNKNOWN_TYPE : PANDAS_BOOL }),
  where: replacedWhere,
  mask: replacedWhere,
  replace: (vector, call) => {
    // Text for text leaves every dtype as it is.
    const isAllText = (value: Value | undefined, depth = 0): boolean => {
      const parts = entriesOf(value)?.flat() ?? itemsOf(value);
      return parts && depth < 2 ? parts.every((part) => isAllText(part, depth + 1)) : value?.kind === "str";
    };
    const [old, now] = [call.get(0, "to_replace"), call.get(1, "value")];
    // So does a float for an infinity, which only floats and objects can hold.
    const infinities = (itemsOf(old) ?? [old]).every((each) => Math.abs(numberOf(each) ?? 0) === Infinity);
    if (infinities && now?.kind === "float")
      return { type: vector.type.kind === "object" && !isText(vector.type) ? UNKNOWN_TYPE : vector.type };
    if (!isAllText(old) || !(now ? isAllText(now) : old?.kind === "dict")) return { type: UNKNOWN_TYPE };
    return isNumeric(vector.type) ? vector : { type: isText(vector.type) ? vector.type : UNKNOWN_TYPE };
  },
  interpolate: (vector) =>
    vector.type.kind === "float"
      ? { type: vector.type }
      : hasMissing(vector) === false
        ? vector
        : { type: carried(vector).type },
  shift: shifted,
  cumsum: ({ type }) => ({
    type: type.kind === "float" || (type.kind === "int" && type.bits === 64) ? type : UNKNOWN_TYPE,
  }),
  rank: ({ type }) => ({ type: isMasked(type) || type.kind === "arrow" ? UNKNOWN_TYPE : PANDAS_FLOAT64 }),
  pct_change: ({ type }) => ({
    type: isNumeric(type) && "bits" in type && type.bits === 64 && !type.masked ? PANDAS_FLOAT64 : UNKNOWN_TYPE,
  }),
  diff: ({ type }) => {
    if (type.kind === "datetime") return { type: { kind: "timedelta", unit: type.unit } };
    return {
      type: type.kind === "float" || (type.kind === "int" && type.bits >= 32) ? withMissing(type, true) : UNKNOWN_TYPE,
    };
  },
};

export function mapEntries<From, To>(
  table: Record<string, From>,
  change: (entry: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(table).map(([name, entry]) => [name, change(entry, name)]));
}
