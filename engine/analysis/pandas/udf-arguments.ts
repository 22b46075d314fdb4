import type { PandasType } from "../../schema/pandas-type";
import type { SparkType } from "../../schema/spark-type";
import type { Context } from "../core/context";
import { type TracedSparkColumn, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { UNKNOWN } from "../core/values";
import { PandasFrame } from "./frame";
import { Series } from "./series";
import { declaredDtype } from "./spark-types";
import { field, newTable } from "./table";

/** What the body of a UDF is given. The dtypes are those of a batch with no null in it. */

/** The series of one batch all have the same labels. */
const BATCH = {};

export function pandasFrameFor(columns: readonly TracedSparkColumn[], complete: boolean, context: Context): Value {
  const fields = columns.map(({ name, type, madeAt, id }) =>
    field(name, { type: declaredDtype(type, context) }, madeAt, id),
  );
  return new PandasFrame(newTable(fields, UNKNOWN_ROWS, complete));
}

export function pandasSeriesFor(type: SparkType, context: Context): Value {
  if (type.kind === "struct" || type.kind === "unknown") return UNKNOWN;
  const site = { source: context.source, start: 0, end: 0 };
  const table = newTable([field("", { type: declaredDtype(type, context) }, site)], UNKNOWN_ROWS);
  return new Series({ ...table, labels: BATCH }, "pandas", false);
}

export function seriesType(value: Value): PandasType | undefined {
  return value instanceof Series ? value.vector.type : undefined;
}
