import { FrameModel, type FrameView } from "../core/shape";
import type { Site } from "../core/site";
import type { ColumnScope, TracedStep } from "../core/trace";
import { Model, type Value } from "../core/value";
import type { Run } from "./run";
import { OptionalFrame, present } from "./scope";

export function viewOf(value: Value | undefined): FrameView | undefined {
  if (value instanceof FrameModel) return value.view();
  return value instanceof OptionalFrame ? value.frame.view() : undefined;
}

/** Notes which frame each name and call stood for, and what it was made from. */
export class Recorder {
  /** The frame behind something that is not one, such as grouped data or a bound method. */
  private readonly backing = new Map<Model, FrameView>();
  /** How the statement that last bound or changed a frame came to it. */
  private readonly origins = new Map<Model, TracedStep["from"]>();
  /** The first frame that the current statement met. */
  first: FrameView | undefined;

  constructor(private readonly run: Run) {}

  behind(value: Value | undefined): FrameView | undefined {
    return viewOf(value) ?? (value instanceof Model ? this.backing.get(value) : undefined);
  }

  /** A name or attribute was read. */
  read(site: Site, value: Value): void {
    if (!(value instanceof Model)) return;
    const view = viewOf(value);
    if (view === undefined) return;
    this.first ??= view;
    if (this.run.traces(site))
      this.run.trace.steps.push({ site, view, from: this.origins.get(present(value) as Model) });
  }

  /** A call, subscript or attribute gave `result` from the frame `from`. */
  made(site: Site, result: Value, from: FrameView | undefined): void {
    if (!(result instanceof Model)) return;
    const view = viewOf(result);
    this.first ??= view;
    if (view === undefined && from) this.backing.set(result, from);
    if (view && this.run.traces(site))
      this.run.trace.steps.push({ site, view, from: from && { view: from, by: site } });
  }

  /** A frame that was `before` may have been changed in place. */
  changed(site: Site, frame: Value, before: FrameView | undefined): void {
    const view = before && viewOf(frame);
    if (view === undefined || before === undefined || view.shape === before.shape) return;
    const from = { view: before, by: site };
    this.origins.set(frame as Model, from);
    if (this.run.traces(site)) this.run.trace.steps.push({ site, view, from, inPlace: true });
  }

  bound(statement: Site, target: Site, value: Value): void {
    if (this.run.host.diagnosticsOnly) return;
    const view = viewOf(value);
    if (view && value instanceof Model && !this.origins.has(value)) {
      const { first } = this;
      this.origins.set(value, first && first.shape !== view.shape ? { view: first, by: statement } : undefined);
    }
    if (!this.run.traces(target)) return;
    this.run.trace.assignments.push({ statement, target, scope: this.run.scope, view });
    if (view) this.read(target, value);
  }

  noteColumnScope(site: Site, as: ColumnScope["as"], views: FrameView[]): void {
    if (views.length > 0 && this.run.traces(site)) this.run.trace.columnScopes.push({ site, as, views });
  }
}
