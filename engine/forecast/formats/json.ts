import type { JsonSchema } from "../../schema/frame-schema";
import { given, pythonCall, sparkPath } from "../code/python";
import { wholeText } from "../code/whole-text";
import { readJsonInPandas } from "../read/json-in-pandas";
import { readJsonInSpark } from "../read/json-in-spark";
import { rewritesText } from "../read/quirks";
import { withSettings } from "../read/settings";
import type { FormatModel } from "./model";
import { ONE_TASK_BYTES } from "./model";

/** Python for the file's records as one array. Outside strings, `}{` occurs only between two records. */
function asArray(schema: JsonSchema, bytes: string): string {
  const text = wholeText(schema, bytes, schema.encoding);
  const pattern = String.raw`r'("(?:\\.|[^"\\])*")|\}\s*\{'`;
  return schema.lines ? `"[" + re.sub(${pattern}, lambda match: match[1] or "},{", ${text}) + "]"` : text;
}

export const jsonModel: FormatModel<JsonSchema> = {
  types: "inferred",
  inSpark: (schema, reading) => withSettings(readJsonInSpark(schema, reading), reading.options),
  inPandas: readJsonInPandas,
  isOneTask: ({ bytes }) => bytes <= ONE_TASK_BYTES,
  sparkCall(schema, options) {
    const path = sparkPath(schema.path);
    if (!rewritesText(schema, "spark"))
      return pythonCall("spark.read.json", path, given({ multiLine: !schema.lines && "True", ...options }));
    const texts = `spark.sparkContext.binaryFiles(${path}).map(lambda file: ${asArray(schema, "file[1]")})`;
    return pythonCall("spark.read.json", texts, options);
  },
  pandasCall(path, schema, options) {
    if (!rewritesText(schema, "pandas"))
      return pythonCall("pd.read_json", path, given({ lines: schema.lines && "True", ...options }));
    const text = `io.StringIO(${asArray(schema, `pathlib.Path(${path}).read_bytes()`)})`;
    return pythonCall("pd.read_json", text, given({ ...options, encoding: undefined, compression: undefined }));
  },
};
