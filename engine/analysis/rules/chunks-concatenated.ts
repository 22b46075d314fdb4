import { DiagnosticRule } from "../core/rule";
import { isChunk, itemsIn } from "../frame-marks";

export const chunksConcatenated = new DiagnosticRule(
  {
    code: "chunks-concatenated",
    title: "Chunks are fetched one by one and then concatenated",
    severity: "info",
    about:
      "Data is fetched in chunks, from `randomSplit`, a filter in a loop, `toLocalIterator()` or `chunksize`, " +
      "and the chunks go to `pd.concat` unchanged. All of them are in memory at once, and so is the copy.",
    example: `parts = spark.table("orders").randomSplit([0.5, 0.5])
orders = pd.concat([part.toPandas() for part in parts])`,
    fix: "Aggregate or write out each chunk as it arrives. If you need all the rows, fetch the whole frame at once.",
  },
  ({ name, call }) => {
    if (name !== "concat" || !itemsIn(call.get(0, "objs")).some(isChunk)) return undefined;
    const message =
      "concat() keeps every chunk in memory and then copies them, which needs more memory than one read. Aggregate or write out each chunk as it arrives, or fetch the whole frame at once.";
    return { site: call.nameSite, severity: "info", message };
  },
);
