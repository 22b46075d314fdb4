import { InputError } from "../errors";
import type { FileSchema, SparkSchema } from "../schema/frame-schema";
import type { Conversion, ConversionInput, InputColumnOf } from "./conversion";
import type { Facts } from "./facts/facts";
import { allOf } from "./facts/truth";
import { modelOf } from "./formats/registry";
import { pandasInput, sparkInput } from "./read/read";
import type { ForecastRequest } from "./report";
import { effectOf, type FindingDraft } from "./rule";
import { quotesGarbled } from "./rules/quotes-garbled";
import { toPandas } from "./to-pandas/to-pandas";
import { toSpark } from "./to-spark/to-spark";

export function isOneTask(schema: FileSchema | SparkSchema): boolean {
  return schema.origin === "spark" ? schema.partitions === 1 : modelOf(schema).isOneTask(schema);
}

/**
 * The reader sees every row, so its types and errors apply to any subset. A changed value may be outside the subset.
 */
function amongSubset<Read extends ConversionInput<InputColumnOf<unknown>>>(input: Read, facts: Facts): Read {
  if (!facts.ofSource) return input;
  const drafts = input.drafts.flatMap((draft): FindingDraft | never[] => {
    if (effectOf(draft) !== "values") return draft;
    if (!draft.hits) return { ...draft, holds: undefined, rows: null };
    const hits = draft.hits.among(facts);
    return hits.any() === false ? [] : { ...draft, hits, holds: allOf(draft.holds, hits.any()) };
  });
  const columns = input.columns.map((column) => ({ ...column, values: column.values.among(facts) }));
  return { ...input, columns, drafts };
}

/** The read, where the source is a file, and then the conversion. */
export function convert(request: ForecastRequest, facts: Facts): Conversion {
  const { schema, to, profile, target, recipe } = request;
  const reading = {
    facts: facts.ofSource ?? facts,
    profile,
    options: { has: (keyword: string) => request.noIndex === true && keyword === "index_col" },
  };
  const rows = facts.exactRows();
  const after = (input: ConversionInput<InputColumnOf<unknown>>, conversion: Conversion): Conversion => ({
    ...conversion,
    drafts: [...input.drafts, ...conversion.drafts],
    unknownValues: input.columns.flatMap(({ unknownValues, values }) => (unknownValues ? values.source : [])),
  });
  if (to === "spark") {
    if (schema.origin === "spark")
      throw new InputError("The frame is in Spark already, so there is no createDataFrame() to forecast.");
    const input = amongSubset(pandasInput(schema, reading), facts);
    return { ...after(input, toSpark(input, target, profile, rows)), shifted: input.shifted };
  }
  if (schema.origin === "pandas")
    throw new InputError("The frame is in pandas already, so there is no toPandas() to forecast.");
  const whole = sparkInput(schema, reading);
  const input = amongSubset(whole, facts);
  const oneTask =
    recipe && "path" in recipe.source
      ? isOneTask(recipe.source) && !recipe.steps.some(({ kind }) => kind === "repartition")
      : isOneTask(schema);
  const oneBatch = rows !== null && (rows <= 1 || (oneTask && (profile.batchRows <= 0 || rows <= profile.batchRows)));
  const garblesQuotes = whole.drafts.some(({ rule }) => rule === quotesGarbled.doc);
  return { ...after(input, toPandas(input.columns, profile, oneBatch)), garblesQuotes };
}
