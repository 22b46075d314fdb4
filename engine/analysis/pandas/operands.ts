import type { PandasType } from "../../schema/pandas-type";
import { isText } from "../../schema/pandas-type";
import type { Context } from "../core/context";
import { exactly, type RowCount, UNKNOWN_ROWS, withRowsChanged } from "../core/shape";
import type { Site } from "../core/site";
import { Model, type Value } from "../core/value";
import { bool, float, int, isSequence, itemsOf, lengthOf, samples, str, UNKNOWN } from "../core/values";
import { scalar } from "../python/times";
import { type Operand, UNKNOWN_TYPE, withMissing } from "./dtypes";
import { MissingValue, vectorOf } from "./literals";
import { Series } from "./series";
import { coveredBy, field, hasMissing, newTable, type PandasTable, type Vector } from "./table";

/** Between Python values and columns. */

/** More rows than this are not written out for one repeated value. */
const MAX_REPEATED = 100;

export function isScalar(value: Value): boolean {
  return value instanceof MissingValue || !(value instanceof Model || "cell" in value || value.kind === "unknown");
}

export function operandOf(value: Value, context: Context): Vector & Operand {
  if (value instanceof Series) return value.vector;
  if (isSequence(value)) return vectorOf(context.iterate(value), context);
  return {
    type: isScalar(value) ? vectorOf({ items: [value], complete: true }, context).type : UNKNOWN_TYPE,
    weak: isScalar(value),
  };
}

export function rowsOf(value: Value, context: Context): RowCount {
  if (value instanceof Series) return value.table.rows;
  const length = isSequence(value) ? lengthOf(context.iterate(value)) : undefined;
  return length === undefined ? UNKNOWN_ROWS : exactly(length);
}

/** A series or array as it is, and anything else as an array. */
export function seriesOf(value: Value, site: Site, context: Context): Series {
  if (value instanceof Series) return value;
  return new Series(newTable([field("", operandOf(value, context), site)], rowsOf(value, context)), "array", false);
}

function repeated(value: Value, { rows }: PandasTable, context: Context): Vector {
  const count = rows.kind === "exact" && rows.count > 0 && rows.count <= MAX_REPEATED ? rows.count : undefined;
  const vector = vectorOf({ items: Array<Value>(count ?? 1).fill(value), complete: true }, context);
  // pandas 2 keeps the unit of a single time, which depends on how it was written.
  if ("unit" in vector.type && context.profile.pandas === 2) return { type: UNKNOWN_TYPE };
  return count === undefined ? withRowsChanged(vector) : vector;
}

/** The column that a value becomes when it is put into a table. */
export function columnFor(value: Value, table: PandasTable, context: Context, upcasts = true): Vector {
  if (isScalar(value)) return repeated(value, table, context);
  if (itemsOf(value)?.length === 0) return { type: UNKNOWN_TYPE };
  if (!(value instanceof Series) || value.flavor === "array") return operandOf(value, context);
  const { vector } = value;
  const empty = table.complete && table.columns.length === 0;
  if (empty || (coveredBy(table, value.table) && coveredBy(value.table, table))) return vector;
  if (coveredBy(table, value.table)) return withRowsChanged(vector);
  return { type: upcasts ? withMissing(vector.type, undefined) : vector.type };
}

/** One value of a column, as `apply` hands it to a function. */
export function pythonValueFor(vector: Vector): Value {
  const { type } = vector;
  if (type.kind === "float" && !type.masked) return float();
  if (hasMissing(vector) !== false) return UNKNOWN;
  if (type.kind === "datetime") return scalar({ kind: "datetime", zone: type.zone });
  return type.kind === "int" ? int() : type.kind === "bool" ? bool() : isText(type) ? str() : UNKNOWN;
}

/** The dtype of a column of such values. */
export function typeOfEach(value: Value, context: Context): PandasType {
  return isScalar(value) ? vectorOf(samples([value]), context).type : UNKNOWN_TYPE;
}
