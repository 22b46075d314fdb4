import { PANDAS_INT64, parsePandasType } from "../../schema/pandas-type";
import type { Call } from "../core/context";
import { type Library, type Members, type ModuleModel, moduleOf, NativeClass } from "../core/library";
import { exactly, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { bool, int, numberOf, tuple, UNKNOWN } from "../core/values";
import { HARMLESS } from "../python/access";
import { viewOf } from "../python/recorder";
import { moment, zoneOf } from "../python/times";
import { concat } from "./concat";
import { makeFrame, makeSeries } from "./constructors";
import { Dtype, UNKNOWN_TYPE } from "./dtypes";
import { type Flavor, FrameClass, PandasFrame } from "./frame";
import { categorical, cut, isMissing, timedelta, timestamp, toDatetime, toNumeric, toTimedelta } from "./functions";
import { TimeBins } from "./group";
import { MissingValue } from "./literals";
import { merge } from "./merge";
import { NUMPY_LIBRARY } from "./numpy";
import { operandOf } from "./operands";
import { dateRange, periodRange } from "./ranges";
import { readExcel, reader } from "./readers";
import { dummies, melt } from "./reshape";
import { flag } from "./row-methods";
import { field, newTable, unknownTable } from "./table";

const MASKED_DTYPES = "Int8 Int16 Int32 Int64 UInt8 UInt16 UInt32 UInt64 Float32 Float64".split(" ");
/** Functions that give a frame whose columns only the data can tell. */
const OPAQUE_FRAMES =
  "read_excel read_sql read_sql_query read_sql_table read_orc read_delta read_table read_fwf read_xml json_normalize get_dummies pivot_table crosstab merge_asof";

function shared(flavor: Flavor): Members {
  return {
    ...Object.fromEntries(OPAQUE_FRAMES.split(" ").map((name) => [name, (call: Call) => opaqueFrame(call, flavor)])),
    DataFrame: new FrameClass(flavor, makeFrame),
    Series: (call) => makeSeries(call, flavor),
    concat: (call) => concat(call, flavor),
    merge: (call) => merge(call.get(0, "left", "obj"), call.get(1, "right"), call, 2),
    melt: (call) => {
      const frame = call.get(0, "frame");
      return frame instanceof PandasFrame
        ? melt(frame, call.withPositional(call.positional.slice(1)))
        : opaqueFrame(call, flavor);
    },
    to_datetime: toDatetime,
    NamedAgg: (call) => tuple([call.get(0, "column") ?? UNKNOWN, call.get(1, "aggfunc") ?? UNKNOWN]),
  };
}

function opaqueFrame(call: Call, flavor: Flavor): Value {
  const several = ["chunksize", "iterator", "sheet_name"].some((name) => call.keywords.has(name));
  return several ? UNKNOWN : new PandasFrame(unknownTable(), flavor);
}

/** The readers of pandas-on-Spark are Spark's own. */
function readThroughSpark(format: string, options: Record<string, Value> = {}): (call: Call) => Value {
  return (call) => {
    const { context, nameSite, positional, keywords } = call;
    if (positional.length !== 1 || keywords.size > 0) return opaqueFrame(call, "pandas-on-spark");
    const method = context.attribute(context.attribute(context.session, "read", nameSite), format, nameSite);
    const frame = context.call(method, [call.get(0) ?? UNKNOWN], nameSite, new Map(Object.entries(options)));
    return context.call(context.attribute(frame, "pandas_api", nameSite), [], nameSite);
  };
}

function named(name: string): (call: Call) => Value {
  return (call) => new Dtype(parsePandasType(name, call.context.profile.pandas));
}

/** The rest of pandas leaves its arguments as they are. */
function lenient(members: Members): ModuleModel {
  const module = moduleOf(members);
  return { names: module.names, member: (name, context) => module.member(name, context) ?? HARMLESS };
}

export const PANDAS_LIBRARY: Library = {
  ...NUMPY_LIBRARY,
  pandas: lenient({
    ...shared("pandas"),
    read_csv: reader("csv"),
    read_table: reader("csv", "\t"),
    read_parquet: reader("parquet"),
    read_json: reader("json"),
    read_feather: reader("arrow"),
    read_excel: readExcel,
    ...Object.fromEntries(MASKED_DTYPES.map((name) => [`${name}Dtype`, named(name)])),
    BooleanDtype: named("boolean"),
    StringDtype: (call) => (call.positional.length + call.keywords.size === 0 ? named("string")(call) : UNKNOWN),
    CategoricalDtype: (call) => {
      const given = call.get(0, "categories");
      const categories = given ? operandOf(given, call.context).type : UNKNOWN_TYPE;
      return new Dtype({ kind: "category", categories, ordered: flag(call, "ordered", 1) === true });
    },
    NA: new MissingValue("NA"),
    NaT: new MissingValue("NaT"),
    Timestamp: new NativeClass("Timestamp", timestamp, { now: (call) => moment(undefined, zoneOf(call.get(0, "tz"))) }),
    Timedelta: timedelta,
    Index: (call) => makeSeries(call, "array"),
    array: (call) => (call.get(1, "dtype") ? makeSeries(call, "array") : UNKNOWN),
    Categorical: categorical,
    get_dummies: dummies,
    Grouper: (call) => {
      const key = call.get(0, "key");
      return key?.kind === "str" && call.keywords.has("freq") ? new TimeBins(key) : UNKNOWN;
    },
    date_range: dateRange,
    period_range: periodRange,
    to_timedelta: toTimedelta,
    to_numeric: toNumeric,
    cut,
    qcut: (call) => cut(call.withPositional([...call.positional.slice(0, 1), { value: int(), site: call.site }])),
    isna: isMissing,
    isnull: isMissing,
    notna: isMissing,
    notnull: isMissing,
  }),
  "pyspark.pandas": lenient({
    ...shared("pandas-on-spark"),
    DataFrame: new FrameClass("pandas-on-spark", (call, variant) => {
      const data = call.get(0, "data");
      const { context, nameSite } = call;
      const made =
        data && viewOf(data)?.kind === "spark"
          ? context.call(context.attribute(data, "pandas_api", nameSite), [], nameSite)
          : undefined;
      return made instanceof PandasFrame ? made.table : makeFrame(call, variant);
    }),
    from_pandas: (call) => {
      const given = call.get(0, "pobj");
      return given instanceof PandasFrame ? new PandasFrame(given.table, "pandas-on-spark") : UNKNOWN;
    },
    range: (call) => {
      const count = call.positional.length === 1 && call.keywords.size === 0 ? numberOf(call.get(0)) : undefined;
      const table = newTable(
        [field("id", { type: PANDAS_INT64 }, call.nameSite)],
        count === undefined ? UNKNOWN_ROWS : exactly(count),
      );
      return new PandasFrame(table, "pandas-on-spark");
    },
    read_csv: readThroughSpark("csv", { header: bool(true), inferSchema: bool(true) }),
    read_parquet: readThroughSpark("parquet"),
    read_json: readThroughSpark("json"),
    sql: (call) => opaqueFrame(call, "pandas-on-spark"),
  }),
};
