import { formatPandasType } from "../schema/pandas-type";
import { knownSparkType } from "../schema/spark-type";
import type { Analysis } from "./analyse";
import type { FrameView } from "./core/shape";
import { type Site, textAt } from "./core/site";
import type { Assignment } from "./core/trace";

/** A frame that the source assigns to a name. A `type` of null is unknown. */
export interface NamedFrame {
  statement: Site;
  name: string;
  kind: FrameView["kind"];
  complete: boolean;
  columns: { name: string; type: string | null }[];
  /** The frame as it was the last time that the statement ran. */
  view: FrameView;
}

function columnsOf(view: FrameView): NamedFrame["columns"] {
  return view.kind === "spark"
    ? view.shape.columns.map(({ name, type }) => ({ name, type: knownSparkType(type) }))
    : view.shape.columns.map(({ name, type }) => ({ name, type: formatPandasType(type) }));
}

/** What a loop leaves in its last round, and of a function, what holds in every call. */
function namedFrame(runs: readonly Assignment[]): NamedFrame | undefined {
  const last = runs.findLast(({ view }) => view !== undefined);
  if (last?.view === undefined) return undefined;
  let columns = columnsOf(last.view);
  let complete = last.view.shape.complete;
  for (const { view } of runs) {
    if (view === last.view) continue;
    const others = view?.kind === last.view.kind ? columnsOf(view) : [];
    const aligned =
      others.length === columns.length && others.every(({ name }, index) => name === columns[index]?.name);
    const byName = new Map(others.map((column) => [column.name, column]));
    complete &&= aligned && view?.shape.complete === true;
    columns = columns.flatMap(({ name, type }, index) => {
      const other = aligned ? others[index] : byName.get(name);
      return other ? [{ name, type: other.type === type ? type : null }] : [];
    });
  }
  return {
    statement: last.statement,
    name: textAt(last.target),
    kind: last.view.kind,
    complete,
    columns,
    view: last.view,
  };
}

/** One for each assignment of a frame to a name, in the order of the text. */
export function namedFrames({ assignments }: Analysis): NamedFrame[] {
  const byTarget = new Map<number, Assignment[]>();
  for (const assignment of assignments) {
    const runs = byTarget.get(assignment.target.start);
    if (runs?.at(-1)?.scope === assignment.scope) runs.pop();
    if (runs) runs.push(assignment);
    else byTarget.set(assignment.target.start, [assignment]);
  }
  return [...byTarget].sort(([a], [b]) => a - b).flatMap(([, runs]) => namedFrame(runs) ?? []);
}
