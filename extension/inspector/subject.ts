import type { Disposable, Uri } from "vscode";
import type { FrameSource, OpenOptions, UdfTabAction } from "../../engine/protocol";
import type { RequestOptions } from "../engine";
import type { RecoveryAction } from "../faults";

export interface Watcher extends Disposable {
  /** Takes the source as it now stands for the one that is open. */
  remember(): Promise<void>;
  /** There is reason to think that it may have changed. */
  checkSoon(): void;
}

/** What an inspector shows. */
export interface Subject {
  /** Subjects with one key share a tab. */
  key: string;
  name: string;
  /** Where it lives, such as a notebook's name. */
  place?: string;
  /** The file whose folder's settings apply, or that workspace folder itself. */
  resource?: Uri;
  /** It has no file that an export could go beside, so a relative path starts in `resource`. */
  hasNoFile?: boolean;
  /** To open it runs the user's code, which is never done again unasked. */
  rerunsCode?: boolean;
  /** Called each time that the frame is opened. What it throws is shown in place of the frame. */
  source(options: OpenOptions, work: RequestOptions): FrameSource | Promise<FrameSource>;
  recoveryActions?(fault: string | undefined, details: unknown): RecoveryAction[];
  /** For the tab of a UDF. */
  act?(action: UdfTabAction): unknown;
  watch?(onChange: () => void): Watcher;
}
