import { commands, TabInputCustom, type WebviewPanel, window } from "vscode";
import type { ViewRequest } from "../../engine/protocol";

/** Whether only the user's own action leads to such a request. A tab that is just looked at makes none. */
export function isUsersWork(request: ViewRequest): boolean {
  if (request.name === "window") return request.params.view.filters.length + request.params.view.sort.length > 0;
  return ["exportPath", "export", "steps", "clipboardText", "summary", "whatIf"].includes(request.name);
}

/** The next click in the Explorer would replace a preview tab, and end its work. An edit keeps a text file's alike. */
export function keepTab({ viewColumn, viewType, visible }: WebviewPanel): void {
  const tab = window.tabGroups.all.find((group) => group.viewColumn === viewColumn)?.activeTab;
  if (!visible || !tab?.isPreview || !(tab.input instanceof TabInputCustom)) return;
  const options = { viewColumn, preview: false, preserveFocus: true };
  void commands.executeCommand("vscode.openWith", tab.input.uri, viewType, options);
}
