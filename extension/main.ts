import { type ExtensionContext, window } from "vscode";
import { Engine } from "./engine";
import type { Framelens } from "./framelens";
import { activateInspector } from "./inspector/editor";
import { Inspectors } from "./inspector/inspectors";
import type { ViewStatus } from "./inspector/session";
import { activateLanguage, LANGUAGE_OPTIONS } from "./language";
import { activateLive } from "./live";
import { followSettings } from "./settings";
import { activateUdfs } from "./udf";
import { activateWalkthrough } from "./walkthrough";

/** The extension's state, for its tests. It is not a public API. */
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
  followSettings(framelens);
  activateInspector(framelens);
  activateWalkthrough(context);
  activateLanguage(context, engine);
  activateLive(framelens);
  activateUdfs(framelens);
  return { engineProcessId: () => engine?.processId, views: () => inspectors.statuses() };
}

export async function deactivate(): Promise<void> {
  await engine?.stop();
}
