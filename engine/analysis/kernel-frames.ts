import type { SparkField } from "../schema/spark-type";
import type { AnalysisHost } from "./core/host";
import { type FrameView, newColumnId, UNKNOWN_ROWS } from "./core/shape";
import { type Site, textAt } from "./core/site";
import type { Trace } from "./core/trace";
import type { Value } from "./core/value";
import { viewOf } from "./python/recorder";
import type { Run } from "./python/run";
import { sparkFrame } from "./spark";

/** The frames that a notebook's kernel holds, where the code alone gives no schema. */

export function isFullyKnown(view: FrameView | undefined): boolean {
  return view?.shape.complete === true && view.shape.columns.every(({ type }) => type.kind !== "unknown");
}

/**
 * A kernel gives only a variable's current value. That is also its value after its assignment if the notebook assigns
 * it once and it is a Spark frame, which cannot change in place.
 */
export function usableKernelFrames(
  { assignments }: Pick<Trace, "assignments">,
  frames: Record<string, { origin: string; columns: readonly unknown[] }>,
): NonNullable<AnalysisHost["kernelFrames"]> {
  const places = (name: string): number =>
    new Set(assignments.filter(({ target }) => textAt(target) === name).map(({ target }) => target.start)).size;
  const usable = Object.entries(frames).filter(([name, { origin }]) => origin === "spark" && places(name) <= 1);
  return new Map(usable.map(([name, { columns }]) => [name, columns as SparkField[]]));
}

/** The kernel's frame in place of what the code gives a variable of the module, where it says more. */
export function kernelFrameFor(name: string, value: Value, site: Site, run: Run): Value | undefined {
  const fields = run.host.kernelFrames?.get(name);
  if (fields === undefined || site.source !== run.source) return undefined;
  const view = viewOf(value);
  if (value.kind !== "unknown" && (view?.kind !== "spark" || isFullyKnown(view))) return undefined;
  const columns = fields.map((field) => ({ ...field, id: newColumnId(), madeAt: site }));
  return sparkFrame({ columns, complete: true, rows: view?.shape.rows ?? UNKNOWN_ROWS });
}
