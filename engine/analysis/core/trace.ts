import type { Fix as FixData } from "../../forecast/code/fix";
import type { Values } from "../../forecast/facts/values";
import type { Report } from "../../forecast/report";
import type { FrameSchema } from "../../schema/frame-schema";
import type { Problem, SourceEdit } from "./problem";
import type { FrameView, Lineage, RowCount, TracedColumn } from "./shape";
import type { Site } from "./site";

export interface Diagnostic extends Problem {
  code: string;
  /** For a finding: the columns or fields that it is about. */
  about?: string[];
  /** A finding's fix, which is written only when an editor asks for it. */
  fixable?: { title: string; fixes: readonly FixData[]; write: FixWriter };
}

/** Writes fixes into one call. `done` are those that the edits carry out. Undefined where the call cannot take them. */
export type FixWriter = (
  fixes: readonly FixData[],
  seen: Pick<Trace, "conversions" | "readSchemas">,
) => { edits: SourceEdit[]; done: readonly FixData[] } | undefined;

/** A frame as it stood at a name or after a call. */
export interface TracedStep {
  site: Site;
  view: FrameView;
  /** The frame that it was made from, and the code that did so. */
  from?: { view: FrameView; by: Site };
  /** Whether it was changed here, and not read. */
  inPlace?: boolean;
}

/** A call that moves a frame between Spark and the driver. */
export interface ConversionCall {
  /** The method's name. */
  site: Site;
  call: Site;
  into: "pandas" | "spark" | "rows" | "arrow";
  rows: RowCount;
  /** Whether every column is listed. */
  complete: boolean;
  /** Where `rows` is a bound, the forecast for a frame that reaches it. */
  report: Report;
  /** The frame that is converted, and where its columns come from. */
  schema: FrameSchema;
  columns: readonly { lineage?: Lineage }[];
  valuesAt(place: number): Values;
  write: FixWriter;
}

/** A stretch of code in which the columns of these frames may be named. */
export interface ColumnScope {
  site: Site;
  as: "text" | "attribute";
  views: FrameView[];
}

export interface Assignment {
  statement: Site;
  target: Site;
  /** The call of a function, or the module, in which it ran. */
  scope: object;
  /** Undefined where this time the value was no frame. */
  view: FrameView | undefined;
}

/** What a run saw in the source that it was asked about. Code that ran several times is there several times. */
export class Trace {
  readonly diagnostics: Diagnostic[] = [];
  readonly assignments: Assignment[] = [];
  readonly steps: TracedStep[] = [];
  readonly conversions: ConversionCall[] = [];
  readonly mentions: { site: Site; column: TracedColumn }[] = [];
  readonly columnScopes: ColumnScope[] = [];
  /** The calls that read a real file. */
  readonly reads: { site: Site; path: string }[] = [];
  /** The columns and types that each of those calls gave, as text to compare. */
  readonly readSchemas: { site: Site; schema: string }[] = [];
  /** What a library's model records for later, in classes of its own, such as the uses of UDFs. */
  readonly notes: { site: Site }[] = [];
  /** Bugs in the analysis itself. Each made the results of one statement unknown. */
  readonly faults: unknown[] = [];
}
