import { type ExtensionContext, window } from "vscode";
import { Engine } from "./engine";
import type { Framelens } from "./framelens";
import { activateInspector } from "./inspector/editor";
import { Inspectors } from "./inspector/inspectors";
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
  const basics = { context, engine, log };
  const inspectors = new Inspectors(basics);
  const framelens: Framelens = { ...basics, inspectors, frameProviders: [] };
  activateInspector(framelens);
  activateLanguage(context, engine);
  return { engineProcessId: () => engine?.processId, views: () => inspectors.statuses() };
}

export async function deactivate(): Promise<void> {
  await engine?.stop();
}
