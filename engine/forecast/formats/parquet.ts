import type { ParquetSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";
import { pythonCall, sparkPath } from "../code/python";
import { readArrowInPandas } from "../read/arrow-in-pandas";
import { readParquetInSpark } from "../read/parquet-in-spark";
import { withBackend, withSettings } from "../read/settings";
import type { FormatModel } from "./model";
import { ONE_TASK_BYTES } from "./model";

export const parquetModel: FormatModel<ParquetSchema> = {
  types: "declared",
  inSpark: (schema, reading) => withSettings(readParquetInSpark(schema, reading), reading.options),
  inPandas: (schema, reading) => withBackend(readArrowInPandas(schema, reading), reading),
  isOneTask({ groups, bytes, chunks }) {
    const files = groups?.flatMap((group) => group.files).length ?? 1;
    return files === 1 && (bytes <= ONE_TASK_BYTES || chunks?.length === 1);
  },
  sparkCall: ({ path }, options) => pythonCall("spark.read.parquet", sparkPath(path), options),
  pandasCall: (path, _schema, options) => pythonCall("pd.read_parquet", path, options),
  // pyarrow gives INT96 instants as naive times in UTC.
  afterDirectRead: ({ columns }) =>
    columns
      .filter(({ type }) => type.kind === "timestamp" && type.int96)
      .map(({ name }) => `pdf[${pythonString(name)}] = pdf[${pythonString(name)}].dt.tz_localize("UTC")`),
};
