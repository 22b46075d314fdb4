import type { Forecast } from "../../forecast/report";
import { objectOf, PANDAS_INT64, type PandasType, type PythonType } from "../../schema/pandas-type";
import type { SparkType } from "../../schema/spark-type";
import type { Call } from "../core/context";
import { type Methods, methodOf } from "../core/library";
import { limited, type SparkShape, type TracedSparkColumn } from "../core/shape";
import { Model, type Value } from "../core/value";
import { isAbsent, numberOf, samples, sequence, textsOf, UNKNOWN } from "../core/values";
import { reportRowsOverLimit } from "../findings";
import { isReduced, markChunk } from "../frame-marks";
import { nullsOnly } from "../lineage/changes";
import { isMasked } from "../pandas/dtypes";
import { PandasFrame } from "../pandas/frame";
import { declaredDtype, underlyingType } from "../pandas/spark-types";
import { countIn, type FrameColumn, field, newTable, type PandasTable, unknownTable } from "../pandas/table";
import { checkUnboundedCollect } from "../rules/unbounded-collect";
import { sparkFrame } from "../spark";
import { rowOf } from "../spark/api/python-values";
import { recordConversion, untouched } from "./conversion-call";
import type { ConversionCallInput } from "./input";

/** The calls that bring a Spark frame to the driver, and the way into pandas-on-Spark and back. */

export interface CollectedFrame {
  frame: Value;
  shape: SparkShape;
}

const CLASSES: Partial<Record<SparkType["kind"], PythonType>> = {
  string: { kind: "str" },
  boolean: { kind: "bool" },
  date: { kind: "date" },
};

function collected({ frame, shape }: CollectedFrame, into: ConversionCallInput["into"], call: Call): Forecast {
  const { columns, rows, complete } = shape;
  const { profile } = call.context;
  // Rows never go through Arrow in classic Spark, and an Arrow table holds its text as pandas 3 does.
  const way =
    into === "rows" ? { arrow: profile.connect } : into === "arrow" ? { arrow: true, pandas: 3 as const } : undefined;
  const request = {
    schema: {
      origin: "spark" as const,
      columns: columns.map(({ name, type, nullable }) => ({ name, type, nullable })),
    },
    to: "pandas" as const,
    profile: way ? { ...profile, ...way } : profile,
  };
  const known = columns.map(({ lineage, nullable }) => ({ lineage, full: !nullable }));
  const result = recordConversion(call, {
    request,
    columns: known,
    rows,
    complete,
    into,
    reduced: rows.kind !== "exact" && isReduced(frame),
  });
  if (into === "rows" && rows.kind === "exact") reportRowsOverLimit(call, result.report.memory);
  checkUnboundedCollect(call, frame, rows);
  return result;
}

function arrived(column: TracedSparkColumn, dtype: PandasType, result: Forecast): FrameColumn {
  const { name, type: spark, lineage, madeAt, id } = column;
  const pythonClass = spark.kind === "decimal" ? { kind: spark.kind, scale: spark.scale } : CLASSES[spark.kind];
  const type = dtype.kind === "object" && dtype.holds === null && pythonClass ? objectOf(pythonClass) : dtype;
  // A NaN, which Spark counts as a value, is missing in pandas.
  const floating = spark.kind === "double" || spark.kind === "float";
  if (floating && countIn({ type, lineage }, { is: "nan" }) !== 0) return field(name, { type }, madeAt, id);
  const same = untouched(result, name) && (floating || pythonClass !== undefined || type.kind === "int");
  return field(name, { type, lineage: same ? lineage : nullsOnly(lineage), full: !column.nullable }, madeAt, id);
}

function toPandas(leaving: CollectedFrame, call: Call): PandasFrame {
  const { columns, rows, complete } = leaving.shape;
  const result = collected(leaving, "pandas", call);
  const fields = columns.map((column, index) =>
    arrived(column, result.types[index]?.pandas ?? { kind: "unknown" }, result),
  );
  return markChunk(new PandasFrame(newTable(fields, rows, complete)), leaving.frame);
}

function rowsOf({ columns, complete, rows }: SparkShape): Value {
  return sequence("list", samples([rowOf(columns, complete)], rows.kind === "exact" ? rows.count : undefined));
}

