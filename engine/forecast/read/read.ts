import type { ArrowSchema, FileSchema, PandasSchema, SparkSchema } from "../../schema/frame-schema";
import { READ_DIRECTLY } from "../code/fix";
import type { Input, PandasInput, SparkColumn } from "../conversion";
import { Values } from "../facts/values";
import { missingBecomesNan } from "../rules/missing-becomes-nan";
import { nanNullMerged } from "../rules/nan-null-merged";
import { toSpark } from "../to-spark/to-spark";
import { readArrowInPandas } from "./arrow-in-pandas";
import { readArrowInSpark } from "./arrow-in-spark";
import { readCsvInPandas } from "./csv-in-pandas";
import { readCsvInSpark } from "./csv-in-spark";
import { readJsonInPandas } from "./json-in-pandas";
import { readJsonInSpark } from "./json-in-spark";
import { readParquetInSpark } from "./parquet-in-spark";
import type { Reading } from "./reading";
import { withBackend, withSettings } from "./settings";

/** Whichever of NaN and null Spark gets, `toPandas()` gives NaN again. */
const UNDONE_IN_PANDAS = [missingBecomesNan.doc, nanNullMerged.doc];

/** Spark 3.5 takes no Arrow table, so the rows go through pandas. What happens on that way has no cure but to skip Spark. */
function throughPandas(schema: ArrowSchema, reading: Reading): Input<SparkColumn> {
  const input = readArrowInPandas(schema, reading);
  const sent = toSpark(input, undefined, reading.profile, reading.facts.exactRows());
  return {
    columns: sent.columns.map(({ spark, pandas, values }) => ({
      type: spark,
      values,
      ...(pandas.kind === "datetime" && pandas.zone === null && { wallTimes: true }),
    })),
    drafts: [...input.drafts, ...sent.drafts]
      .filter(({ rule }) => !UNDONE_IN_PANDAS.includes(rule))
      .map((draft) => ({ ...draft, fix: draft.fix && READ_DIRECTLY })),
  };
}

/** A source as a Spark frame: itself, or what Spark reads from it. */
export function sparkInput(schema: FileSchema | SparkSchema, reading: Reading): Input<SparkColumn> {
  switch (schema.origin) {
    case "spark":
      return {
        drafts: [],
        columns: schema.columns.map(({ type, nullable }, index) => {
          const values = Values.ofColumn(reading.facts, schema, index);
          return { type, values: nullable ? values : values.withoutMissing() };
        }),
      };
    case "parquet":
      return withSettings(readParquetInSpark(schema, reading), reading.options);
    case "arrow":
      return reading.profile.spark === "3.5" ? throughPandas(schema, reading) : readArrowInSpark(schema, reading);
    case "csv":
      return readCsvInSpark(schema, reading);
    case "json":
      return withSettings(readJsonInSpark(schema, reading), reading.options);
  }
}

/** A source as a pandas frame: itself, or what pandas reads from it. */
export function pandasInput(schema: FileSchema | PandasSchema, reading: Reading): PandasInput {
  switch (schema.origin) {
    case "pandas": {
      const columns = schema.columns.map(({ type, bytes }, index) => ({
        type,
        measured: bytes === undefined ? undefined : { type, bytes },
        values: Values.ofColumn(reading.facts, schema, index),
      }));
      return { columns, drafts: [], index: schema.index };
    }
    case "parquet":
    case "arrow":
      return withBackend(readArrowInPandas(schema, reading), reading);
    case "csv":
      return withBackend(readCsvInPandas(schema, reading), reading);
    case "json":
      return readJsonInPandas(schema, reading);
  }
}
