import type { CsvSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";
import { matchesWhole } from "../../values/matching";
import { combine } from "../code/combine";
import type { Calls } from "../code/recipe";
import { pandasTextOptions, sparkTextOptions } from "../code/text-columns";
import { sparkAtLeast } from "../profile";
import { readCsvInPandas } from "../read/csv-in-pandas";
import { quotingOptions, readCsvInSpark, sparkCsvNames } from "../read/csv-in-spark";
import { PANDAS_MISSING } from "../read/patterns";
import type { ReadContext } from "../read/reading";
import { withBackend } from "../read/settings";
import { numbersReadAsText } from "../rules/numbers-read-as-text";
import { textReadAsMissing } from "../rules/text-read-as-missing";
import { pandasCsvCall, sparkCsvCall } from "./csv-calls";
import type { FormatModel } from "./model";
import { ONE_TASK_BYTES } from "./model";

function exactReadOptions(file: CsvSchema, reading: ReadContext): Record<"spark" | "pandas", Record<string, string>> {
  const [inSpark, inPandas] = [readCsvInSpark(file, reading), readCsvInPandas(file, reading)];
  const drafts = [...inSpark.drafts, ...inPandas.drafts];
  const fix = combine(drafts.flatMap((draft) => (draft.holds && draft.fix) || []));
  const keepsMarkers = inPandas.drafts.find(({ rule, holds }) => holds && rule === textReadAsMissing.doc)?.fix
    ?.readOptions;
  // Spark's `nullValue` applies to the whole file, so it is set only if no text column contains that value.
  const marker = keepsMarkers ? undefined : drafts.find(({ rule }) => rule === numbersReadAsText.doc)?.hits?.first();
  const nullValue = marker && matchesWhole(PANDAS_MISSING, marker) && !fix.readAsText?.length && pythonString(marker);
  return {
    spark: { ...quotingOptions(file), ...(nullValue && { nullValue }), ...sparkTextOptions(fix, inSpark.columns) },
    pandas: { ...keepsMarkers, ...pandasTextOptions(fix, inPandas.columns), dtype_backend: '"numpy_nullable"' },
  };
}

/**
 * A spreadsheet pads a table with rows that contain only delimiters, which Spark and pandas read and the grid may not
 * show.
 */
function withoutEmptyRows({ emptyRows }: CsvSchema): Calls {
  const { kept = 0, leftOut = 0 } = emptyRows ?? {};
  if (leftOut === 0) return [];
  return kept > 0 ? ["# This also reads the empty rows at the end, which are not shown."] : ['.dropna(how="all")'];
}

export const csvModel: FormatModel<CsvSchema> = {
  types: "text",
  inSpark: readCsvInSpark,
  inPandas: (schema, reading) => withBackend(readCsvInPandas(schema, reading), reading),
  isOneTask: ({ bytes }) => bytes <= ONE_TASK_BYTES,
  sparkNames: sparkCsvNames,
  sparkCall: sparkCsvCall,
  pandasCall: pandasCsvCall,
  sparkSettings({ dialect }, profile): Record<string, string> {
    // From 4.0 Spark takes only six charsets unless told otherwise.
    const isRare = !dialect.encoding.startsWith("utf-") && dialect.skipLines === 0;
    return isRare && sparkAtLeast(profile, "4.0") ? { "spark.sql.legacy.javaCharsets": "true" } : {};
  },
  sparkRowOptions: quotingOptions,
  afterRead: withoutEmptyRows,
  oneFile: (schema, name) => (schema.dialect.skipLines > 0 ? { ...schema, path: `${schema.path}/${name}` } : undefined),
  exactReadOptions,
};
