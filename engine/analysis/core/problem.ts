import type { Site } from "./site";

export type Severity = "error" | "warning" | "info";

export interface SourceEdit {
  site: Site;
  text: string;
}

export interface SourceFix {
  title: string;
  edits: SourceEdit[];
}

/** What a rule reports at one place. */
export interface Problem {
  site: Site;
  /** `error` says that the call raises whenever it is reached, so never give it for a frame with unknown columns. */
  severity: Severity;
  message: string;
  /** Only those that are safe. One whose edits lie in another file is dropped. */
  fixes?: SourceFix[];
}