function take({ shape }: CollectedFrame, call: Call): Value {
  const count = numberOf(call.get(0, "num", "n"));
  return rowsOf({ ...shape, rows: count === undefined ? { kind: "unknown" } : limited(shape.rows, count) });
}

/** An Arrow table, which is followed no further than back into Spark. */
export class ArrowTable extends Model {
  constructor(readonly shape: SparkShape) {
    super();
  }

  override attribute(name: string): Value | undefined {
    const columns = this.shape.columns.map((column) =>
      field(column.name, { type: { kind: "unknown" } }, column.madeAt, column.id),
    );
    return methodOf(
      { to_pandas: () => new PandasFrame(newTable(columns, this.shape.rows, this.shape.complete)) },
      this,
      name,
    );
  }
}

function toPandasOnSpark({ shape }: CollectedFrame, call: Call): Value {
  const given = call.get(0, "index_col");
  const keys = isAbsent(given) ? [] : textsOf(given);
  const fields = shape.columns.map(({ name, type, lineage, nullable, madeAt, id }) =>
    field(name, { type: declaredDtype(type, call.context), spark: type, lineage, full: !nullable }, madeAt, id),
  );
  const index = keys?.map((key) => fields.find(({ name }) => name === key));
  if (!index?.every((level) => level !== undefined)) return new PandasFrame(unknownTable(), "pandas-on-spark");
  const table = newTable(
    fields.filter((each) => !index.includes(each)),
    shape.rows,
    shape.complete,
  );
  return new PandasFrame({ ...table, index, labels: {} }, "pandas-on-spark");
}

export const SPARK_CONVERSIONS: Methods<CollectedFrame> = {
  toPandas,
  collect: (leaving, call) => {
    collected(leaving, "rows", call);
    return rowsOf(leaving.shape);
  },
  toArrow: (leaving, call) => {
    collected(leaving, "arrow", call);
    return new ArrowTable(leaving.shape);
  },
  toLocalIterator: ({ shape }) => sequence("list", samples([markChunk(rowOf(shape.columns, shape.complete))])),
  take,
  tail: take,
  // Without a count these give None for an empty frame.
  head: (leaving, call) => (isAbsent(call.get(0, "n")) ? UNKNOWN : take(leaving, call)),
  first: () => UNKNOWN,
  pandas_api: toPandasOnSpark,
  to_pandas_on_spark: toPandasOnSpark,
  to_koalas: toPandasOnSpark,
};

function underlying({ columns, rows, complete }: PandasTable, leading: readonly FrameColumn[] = []): SparkShape {
  const sparkColumns = [...leading, ...columns].map((column) => {
    const { name, lineage, madeAt, id, full } = column;
    // pandas' facts take a NaN for a null, as pandas-on-Spark does; its times are wall times, and Spark's are not.
    const kept = column.spark || column.type.kind !== "datetime" ? lineage : nullsOnly(lineage);
    return { name, type: underlyingType(column), nullable: !full, lineage: kept, madeAt, id };
  });
  return { columns: sparkColumns, rows, complete };
}

export const PANDAS_ON_SPARK_CONVERSIONS: Methods<PandasFrame> = {
  to_pandas: (self, call) => {
    const { table } = toPandas({ frame: self, shape: underlying(self.table) }, call);
    // It puts back the nullable and categorical dtypes that it keeps track of.
    const columns = table.columns.map((column, place) => {
      const declared = self.table.columns[place]?.type;
      return declared && (isMasked(declared) || declared.kind === "category") ? { ...column, type: declared } : column;
    });
    return new PandasFrame({ ...table, columns, index: self.table.index, labels: {} });
  },
  to_spark: ({ table }, call) => {
    const given = call.get(0, "index_col");
    if (isAbsent(given)) return sparkFrame(underlying(table));
    const levels = textsOf(given)?.map((name, place) => {
      const counted: PandasType = table.index?.length === 0 ? PANDAS_INT64 : { kind: "unknown" };
      return field(name, table.index?.[place] ?? { type: counted }, call.nameSite);
    });
    return sparkFrame({ ...underlying(table, levels), complete: table.complete && levels !== undefined });
  },
};
