import { commands, debug, extensions, type Uri, window, workspace } from "vscode";
import type { UdfReplay } from "../../engine/protocol";

const DEBUG_TYPE = "debugpy";
const DEBUGGER_EXTENSION = "ms-python.debugpy";

function hasDebugger(): boolean {
  return extensions.all.some(({ packageJSON }) =>
    packageJSON.contributes?.debuggers?.some(({ type }: { type: string }) => type === DEBUG_TYPE),
  );
}

/** Runs one batch under the debugger, which stops at the user's breakpoints and at the exception. */
export async function debugBatch(name: string, replay: UdfReplay, resource: Uri): Promise<void> {
  if (!hasDebugger()) {
    const message = "Install the Python Debugger extension to debug a batch.";
    if (await window.showErrorMessage(message, "Show the Extension")) {
      await commands.executeCommand("workbench.extensions.search", `@id:${DEBUGGER_EXTENSION}`);
    }
    return;
  }
  const launch = { type: DEBUG_TYPE, request: "launch", name: `${name} on one batch`, console: "internalConsole" };
  await debug.startDebugging(workspace.getWorkspaceFolder(resource), { ...launch, ...replay });
}
