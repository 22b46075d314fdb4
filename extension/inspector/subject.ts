import type { Disposable, Uri } from "vscode";
import type { FrameSource, OpenOptions, UdfTabAction } from "../../engine/protocol";
import type { RequestOptions } from "../engine";
import type { RecoveryAction } from "../faults";

export interface Watcher extends Disposable {
  /** Records the source's current state, to compare with later. */
  remember(): Promise<void>;
  /** Checks for changes after a short delay. */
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
  /** Opening it runs the user's code, so it is reopened only when the user asks. */
  rerunsCode?: boolean;
  /** Called each time that the frame is opened. What it throws is shown in place of the frame. */
  source(options: OpenOptions, work: RequestOptions): FrameSource | Promise<FrameSource>;
  recoveryActions?(fault: string | undefined, details: unknown): RecoveryAction[];
  /** For the tab of a UDF. */
  act?(action: UdfTabAction): unknown;
  watch?(onChange: () => void): Watcher;
}
