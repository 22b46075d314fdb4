import type { SparkField } from "../../schema/spark-type";
import type { Context } from "../core/context";
import { type Library, moduleOf } from "../core/library";
import type { Site } from "../core/site";
import type { Value } from "../core/value";
import { COLUMN_CLASS } from "./api/column";
import { schemaFields as fieldsOf, TYPE_CLASSES } from "./api/data-types";
import { DATA_FRAME_CLASS } from "./api/frame";
import { FUNCTIONS_MODULE } from "./api/functions";
import { ROW_CLASS } from "./api/row";
import { sessionAttribute as attributeOf } from "./api/session";
import { UDF_MEMBERS } from "./api/udf";
import { WINDOW_CLASS } from "./api/window";

export { attributeOfUnknown } from "./api/column";
export { DATA_FRAME_CLASS, sparkFrame } from "./api/frame";
export { rowValue } from "./api/row";

export function schemaFields(value: Value, _context?: Context): SparkField[] | undefined {
  return fieldsOf(value);
}

export function sessionAttribute(name: string, _site?: Site, _context?: Context): Value | undefined {
  return attributeOf(name);
}

export const SPARK_LIBRARY: Library = {
  pyspark: moduleOf({ Row: ROW_CLASS }),
  "pyspark.sql": moduleOf({ Row: ROW_CLASS, Window: WINDOW_CLASS, Column: COLUMN_CLASS, DataFrame: DATA_FRAME_CLASS }),
  "pyspark.sql.column": moduleOf({ Column: COLUMN_CLASS }),
  "pyspark.sql.dataframe": moduleOf({ DataFrame: DATA_FRAME_CLASS }),
  "pyspark.sql.functions": FUNCTIONS_MODULE,
  "pyspark.sql.functions.builtin": FUNCTIONS_MODULE,
  "pyspark.sql.pandas.functions": moduleOf(UDF_MEMBERS),
  "pyspark.sql.types": moduleOf({ ...TYPE_CLASSES, Row: ROW_CLASS }),
  "pyspark.sql.window": moduleOf({ Window: WINDOW_CLASS }),
};
