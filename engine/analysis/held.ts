import type { SparkField } from "../schema/spark-type";
import type { Analysis } from "./analyse";
import { type FrameView, newColumnId, UNKNOWN_ROWS } from "./core/shape";
import { type Site, textAt } from "./core/site";
import type { Value } from "./core/value";
import type { AnalysisHost } from "./host";
import { viewOf } from "./python/recorder";
import type { Run } from "./python/run";
import { sparkFrame } from "./spark";

/** The frames that a notebook's kernel holds, where the code alone gives no schema. */

export function isWhollyKnown(view: FrameView | undefined): boolean {
  return view?.shape.complete === true && view.shape.columns.every(({ type }) => type.kind !== "unknown");
}

/**
 * A kernel tells only what a variable holds now. That is also what it held after its assignment where the notebook has
 * just one, and the frame is Spark's, which cannot change in place.
 */
export function standingFrames(
  { assignments }: Analysis,
  frames: Record<string, { origin: string; columns: readonly unknown[] }>,
): NonNullable<AnalysisHost["held"]> {
  const places = (name: string): number =>
    new Set(assignments.filter(({ target }) => textAt(target) === name).map(({ target }) => target.start)).size;
  const standing = Object.entries(frames).filter(([name, { origin }]) => origin === "spark" && places(name) <= 1);
  return new Map(standing.map(([name, { columns }]) => [name, columns as SparkField[]]));
}

/** The kernel's frame in place of what the code gives a variable of the module, where it says more. */
export function heldInstead(name: string, value: Value, site: Site, run: Run): Value | undefined {
  const fields = run.host.held?.get(name);
  if (fields === undefined || site.source !== run.source) return undefined;
  const view = viewOf(value);
  if (value.kind !== "unknown" && (view?.kind !== "spark" || isWhollyKnown(view))) return undefined;
  const columns = fields.map((field) => ({ ...field, id: newColumnId(), madeAt: site }));
  return sparkFrame({ columns, complete: true, rows: view?.shape.rows ?? UNKNOWN_ROWS });
}
