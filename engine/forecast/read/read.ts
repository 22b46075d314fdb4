import type { FileSchema, PandasSchema, SparkSchema } from "../../schema/frame-schema";
import type { ConversionInput, PandasInput, SparkColumn } from "../conversion";
import { Values } from "../facts/values";
import { modelOf } from "../formats/registry";
import { quirkFindings } from "./quirks";
import type { ReadContext } from "./reading";

/** A source as a Spark frame: itself, or what Spark reads from it. */
export function sparkInput(schema: FileSchema | SparkSchema, reading: ReadContext): ConversionInput<SparkColumn> {
  if (schema.origin !== "spark") {
    const input = modelOf(schema).inSpark(schema, reading);
    return { ...input, drafts: [...quirkFindings(schema, "spark", reading), ...input.drafts] };
  }
  const columns = schema.columns.map(({ type, nullable }, index) => {
    const values = Values.ofColumn(reading.facts, schema, index);
    return { type, values: nullable ? values : values.withoutMissing() };
  });
  return { columns, drafts: [] };
}

/** A source as a pandas frame: itself, or what pandas reads from it. */
export function pandasInput(schema: FileSchema | PandasSchema, reading: ReadContext): PandasInput {
  if (schema.origin !== "pandas") {
    const input = modelOf(schema).inPandas(schema, reading);
    return { ...input, drafts: [...quirkFindings(schema, "pandas", reading), ...input.drafts] };
  }
  const columns = schema.columns.map(({ type, bytes }, index) => ({
    type,
    measured: bytes === undefined ? undefined : { type, bytes },
    values: Values.ofColumn(reading.facts, schema, index),
  }));
  return { columns, drafts: [], index: schema.index };
}
