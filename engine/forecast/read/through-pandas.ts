import type { Fix } from "../code/fix";
import type { ConversionInput, PandasInput, SparkColumn } from "../conversion";
import { missingBecomesNan } from "../rules/missing-becomes-nan";
import { nanNullMerged } from "../rules/nan-null-merged";
import { toSpark } from "../to-spark/to-spark";
import type { ReadContext } from "./reading";

/** Whichever of NaN and null Spark gets, `toPandas()` gives NaN again. */
const UNDONE_IN_PANDAS = [missingBecomesNan.doc, nanNullMerged.doc];

/**
 * A file that Spark can get only from pandas. The changes that this causes can be avoided only by skipping Spark, with
 * the fix `direct`.
 */
export function throughPandas(input: PandasInput, reading: ReadContext, direct: Fix): ConversionInput<SparkColumn> {
  const sent = toSpark(input, undefined, reading.profile, reading.facts.exactRows());
  return {
    columns: sent.columns.map(({ spark, pandas, values }) => ({
      type: spark,
      values,
      ...(pandas.kind === "datetime" && pandas.zone === null && { naiveTimes: true }),
    })),
    drafts: [...input.drafts, ...sent.drafts]
      .filter(({ rule }) => !UNDONE_IN_PANDAS.includes(rule))
      .map((draft) => ({ ...draft, fix: draft.fix && direct })),
  };
}
