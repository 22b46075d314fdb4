import { type ExtensionContext, window } from "vscode";
import { Engine } from "./engine";
import { activateInspector } from "./inspector/editor";
import type { ViewStatus } from "./inspector/session";
import { activateLanguage, LANGUAGE_OPTIONS } from "./language";

/** What the extension tells of itself, for its tests. It is no public API. */
export interface Status {
  engineProcessId(): number | undefined;
  views(): ViewStatus[];
}

let engine: Engine | undefined;

export function activate(context: ExtensionContext): Status {
  const log = window.createOutputChannel("Framelens", { log: true });
  context.subscriptions.push(log);
  engine = new Engine(context.asAbsolutePath("dist/engine.js"), log, LANGUAGE_OPTIONS);
  const views = activateInspector(context, engine, log);
  activateLanguage(context, engine);
  return { engineProcessId: () => engine?.processId, views };
}

export async function deactivate(): Promise<void> {
  await engine?.stop();
}
