/** The messages about UDFs between the inspector, the extension and the engine. */

import type { Range } from "vscode-languageserver";
import type { FileSource, OpenOptions } from "../frames/frame";
import type { LiveSource, SparkTarget } from "../live/messages";
import type { InputRead, InputStep, UdfAnswer, UdfCall, UdfFunction, UdfKind } from "./types";

/** The frame that one call gives a UDF, as far as the code shows it. */
export interface UdfCallFrame extends Pick<UdfCall, "args" | "keys"> {
  /** From the file, or from the earliest frame that is known, to the call. */
  steps: InputStep[];
  file?: { path: string; read: InputRead; options: OpenOptions };
  /** The nearest variable. `line` is that of its assignment, from 1, and `after` counts the steps before it. */
  variable?: { name: string; line: number; after: number };
}

export interface ListedCall {
  code: string;
  /** From 1. */
  line: number;
  frames: UdfCallFrame[];
  isApplied: boolean;
  laterFilters: string[];
  /** The end offsets of the frame's method call and of the UDF call, if the script can be stopped there. */
  ends?: { method: number; udf?: number };
  /** Changes when the code before the call changes, or a file that the script reads. */
  stamp: string;
  /** Set if Spark rejects the call. */
  fix?: { title: string; edits: { uri: string; range: Range; text: string }[] };
}

export interface ListedUdf extends Pick<UdfCall, "kind" | "returns" | "declared"> {
  name: string;
  /** From 1. In a notebook, lines are counted across all cells. */
  line: number;
  /** The file or cell that defines it. */
  uri: string;
  range: Range;
  /** How Spark calls it, if the code shows that. `kind` is set only for an undecorated function. */
  calledAs?: UdfKind;
  /** The parameters without a default; undefined if it takes any number. */
  parameters?: string[];
  /** False for a function that the code never gives to Spark. */
  certain: boolean;
  calls: ListedCall[];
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

/** A UDF tab is one UDF in one tab. It keeps its inputs and its last result open until it is ended. */
export interface UdfInputsParams {
  udfTab: number;
  inputs: (FileSource | LiveSource | UdfTabSource)[];
  /** The file whose folder's settings and interpreter apply. */
  settingsPath: string | undefined;
}

export interface RunUdfParams extends UdfInputsParams {
  function: UdfFunction;
  call: UdfCall;
  conf: Record<string, string>;
  confirmed?: string;
  /** Fetches the variables of a kernel or debugger again. */
  renew: boolean;
  /** Reopens every input, which runs a script again. */
  reopen?: boolean;
  /** False leaves out the checks that call the function again. */
  recheck?: boolean;
  /** The script's command line. */
  scriptArguments?: string;
  /** If set, the UDF runs on Spark. */
  target?: SparkTarget;
}

/** From `UdfInputsParams` to the names of each input's columns. */
export const OPEN_UDF_INPUTS = "framelens/udf/open";
/** From a `RunUdfParams` to a `UdfAnswer`. */
export const RUN_UDF = "framelens/udf/run";
/** From `{ udfTab }` to null. */
export const CLOSE_UDF_TAB = "framelens/udf/end";
/** A notification from the engine: `{ udfTab, text }`. */
export const UDF_PRINTED = "framelens/udf/printed";

/** A UDF tab's last result, or one of its inputs. */
export type UdfTabSource = { kind: "udfTab"; udfTab: number; part: "result" | number };

/** The options that make a UDF tab call the function more often than Spark would. */
export interface UdfTabSwitches {
  recheck: boolean;
  runOnSave: boolean;
}

/** A line about the input, perhaps with a link. */
export interface UdfTabNote {
  text: string;
  /** The code has changed since the input, or the result, was made. */
  isOld?: boolean;
  link?: { title: string; detail?: string; action: UdfTabAction };
}

/** A UDF tab as its tab shows it. */
export interface UdfTabView {
  inputs: string[];
  notes: UdfTabNote[];
  switches: UdfTabSwitches;
  /** The title of a code change that fixes the failure. */
  fix?: string;
  onSpark: boolean;
  file: string;
  /** In a notebook, the line at which each Python cell starts. */
  cellLines: number[] | null;
  /** Null while it runs. */
  answer: UdfAnswer | null;
}

export type UdfTabAction =
  | { action: "runHere" | "runOnSpark" | "confirm" | "change" | "debug" | "showOutput" | "fix" }
  | { action: "runScript" | "takeSteps" | "setArguments" }
  | { action: "switch"; switches: Partial<UdfTabSwitches> }
  | { action: "showInput"; index: number }
  | { action: "goTo"; file: string; line: number };
