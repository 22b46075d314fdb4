import { PANDAS_ON_SPARK_CONVERSIONS, SPARK_CONVERSIONS } from "./conversions/from-spark";
import type { Call } from "./core/context";
import { methodOf } from "./core/library";
import { FrameModel, UNKNOWN_SHAPE } from "./core/shape";
import type { Site } from "./core/site";
import type { Value } from "./core/value";
import { UNKNOWN } from "./core/values";
import { noteWritten } from "./data-files";
import { markResult } from "./frame-marks";
import { kernelFrameFor } from "./kernel-frames";
import { FrameClass, PandasFrame } from "./pandas/frame";
import { PANDAS_LIBRARY } from "./pandas/library";
import { unknownTable } from "./pandas/table";
import type { Domain, Run } from "./python/run";
import { IMPLICIT_SESSION } from "./python/run";
import * as rules from "./rules";
import { Reader } from "./session/reader";
import { SESSION, SESSION_CLASS, SESSION_LIBRARY, sparkContext } from "./session/session";
import { attributeOfUnknown, DATA_FRAME_CLASS, rowValue, SPARK_LIBRARY, sparkFrame } from "./spark";

/** Joins the models of Spark and pandas to the interpreter. */

/** In a program that uses Spark, whatever has one of these methods is a Spark frame. */
const FRAME_METHODS =
  /^(?:toPandas|toArrow|toLocalIterator|withColumns?(?:Renamed)?|selectExpr|groupBy|unionByName|crossJoin|dropDuplicates|randomSplit|mapInPandas|pandas_api|select|limit)$/;
/** Packages with frames or queries of their own that have some of those methods. */
const LOOKALIKES = ["polars", "snowflake", "sqlalchemy", "ibis", "pyarrow", "duckdb", "pyflink", "daft"];
const WRITES = new Set("to_csv to_parquet to_json to_feather csv parquet json save".split(" "));
const CALL_RULES = Object.values(rules).filter((rule) => rule.checkCall);

function usesSpark({ modules: { packages } }: Run): boolean {
  return packages.has("pyspark") || packages.has(IMPLICIT_SESSION);
}

function unknownAttribute(name: string, site: Site, run: Run): Value | undefined {
  if (name === "spark") return SESSION;
  const shared = name === "select" || name === "limit";
  const certain =
    name === "toPandas" || (usesSpark(run) && !(shared && LOOKALIKES.some((each) => run.modules.packages.has(each))));
  if (certain && FRAME_METHODS.test(name)) return run.attribute(sparkFrame(UNKNOWN_SHAPE), name, site);
  return name === "createDataFrame" ? run.attribute(SESSION, name, site) : attributeOfUnknown(name);
}

function attribute(owner: Value, name: string, site: Site, run: Run): Value | undefined {
  if (owner.kind === "unknown") return unknownAttribute(name, site, run);
  if (!(owner instanceof FrameModel)) return undefined;
  if (owner instanceof PandasFrame) {
    return owner.flavor === "pandas-on-spark" ? methodOf(PANDAS_ON_SPARK_CONVERSIONS, owner, name) : undefined;
  }
  if (!Object.hasOwn(SPARK_CONVERSIONS, name)) return undefined;
  const view = owner.view();
  return view.kind === "spark" ? methodOf(SPARK_CONVERSIONS, { frame: owner, shape: view.shape }, name) : undefined;
}

function global(name: string, run: Run): Value | undefined {
  if (name === "spark") run.modules.packages.add(IMPLICIT_SESSION);
  return name === "spark" || name === "sqlContext" ? SESSION : name === "sc" ? sparkContext() : undefined;
}

function parameter(name: string, annotation: Value | undefined): Value {
  if (annotation === DATA_FRAME_CLASS) return sparkFrame(UNKNOWN_SHAPE);
  if (annotation instanceof FrameClass) return new PandasFrame(unknownTable(), annotation.flavor);
  return annotation === SESSION_CLASS || name === "spark" ? SESSION : UNKNOWN;
}

function observe(name: string, call: Call, receiver: Value | undefined, result: Value): void {
  if (receiver && !(receiver instanceof Reader) && WRITES.has(name))
    noteWritten(call, call.get(0, "path", "path_or_buf"));
  const finished = { name, call, receiver, result };
  markResult(finished);
  for (const rule of CALL_RULES) {
    const problem = rule.checkCall?.(finished);
    if (problem) rule.report(call.context, problem);
  }
}

export const DOMAIN: Domain = {
  libraries: [SESSION_LIBRARY, SPARK_LIBRARY, PANDAS_LIBRARY],
  session: SESSION,
  record: (fields) => rowValue(fields, true),
  global,
  kernelValue: kernelFrameFor,
  attribute,
  parameter,
  observe,
};
