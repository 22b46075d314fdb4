import type { Site } from "./site";

export type Severity = "error" | "warning" | "info";

/** The analysis' own codes. Each has a section in docs/code.md. */
export const CODES = [
  "unknown-column",
  "ambiguous-column",
  "union-width-mismatch",
  "union-order-mismatch",
  "udf-result-mismatch",
  "hinted-udf-in-apply",
  "unbounded-collect",
  "session-zone-unset",
  "read-through-pandas",
  "chunks-concatenated",
  "chunks-unioned",
] as const;
export type Code = (typeof CODES)[number];

export interface SourceEdit {
  site: Site;
  text: string;
}

export interface SourceFix {
  title: string;
  edits: SourceEdit[];
}

export interface Problem {
  code: Code;
  site: Site;
  /**
   * `error` says that the call raises whenever it is reached with these values, so never give it for a frame that is
   * not complete. The interpreter drops an error that a `try` around it would catch, moves a problem in another file
   * to the call in this one, and removes repeats.
   */
  severity: Severity;
  message: string;
  /** Only those that are safe. One whose edits lie in another file is dropped. */
  fixes?: SourceFix[];
}
