import type { JsonSchema } from "../../schema/frame-schema";
import { given, pythonCall, sparkPath } from "../code/python";
import { readJsonInPandas } from "../read/json-in-pandas";
import { readJsonInSpark } from "../read/json-in-spark";
import { withSettings } from "../read/settings";
import type { FormatModel } from "./model";
import { ONE_TASK_BYTES } from "./model";

export const jsonModel: FormatModel<JsonSchema> = {
  types: "inferred",
  inSpark: (schema, reading) => withSettings(readJsonInSpark(schema, reading), reading.options),
  inPandas: readJsonInPandas,
  isOneTask: ({ bytes }) => bytes <= ONE_TASK_BYTES,
  sparkCall: ({ path, lines }, options) =>
    pythonCall("spark.read.json", sparkPath(path), given({ multiLine: !lines && "True", ...options })),
  pandasCall: (path, { lines }, options) =>
    pythonCall("pd.read_json", path, given({ lines: lines && "True", ...options })),
};
