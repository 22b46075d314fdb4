import { commands, extensions, window, workspace } from "vscode";
import { type Fault, type LiveErrorCode, messageOf } from "../engine/protocol";
import { PYTHON_EXTENSION } from "./interpreter";
import { withoutLinks } from "./notifications";

/** A button that helps the user recover from an error. */
export interface RecoveryAction {
  title: string;
  /** `tab` is the inspector that shows the fault, if one does. */
  run(tab?: { reload(): void }): unknown;
}

export function commandAction(title: string, command: string, ...args: unknown[]): RecoveryAction {
  return { title, run: () => commands.executeCommand(command, ...args) };
}

/** An error's fault code, whether the engine sent it or the extension threw it. */
export function faultOf(error: unknown): Fault {
  const { fault, details } = (error as { data?: Fault } | undefined)?.data ?? (error as Fault | undefined) ?? {};
  return { fault, details };
}

export function liveFault(fault: LiveErrorCode, message: string): Error & { fault: LiveErrorCode } {
  return Object.assign(new Error(message), { fault });
}

/** A command that is hidden can still be called, so whatever would run Python calls this first. */
export function requireTrust(): void {
  if (workspace.isTrusted) return;
  throw liveFault("untrusted", "Framelens runs no Python in an untrusted workspace. Trust this workspace to continue.");
}

/** The recovery actions for an error in starting Python. */
export function pythonActions(fault: string | undefined): RecoveryAction[] {
  if (fault === "untrusted") return [commandAction("Manage Workspace Trust", "workbench.trust.manage")];
  if (fault !== "no-interpreter" && fault !== "missing-package") return [];
  const selectable = extensions.getExtension(PYTHON_EXTENSION) !== undefined;
  return [
    ...(selectable ? [commandAction("Select Interpreter", "python.setInterpreter")] : []),
    commandAction("Set Python Path", "workbench.action.openSettings", "framelens.python.path"),
  ];
}

/** Tells the user of a failure that has no tab to be shown in, with its recovery actions as buttons. */
export async function showFault(error: unknown, actionsFor = pythonActions): Promise<void> {
  const recoveryActions = actionsFor(faultOf(error).fault);
  await (await window.showErrorMessage(withoutLinks(messageOf(error)), ...recoveryActions))?.run();
}
