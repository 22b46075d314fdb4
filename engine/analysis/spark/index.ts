import { type Library, moduleOf } from "../core/library";
import { COLUMN_CLASS } from "./api/column";
import { DATA_FRAME_CLASS } from "./api/frame";
import { FUNCTIONS_MODULE } from "./api/functions";
import { ROW_CLASS } from "./api/row";
import { TYPE_CLASSES } from "./api/type-classes";
import { UDF_MEMBERS } from "./api/udf";
import { WINDOW_CLASS } from "./api/window";

export { schemaFields } from "./api/data-types";
export { DATA_FRAME_CLASS, sparkFrame } from "./api/frame";
export { attributeOfUnknown } from "./api/possible-column";
export { rowValue } from "./api/row";
export { sessionAttribute } from "./api/session";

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
