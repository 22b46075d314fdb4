import type { ExtensionContext, LogOutputChannel, Uri } from "vscode";
import type { Engine } from "./engine";
import type { Inspectors } from "./inspector/inspectors";
import type { Subject } from "./inspector/subject";

export interface Basics {
  context: ExtensionContext;
  engine: Engine;
  log: LogOutputChannel;
}

/** What each part of the extension is given as it is activated. */
export interface Framelens extends Basics {
  inspectors: Inspectors;
  /** Each lists the live frames available for a file or notebook, without running a job or prompting the user. */
  frameProviders: ((resource: Uri | undefined) => Promise<Subject[]>)[];
}
