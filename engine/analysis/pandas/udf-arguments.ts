import type { PandasType } from "../../schema/pandas-type";
import { isSparkInteger, type SparkType } from "../../schema/spark-type";
import type { Context } from "../core/context";
import { type SparkColumn, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { bool, float, int, str, UNKNOWN } from "../core/values";
import { runOf } from "../python/run";
import { PandasFrame } from "./frame";
import { Series } from "./series";
import { declaredDtype } from "./spark-types";
import { field, newTable } from "./table";

/** What the body of a UDF is given. The dtypes are those of a batch with no null in it. */

export function pandasFrameFor(columns: readonly SparkColumn[], complete: boolean, context: Context): Value {
  const fields = columns.map(({ name, type, madeAt, id }) =>
    field(name, { type: declaredDtype(type, context) }, madeAt, id),
  );
  return new PandasFrame(newTable(fields, UNKNOWN_ROWS, complete));
}

export function pandasSeriesFor(type: SparkType, context: Context): Value {
  if (type.kind === "struct" || type.kind === "unknown") return UNKNOWN;
  const site = { source: runOf({ context }).source, start: 0, end: 0 };
  const table = newTable([field("", { type: declaredDtype(type, context) }, site)], UNKNOWN_ROWS);
  // The series of one batch all have the same labels.
  return new Series({ ...table, labels: BATCH }, "pandas", false);
}

const BATCH = {};

export function pythonValueFor(type: SparkType): Value {
  if (isSparkInteger(type)) return int();
  if (type.kind === "float" || type.kind === "double") return float();
  return type.kind === "string" ? str() : type.kind === "boolean" ? bool() : UNKNOWN;
}

export function seriesType(value: Value): PandasType | undefined {
  return value instanceof Series ? value.vector.type : undefined;
}
