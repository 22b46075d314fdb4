import { InputError } from "../errors";
import type { FileSchema, SparkSchema } from "../schema/frame-schema";
import type { Conversion, Input } from "./conversion";
import type { Facts } from "./facts/facts";
import { pandasInput, sparkInput } from "./read/read";
import type { ForecastRequest } from "./report";
import { toPandas } from "./to-pandas/to-pandas";
import { toSpark } from "./to-spark/to-spark";

/** Spark gives a file smaller than `spark.sql.files.openCostInBytes` to one task. */
const ONE_TASK_BYTES = 4 * 2 ** 20;

export function isOneTask(schema: FileSchema | SparkSchema): boolean {
  if (schema.origin === "spark") return schema.partitions === 1;
  if (schema.origin === "arrow") return false;
  if (schema.origin !== "parquet") return schema.bytes <= ONE_TASK_BYTES;
  const files = schema.groups?.flatMap((group) => group.files).length ?? 1;
  return files === 1 && (schema.bytes <= ONE_TASK_BYTES || schema.chunks?.length === 1);
}

/** The read, where the source is a file, and then the conversion. */
export function convert(request: ForecastRequest, facts: Facts): Conversion {
  const { schema, to, profile, target } = request;
  const reading = { facts, profile, options: {} };
  const rows = facts.exactRows();
  const after = (input: Input<unknown>, conversion: Conversion): Conversion => ({
    ...conversion,
    drafts: [...input.drafts, ...conversion.drafts],
  });
  if (to === "spark") {
    if (schema.origin === "spark")
      throw new InputError("The frame is in Spark already, so there is no createDataFrame() to forecast.");
    const input = pandasInput(schema, reading);
    return after(input, toSpark(input, target, profile, rows));
  }
  if (schema.origin === "pandas")
    throw new InputError("The frame is in pandas already, so there is no toPandas() to forecast.");
  const input = sparkInput(schema, reading);
  const oneBatch =
    rows !== null && (rows <= 1 || (isOneTask(schema) && (profile.batchRows <= 0 || rows <= profile.batchRows)));
  return after(input, toPandas(input.columns, profile, oneBatch));
}
