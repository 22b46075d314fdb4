import { existsSync } from "node:fs";
import { cp, readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { commands, type ExtensionContext, Uri, window } from "vscode";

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
  // The walkthrough ticks its steps by this.
  await commands.executeCommand("setContext", "framelens.example", name);
  const uri = Uri.file(join(folder, name));
  // From the walkthrough, it opens beside the text that tells what to try.
  if (given !== undefined) await commands.executeCommand("workbench.action.focusSecondEditorGroup");
  await commands.executeCommand(name.endsWith(".py") ? "vscode.open" : "framelens.inspect", uri);
}

export function activateWalkthrough(context: ExtensionContext): void {
  context.subscriptions.push(
    commands.registerCommand("framelens.openExample", (name) => openExample(context, name)),
    commands.registerCommand("framelens.getStarted", () =>
      commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#getStarted`),
    ),
  );
}
