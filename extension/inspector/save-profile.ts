import { ConfigurationTarget, type Uri, workspace } from "vscode";
import { PROFILE_SETTINGS, type Profile } from "../../engine/protocol";

/** Writes choices where they will apply to this file: its folder's settings, the workspace's, or the user's. */
export async function saveProfile(file: Uri | undefined, choices: Partial<Profile>): Promise<void> {
  const folder = (file && workspace.getWorkspaceFolder(file)) ?? workspace.workspaceFolders?.[0];
  const configuration = workspace.getConfiguration("framelens", folder);
  const target = folder === undefined ? ConfigurationTarget.Global : ConfigurationTarget.WorkspaceFolder;
  for (const each of PROFILE_SETTINGS) {
    const value = choices[each.key];
    if (value === undefined) continue;
    await configuration.update(each.setting, each.kind === "count" ? Number(value) / each.scale : value, target);
  }
}
