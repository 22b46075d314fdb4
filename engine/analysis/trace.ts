import type { Fix as FixData } from "../forecast/code/fix";
import type { Values } from "../forecast/facts/values";
import type { Report } from "../forecast/report";
import type { FrameSchema } from "../schema/frame-schema";
import type { SparkField } from "../schema/spark-type";
import type { Call } from "./core/context";
import type { Severity, SourceEdit, SourceFix } from "./core/problem";
import type { FrameView, Lineage, RowCount, TracedColumn } from "./core/shape";
import type { Site } from "./core/site";
import type { UserFunction } from "./core/value";
import type { Definition } from "./spark/api/udf";
import type { Expression, TypedExpression } from "./spark/expressions/expression";
import type { Attribute, Relation } from "./spark/plan/relation";

export interface Diagnostic {
  code: string;
  site: Site;
  severity: Severity;
  message: string;
  fixes?: SourceFix[];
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
export interface Reach {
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

/** A frame that a UDF is given. A key is undefined where it is computed, and no column as it stands. */
export interface UdfInput {
  frame: Relation;
  args?: readonly TypedExpression[];
  /** The arguments as they were written. */
  expressions?: readonly Expression[];
  keys?: (Attribute | undefined)[];
}

/** A function of the source that is made a UDF, or that Spark is told to run. */
export interface UdfTrace {
  function: UserFunction;
  site: Site;
  /** What `udf` or its kin made of it. */
  definition?: Definition;
  /** The method that takes it, where it is a plain function. */
  method?: "applyInPandas" | "mapInPandas" | "mapInArrow";
  /** The schema that the method is given. */
  returns?: readonly SparkField[];
  /** The call of the frame's method, and the UDF's own call where Python makes one. */
  calls?: { method?: Pick<Call, "site" | "nameSite">; udf?: Site };
  /** None where it is only defined; two for a pair of groups. */
  inputs: UdfInput[];
}

/** What a run saw in the source that it was asked about. Code that ran several times is there several times. */
export class Trace {
  readonly diagnostics: Diagnostic[] = [];
  readonly assignments: Assignment[] = [];
  readonly steps: TracedStep[] = [];
  readonly conversions: ConversionCall[] = [];
  readonly mentions: { site: Site; column: TracedColumn }[] = [];
  readonly reaches: Reach[] = [];
  /** The calls that read a real file. */
  readonly reads: { site: Site; path: string }[] = [];
  /** The columns and types that each of those calls gave, as text to compare. */
  readonly readSchemas: { site: Site; schema: string }[] = [];
  readonly udfs: UdfTrace[] = [];
  /** Faults of the analysis itself. Each cost one statement, whose results are unknown. */
  readonly faults: unknown[] = [];
}
