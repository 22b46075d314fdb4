import { commands, TabInputCustom, type WebviewPanel, window } from "vscode";
import type { ViewRequest } from "../../engine/protocol";

/** Whether the request comes from a user action. Just viewing a tab sends no such request. */
export function isUsersWork(request: ViewRequest): boolean {
  if (request.name === "window") return request.params.view.filters.length + request.params.view.sort.length > 0;
  return ["exportPath", "export", "steps", "clipboardText", "summary", "whatIf"].includes(request.name);
}

/**
 * Keeps a preview tab open, as editing a text file does. Otherwise the next click in the Explorer would end its work.
 */
export function keepTab({ viewColumn, viewType, visible }: WebviewPanel): void {
  const tab = window.tabGroups.all.find((group) => group.viewColumn === viewColumn)?.activeTab;
  if (!visible || !tab?.isPreview || !(tab.input instanceof TabInputCustom)) return;
  const options = { viewColumn, preview: false, preserveFocus: true };
  void commands.executeCommand("vscode.openWith", tab.input.uri, viewType, options);
}
