import { posix } from "node:path";
import { ConfigurationTarget, commands, type Disposable, type Uri, window, workspace } from "vscode";
import { messageOf, splitArguments } from "../../engine/protocol";
import { type RecoveryAction, showFault } from "../faults";

/** Each script's command-line arguments, stored in a setting by the script's path. */

const SETTING = "script.arguments";

type ByPath = Record<string, unknown> | undefined;

function keyOf(script: Uri): string {
  return workspace.asRelativePath(script, false);
}

export function scriptArguments(script: Uri): string | undefined {
  const text = workspace.getConfiguration("framelens", script).get<ByPath>(SETTING)?.[keyOf(script)];
  return typeof text === "string" ? text : undefined;
}

function problemWith(text: string): string | undefined {
  try {
    splitArguments(text);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** False if the user gives up. */
export async function askForArguments(script: Uri): Promise<boolean> {
  const text = await window.showInputBox({
    title: `Arguments of ${posix.basename(script.path)}`,
    prompt: "As you would type them after the script's name. They are kept in the settings.",
    placeHolder: "--day 2024-05-01 orders.parquet",
    value: scriptArguments(script),
    ignoreFocusOut: true,
    validateInput: problemWith,
  });
  if (text === undefined) return false;
  const settings = workspace.getConfiguration("framelens", script);
  const isInFolder = workspace.getWorkspaceFolder(script) !== undefined;
  const others = settings.inspect<ByPath>(SETTING)?.[isInFolder ? "workspaceFolderValue" : "globalValue"];
  const target = isInFolder ? ConfigurationTarget.WorkspaceFolder : ConfigurationTarget.Global;
  await settings.update(SETTING, { ...others, [keyOf(script)]: text.trim() || undefined }, target);
  return true;
}

export function setArgumentsAction(script: Uri): RecoveryAction {
  return { title: "Set Script Arguments", run: async (tab) => (await askForArguments(script)) && tab?.reload() };
}

export function registerArgumentsCommand(): Disposable {
  return commands.registerCommand("framelens.setScriptArguments", async () => {
    const document = window.activeTextEditor?.document;
    if (document?.languageId === "python") await askForArguments(document.uri).catch(showFault);
    else void showFault(new Error("Open the Python script first."));
  });
}
