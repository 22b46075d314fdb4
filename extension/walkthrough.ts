import { existsSync } from "node:fs";
import { cp, readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { commands, type ExtensionContext, Uri, ViewColumn, window } from "vscode";

/** A copy that the user may edit and export beside. What they have changed in it is kept. */
async function examplesFolder(context: ExtensionContext): Promise<string> {
  const folder = join(context.globalStorageUri.fsPath, "examples");
  await cp(context.asAbsolutePath("examples"), folder, { recursive: true, force: false });
  return folder;
}

async function openExample(context: ExtensionContext, given: unknown): Promise<void> {
  const folder = await examplesFolder(context);
  const names = (await readdir(context.asAbsolutePath("examples"))).filter((name) => !/^[._]/.test(name));
  const name =
    typeof given === "string" ? basename(given) : await window.showQuickPick(names, { title: "Open an Example" });
  if (name === undefined || !existsSync(join(folder, name))) return;
  const uri = Uri.file(join(folder, name));
  if (/\.(py|ipynb|md|parquet)$/.test(name)) {
    // From the walkthrough, it opens beside the text that tells what to try.
    await commands.executeCommand("vscode.open", uri, given === undefined ? ViewColumn.Active : ViewColumn.Two);
  } else {
    await commands.executeCommand("framelens.inspect", uri);
  }
}

export function activateWalkthrough(context: ExtensionContext): void {
  context.subscriptions.push(
    commands.registerCommand("framelens.openExample", (name) => openExample(context, name)),
    commands.registerCommand("framelens.getStarted", () =>
      commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#getStarted`),
    ),
  );
}
