import type { TimeUnit } from "../../schema/arrow-type";
import {
  defaultTextType,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  PANDAS_INT64,
  type PandasType,
  type PythonType,
} from "../../schema/pandas-type";
import { containsType, isSparkInteger, SPARK_INTEGER_BITS, type SparkType, UNKNOWN } from "../../schema/spark-type";
import type { Conversion, ConvertedColumn, SparkColumn } from "../conversion";
import type { ObjectLayout } from "../memory/object-sizes";
import { type Profile, sparkAtLeast } from "../profile";

/** The unit of the result's timestamps and durations. */
function timeUnit(type: SparkType, path: Conversion["path"], profile: Profile): TimeUnit {
  if (profile.pandas === 3 && sparkAtLeast(profile, "4.2")) return "us";
  // 3.5 is the one version that does not ask pyarrow for nanoseconds, and it casts only what has no zone.
  return type.kind === "timestamp" && path === "arrow" && profile.spark === "3.5" ? "us" : "ns";
}

function objectsOf(type: SparkType, path: Conversion["path"], profile: Profile): ObjectLayout {
  switch (type.kind) {
    case "boolean":
      return { kind: "bool" };
    case "string":
    case "char":
    case "varchar":
      return { kind: "str" };
    case "binary":
      return { kind: path === "rows" && !sparkAtLeast(profile, "4.1") ? "bytearray" : "bytes" };
    case "decimal":
    case "date":
    case "time":
      return { kind: type.kind };
    case "array": {
      const rebuilt = needsConverter(type.element);
      if (path === "arrow" && rebuilt && type.element.kind === "array") return { kind: "matrix" };
      if (path === "arrow") return { kind: rebuilt ? "rebuiltArray" : "ndarray", itemBytes: 8 };
      return { kind: rebuilt || hasInternalForm(type.element) ? "appendedList" : "unpickledList" };
    }
    case "map":
      return { kind: "map", textKeys: type.key.kind === "string" };
    case "struct":
      return { kind: path === "arrow" ? "dict" : "row", fields: type.fields.length };
    default:
      return { kind: "instance" };
  }
}

const SCALAR_CLASSES: Partial<Record<SparkType["kind"], PythonType>> = {
  boolean: { kind: "bool" },
  float: { kind: "float" },
  double: { kind: "float" },
  string: { kind: "str" },
  char: { kind: "str" },
  varchar: { kind: "str" },
  binary: { kind: "bytes" },
  date: { kind: "date" },
  time: { kind: "time" },
};

/** The Python classes in an object column, for a later `createDataFrame()`. Unknown if nulls could change them. */
function classesOf(type: SparkType): PythonType[] | null {
  if (type.kind === "void") return [];
  if (type.kind === "decimal") return [{ kind: "decimal", scale: type.scale }];
  const scalar = SCALAR_CLASSES[type.kind];
  return scalar ? [scalar] : null;
}

/** Whether PySpark rebuilds each value after Arrow or pickle has made it. */
export function needsConverter(type: SparkType): boolean {
  return containsType(type, (part) => ["map", "struct", "timestamp", "timestamp_ntz", "variant"].includes(part.kind));
}

function hasInternalForm(type: SparkType): boolean {
  return containsType(type, (part) => ["date", "time", "daytime"].includes(part.kind));
}

/**
 * The dtype that `toPandas()` gives a column. If it is unknown whether there are nulls, assumes that there are none.
 */
export function dtypeAfter(
  { type, values }: SparkColumn,
  path: Conversion["path"],
  profile: Profile,
): Pick<ConvertedColumn, "pandas" | "objects"> {
  const asObjects = {
    pandas: { kind: "object", holds: classesOf(type) } as PandasType,
    objects: [objectsOf(type, path, profile)],
  };
  if (isSparkInteger(type)) {
    const exact: PandasType = { kind: "int", bits: SPARK_INTEGER_BITS[type.kind], signed: true, masked: false };
    return { pandas: values.missing().any() ? PANDAS_FLOAT64 : exact };
  }
  switch (type.kind) {
    case "boolean":
      return values.missing().any() ? asObjects : { pandas: PANDAS_BOOL };
    case "float":
    case "double":
      return { pandas: { kind: "float", bits: type.kind === "float" ? 32 : 64, masked: false } };
    case "string":
    case "char":
    case "varchar": {
      if (profile.pandas === 2) return asObjects;
      // Before 4.2 pandas infers the dtype, and it does not infer `str` if there are no strings.
      const inferred = path === "arrow" ? values.all() : values.present();
      return sparkAtLeast(profile, "4.2") || inferred.any() !== false ? { pandas: defaultTextType(3) } : asObjects;
    }
    case "timestamp":
    case "timestamp_ntz": {
      // Before 4.2 the column is not cast after the time zone conversion, and pandas 3 infers seconds if all values are
      // null.
      const moved = type.kind === "timestamp" && path === "rows" && profile.driverZone !== profile.sessionZone;
      const reinferred = moved && profile.pandas === 3 && !sparkAtLeast(profile, "4.2");
      const empty = reinferred && values.all().any() && values.present().any() === false;
      return { pandas: { kind: "datetime", unit: empty ? "s" : timeUnit(type, path, profile), zone: null } };
    }
    case "daytime":
      return { pandas: { kind: "timedelta", unit: timeUnit(type, path, profile) } };
    case "yearmonth":
      return { pandas: profile.spark !== "3.5" ? UNKNOWN : values.missing().any() ? PANDAS_FLOAT64 : PANDAS_INT64 };
    case "interval":
    case "unknown":
      return { pandas: UNKNOWN };
    default:
      return asObjects;
  }
}
