import { isText, objectOf, PANDAS_BOOL, type PandasType } from "../../schema/pandas-type";
import {
  DAY_TO_SECOND,
  isSparkInteger,
  SPARK_INTEGER_BITS,
  type SparkIntegerKind,
  type SparkType,
} from "../../schema/spark-type";
import type { Context } from "../core/context";
import { ANY_OBJECT, defaultUnit, textType, UNKNOWN_TYPE } from "./dtypes";
import type { Vector } from "./table";

/** The dtypes that pandas-on-Spark declares for Spark's types. Unlike those of `toPandas()`, they ignore nulls. */

export function declaredDtype(type: SparkType, context: Context): PandasType {
  if (isSparkInteger(type)) return { kind: "int", bits: SPARK_INTEGER_BITS[type.kind], signed: true, masked: false };
  switch (type.kind) {
    case "boolean":
      return PANDAS_BOOL;
    case "float":
    case "double":
      return { kind: "float", bits: type.kind === "float" ? 32 : 64, masked: false };
    case "string":
      return textType(context);
    case "timestamp":
    case "timestamp_ntz":
      return { kind: "datetime", unit: defaultUnit(context), zone: null };
    case "daytime":
      return { kind: "timedelta", unit: defaultUnit(context) };
    case "date":
      return objectOf({ kind: "date" });
    case "decimal":
    case "binary":
    case "array":
    case "map":
    case "struct":
      return ANY_OBJECT;
    default:
      return UNKNOWN_TYPE;
  }
}

export function underlyingType({ type, spark }: Vector): SparkType {
  if (spark) return spark;
  if (isText(type)) return { kind: "string" };
  switch (type.kind) {
    case "bool":
      return { kind: "boolean" };
    case "int": {
      const kind = Object.entries(SPARK_INTEGER_BITS).find(([, bits]) => bits === type.bits)?.[0] as SparkIntegerKind;
      return type.signed ? { kind } : { kind: "unknown" };
    }
    case "float":
      return { kind: type.bits === 64 ? "double" : type.bits === 32 ? "float" : "unknown" };
    case "datetime":
      return { kind: "timestamp" };
    case "timedelta":
      return DAY_TO_SECOND;
    default:
      return {
        kind: type.kind === "object" && type.holds?.length === 1 && type.holds[0]?.kind === "date" ? "date" : "unknown",
      };
  }
}
