import { Uri, workspace } from "vscode";
import type { ConfigurationMiddleware } from "vscode-languageclient/node";
import { SELECTED_PYTHON } from "../engine/protocol";
import type { Framelens } from "./framelens";
import { onDidChangeInterpreter, selectedInterpreter } from "./interpreter";

type Section = { python?: { path?: unknown } } | null;

/** Adds the Python extension's interpreter to the settings that the engine asks for, unless they name one. */
export const withSelectedPython: NonNullable<ConfigurationMiddleware["configuration"]> = async (
  params,
  token,
  next,
) => {
  const sections = await next(params, token);
  if (!Array.isArray(sections)) return sections;
  return Promise.all(
    sections.map(async (section: Section, place) => {
      if (!section || section.python?.path) return section;
      const scope = params.items[place]?.scopeUri;
      return { ...section, [SELECTED_PYTHON]: await selectedInterpreter(scope ? Uri.parse(scope) : undefined) };
    }),
  );
};

/** Tells the engine and the inspectors of whatever may change the profile. */
export function followSettings({ context, engine, inspectors }: Framelens): void {
  const interpreterChanged = async (): Promise<void> => {
    if (engine.processId === undefined) return;
    await (await engine.start()).sendNotification("workspace/didChangeConfiguration", { settings: null });
    inspectors.settingsChanged();
  };
  context.subscriptions.push(
    // If the engine crashes meanwhile, its replacement reads all settings again.
    onDidChangeInterpreter(() => void interpreterChanged().catch(() => {})),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("framelens")) inspectors.settingsChanged();
    }),
  );
}
