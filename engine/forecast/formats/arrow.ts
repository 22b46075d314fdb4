import type { ArrowSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";
import { READ_DIRECTLY } from "../code/fix";
import { eachFile, memberPath } from "../code/many-files";
import { pythonCall } from "../code/python";
import type { ConversionInput, SparkColumn } from "../conversion";
import { readArrowInPandas, readsAsTable } from "../read/arrow-in-pandas";
import { readArrowInSpark } from "../read/arrow-in-spark";
import type { ReadContext } from "../read/reading";
import { withBackend } from "../read/settings";
import { throughPandas } from "../read/through-pandas";
import type { FormatModel } from "./model";

/** Spark 3.5 takes no Arrow table. */
function inSpark(schema: ArrowSchema, reading: ReadContext): ConversionInput<SparkColumn> {
  if (reading.profile.spark !== "3.5") return readArrowInSpark(schema, reading);
  return throughPandas(readArrowInPandas(schema, reading), reading, READ_DIRECTLY);
}

function arrowTable({ stream, variable }: Pick<ArrowSchema, "stream" | "variable">, path: string): string {
  return variable ?? `pa.ipc.open_${stream ? "stream" : "file"}(${path}).read_all()`;
}

export function wholeTable(schema: Pick<ArrowSchema, "path" | "stream" | "variable" | "joined">): string {
  const { path, joined } = schema;
  if (joined === undefined) return arrowTable(schema, pythonString(path));
  const keyed = joined.keys.map(
    (key, place) => `.append_column(${pythonString(key)}, pa.repeat(keys[${place}], len(table)))`,
  );
  const tables = `table${keyed.join("")} ${eachFile(joined)} for table in [${arrowTable(schema, memberPath(path))}]`;
  return `pa.concat_tables([${tables}], promote_options="permissive")`;
}

export const arrowModel: FormatModel<ArrowSchema> = {
  types: "declared",
  inSpark,
  inPandas: (schema, reading) => withBackend(readArrowInPandas(schema, reading), reading),
  isOneTask: () => false,
  sparkReadsIt: ({ spark }) => spark !== "3.5",
  sparkCall: (schema, _options, { spark }) =>
    `spark.createDataFrame(${wholeTable(schema)}${spark === "3.5" ? ".to_pandas()" : ""})`,
  pandasCall: (path, schema, options) =>
    readsAsTable(schema)
      ? `${arrowTable(schema, path)}.to_pandas(${options.dtype_backend ? "types_mapper=pd.ArrowDtype" : ""})`
      : pythonCall("pd.read_feather", path, options),
  oneFile: ({ joined, ...schema }, name) => ({
    ...schema,
    joined: joined && { ...joined, files: joined.files.filter(([each]) => each === name) },
  }),
};
