import type { Call, Context } from "../../core/context";
import type { Site } from "../../core/site";
import { UserFunction, type Value } from "../../core/value";
import { runOf } from "../../python/run";
import type { UdfTrace } from "../../trace";

/** Notes that a function of the source is made a UDF, or is run by Spark. */
export function noteUdf(
  context: Context,
  target: Value | undefined,
  site: Site,
  use: Omit<UdfTrace, "function" | "site">,
): void {
  const run = runOf({ context });
  if (target instanceof UserFunction && run.traces(target.site) && run.traces(site)) {
    run.trace.udfs.push({ ...use, function: target, site });
  }
}

/** For the methods that take a plain function and the schema of its result. */
export function noteFrameUdf(call: Call, use: Omit<UdfTrace, "function" | "site">): void {
  noteUdf(call.context, call.get(0, "func"), call.nameSite, { ...use, calls: { method: call } });
}
