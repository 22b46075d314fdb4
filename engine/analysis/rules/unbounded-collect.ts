import type { Call } from "../core/context";
import { DiagnosticRule } from "../core/rule";
import type { RowCount } from "../core/shape";
import { textAt } from "../core/site";
import type { Value } from "../core/value";
import { isPiece, isReduced } from "../frame-marks";

export const unboundedCollect = new DiagnosticRule({
  code: "unbounded-collect",
  title: "A frame of unknown size is collected to the driver",
  severity: "info",
  about:
    "`toPandas()`, `to_pandas()`, `collect()` or `toArrow()` loads a frame of unknown size into the driver's " +
    "memory, and nothing before it groups, samples or limits the rows. It works on test data and fails on a " +
    "large table. A frame of known size is checked against your limits instead: see " +
    "[over-row-limit](findings.md#over-row-limit).",
  example: `orders = spark.table("orders").toPandas()`,
  fix: "Aggregate or `limit` in Spark first. If you know that the frame is small, silence the code.",
});

export function checkUnboundedCollect(call: Call, frame: Value, rows: RowCount): void {
  const { nameSite: site } = call;
  // Code that takes the first row at once knows that there is only one.
  const single = site.source.text.startsWith("[0]", call.site.end);
  if (rows.kind !== "unknown" || isReduced(frame) || isPiece(frame) || single) return;
  const message = `${textAt(site)}() loads every row into the driver's memory, and nothing here limits the number of rows. Aggregate, sample or limit first, unless you know that the frame is small.`;
  unboundedCollect.report(call.context, { site, severity: "info", message });
}
