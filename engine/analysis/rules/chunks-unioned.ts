import { DiagnosticRule, type FinishedCall } from "../core/rule";
import { textAt } from "../core/site";
import type { Value } from "../core/value";
import { isInferredFromChunk, itemsIn, UNION } from "../frame-marks";

export const chunksUnioned = new DiagnosticRule(
  {
    code: "chunks-unioned",
    title: "Chunks with inferred types are unioned",
    severity: "info",
    about:
      "Chunks go through `createDataFrame()` with no schema, and are then unioned. Spark infers each chunk's " +
      "types separately: integers with a missing value are `double` in one chunk and `bigint` in the next, and a " +
      "column that is empty in one has no type at all. The union then widens the types without a warning, or " +
      "raises.",
    example: `orders = spark.table("orders")
for chunk in pd.read_csv("new.csv", chunksize=1000):
    orders = orders.union(spark.createDataFrame(chunk))`,
    fix: "Pass a schema to `createDataFrame()`, or let Spark read the data.",
  },
  (finished) => {
    if (!unionedBy(finished).some(isInferredFromChunk)) return undefined;
    const message =
      "Spark infers each chunk's types separately. If they differ, the union widens them without a warning, or raises. Pass a schema to createDataFrame(), or let Spark read the data.";
    return { site: finished.call.nameSite, severity: "info", message };
  },
);

/** The frames that a call unions, directly or as `reduce(DataFrame.union, frames)`. */
function unionedBy({ name, call, receiver }: FinishedCall): readonly (Value | undefined)[] {
  if (UNION.test(name)) return [call.get(0, "other"), receiver];
  const combine = name === "reduce" ? call.get(0) : undefined;
  // A function of the user's is followed, and its own call of `union` is reported.
  const isUnion = combine?.kind === "model" && !("parameters" in combine) && /union/.test(textAt(call.site));
  return isUnion ? itemsIn(call.get(1)) : [];
}
