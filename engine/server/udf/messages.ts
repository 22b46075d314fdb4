/** The messages about UDFs between the inspector, the extension and the engine. */

import type { Range } from "vscode-languageserver";
import type { SparkTarget } from "../../frames/live/messages";
import type { FrameSource } from "../../protocol";
import type { UdfAnswer, UdfCall, UdfFunction, UdfKind } from "../../udf/types";

/** The frame that one call gives a UDF, as far as the code shows it. */
export interface UdfCallFrame {
  args?: string[];
  keys?: string[];
  /** Unless `whole`, the code gives the function only some of the file's rows. */
  file?: { path: string; whole: boolean; types: Record<string, string> };
  /** `line` is that of its assignment, from 1. */
  variable?: { name: string; line: number };
}

export interface ListedUdf extends Pick<UdfCall, "kind" | "returns" | "declared"> {
  name: string;
  /** From 1, in a notebook through all its cells. */
  line: number;
  /** The file or cell that defines it. */
  uri: string;
  range: Range;
  /** How Spark calls it, where the code shows that. `kind` is given only for a function that is no UDF by itself. */
  calledAs?: UdfKind;
  /** Those that have no default; undefined where it takes any number. */
  parameters?: string[];
  /** False for a function that the code never gives to Spark. */
  certain: boolean;
  calls: { code: string; frames: UdfCallFrame[] }[];
}

export interface UdfListing {
  udfs: ListedUdf[];
  /** The text that was read: in a notebook, its cells joined. */
  text: string;
  /** A notebook's Python cells, each with the line of `text` at which it starts, from 1. */
  cells: { uri: string; line: number }[] | null;
  conf: Record<string, string>;
}

/** From `{ uri }` to a `UdfListing`, or null where the document is not open. */
export const LIST_UDFS = "framelens/udf/list";

/** A trial is one UDF in one tab. It keeps its inputs and its last result open until it is ended. */
export interface TrialInputs {
  trial: number;
  inputs: FrameSource[];
  /** The file whose folder's settings and interpreter apply. */
  settingsPath: string | undefined;
}

export interface TrialRun extends TrialInputs {
  function: UdfFunction;
  call: UdfCall;
  conf: Record<string, string>;
  confirmed?: string;
  /** Takes the variables of a kernel or debugger anew. */
  renew: boolean;
  /** Given to run it on Spark. */
  target?: SparkTarget;
}

/** From `TrialInputs` to the names of each input's columns. */
export const OPEN_TRIAL = "framelens/udf/open";
/** From a `TrialRun` to a `UdfAnswer`. */
export const RUN_TRIAL = "framelens/udf/run";
/** From `{ trial }` to null. */
export const END_TRIAL = "framelens/udf/end";
/** A notification from the engine: `{ trial, text }`. */
export const TRIAL_PRINTED = "framelens/udf/printed";

/** A trial's last result, or one of its inputs. */
export type TrialSource = { kind: "trial"; trial: number; part: "result" | number };

/** A trial as its tab shows it. */
export interface TrialView {
  inputs: string[];
  /** How the input differs from what the code gives the function. */
  caveat: string | null;
  onSpark: boolean;
  file: string;
  /** In a notebook, the line at which each Python cell starts. */
  cellLines: number[] | null;
  /** Null while it runs. */
  answer: UdfAnswer | null;
}

export type TrialAction =
  | { action: "runHere" | "runOnSpark" | "confirm" | "change" | "debug" | "showOutput" }
  | { action: "showInput"; index: number }
  | { action: "goTo"; file: string; line: number };
