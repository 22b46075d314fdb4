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
import { missingBecomesNan } from "../rules/missing-becomes-nan";
import { nanNullMerged } from "../rules/nan-null-merged";
import { toSpark } from "../to-spark/to-spark";
import type { FormatModel } from "./model";

/** Whichever of NaN and null Spark gets, `toPandas()` gives NaN again. */
const UNDONE_IN_PANDAS = [missingBecomesNan.doc, nanNullMerged.doc];

/**
 * Spark 3.5 takes no Arrow table, so the rows go through pandas. The changes that causes can be avoided only by
 * skipping Spark.
 */
function throughPandas(schema: ArrowSchema, reading: ReadContext): ConversionInput<SparkColumn> {
  const input = readArrowInPandas(schema, reading);
  const sent = toSpark(input, undefined, reading.profile, reading.facts.exactRows());
  return {
    columns: sent.columns.map(({ spark, pandas, values }) => ({
      type: spark,
      values,
      ...(pandas.kind === "datetime" && pandas.zone === null && { naiveTimes: true }),
    })),
    drafts: [...input.drafts, ...sent.drafts]
      .filter(({ rule }) => !UNDONE_IN_PANDAS.includes(rule))
      .map((draft) => ({ ...draft, fix: draft.fix && READ_DIRECTLY })),
  };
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
  inSpark: (schema, reading) => (reading.profile.spark === "3.5" ? throughPandas : readArrowInSpark)(schema, reading),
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
