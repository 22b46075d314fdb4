import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { Uri, window, workspace } from "vscode";
import type { HostRequests } from "../../engine/protocol";
import type { Subject } from "./subject";

/** Where an export goes. A relative path starts beside the source, or else in the workspace. */
export async function exportPath(
  { resource, hasNoFile }: Subject,
  { path, browse }: HostRequests["exportPath"]["params"],
): Promise<string | null> {
  if (path.trim() === "" && !browse) throw new Error("Enter the path of a file or folder to write.");
  const own = resource?.scheme === "file" ? resource.fsPath : undefined;
  const start = own === undefined ? workspace.workspaceFolders?.[0]?.uri.fsPath : hasNoFile ? own : dirname(own);
  const absolute = resolve(start ?? homedir(), path.trim().replace(/^~(?=[\\/])/, homedir));
  if (!browse) return absolute;
  return (await window.showSaveDialog({ title: "Export To", defaultUri: Uri.file(absolute) }))?.fsPath ?? null;
}
