import { commands, type Disposable, type Event, EventEmitter, extensions, type Uri, window, workspace } from "vscode";
import { type LiveFault, messageOf } from "../engine/protocol";
import { faultOf } from "./engine";
import type { Remedy } from "./inspector/subject";

/** What is used of the API that `@vscode/python-environments` describes. */
interface EnvironmentsApi {
  getEnvironment(scope: Uri | undefined): Promise<{ execInfo: { run: { executable: string } } } | undefined>;
  onDidChangeEnvironment: Event<unknown>;
}

/** What is used of the API that `@vscode/python-extension` describes. */
interface PythonApi {
  environments: {
    getActiveEnvironmentPath(resource?: Uri): { path: string };
    resolveEnvironment(environment: { path: string }): Promise<{ executable: { uri: Uri | undefined } } | undefined>;
    onDidChangeActiveEnvironmentPath: Event<unknown>;
  };
}

const ENVIRONMENTS_EXTENSION = "ms-python.vscode-python-envs";
const PYTHON_EXTENSION = "ms-python.python";
/** A look-up can start a search of the whole disk. Its late answer comes as a change. */
const PATIENCE_MILLISECONDS = 5000;
const LATE = Symbol("late");

const changed = new EventEmitter<void>();
const watched = new Set<string>();

/** Undefined where the extension is absent, or is switched off and so exports nothing. */
async function apiOf<Api>(id: string, changes: (api: Api) => Event<unknown>): Promise<Api | undefined> {
  const api = await extensions.getExtension<Api | undefined>(id)?.activate();
  if (api && !watched.has(id)) {
    watched.add(id);
    changes(api)(() => changed.fire());
  }
  return api;
}

async function fromEnvironments(resource: Uri | undefined): Promise<string | undefined> {
  const api = await apiOf<EnvironmentsApi>(ENVIRONMENTS_EXTENSION, (each) => each.onDidChangeEnvironment);
  return (await api?.getEnvironment(resource))?.execInfo.run.executable;
}

async function fromPython(resource: Uri | undefined): Promise<string | undefined> {
  const api = await apiOf<PythonApi>(PYTHON_EXTENSION, (each) => each.environments.onDidChangeActiveEnvironmentPath);
  if (!api) return undefined;
  const resolved = await api.environments.resolveEnvironment(api.environments.getActiveEnvironmentPath(resource));
  return resolved?.executable.uri?.fsPath;
}

async function lookUp(resource: Uri | undefined): Promise<string | undefined> {
  for (const find of [fromEnvironments, fromPython]) {
    // Another extension's failure only means that it has no answer.
    const found = await find(resource).catch(() => undefined);
    if (found) return found;
  }
  return undefined;
}

/** The interpreter that the user has selected in the Python extensions. It asks them nothing. */
export async function selectedInterpreter(resource?: Uri): Promise<string | undefined> {
  if (!workspace.isTrusted) return undefined;
  const lookingUp = lookUp(resource);
  const late = new Promise<typeof LATE>((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS, LATE));
  const found = await Promise.race([lookingUp, late]);
  if (found !== LATE) return found;
  void lookingUp.then((path) => path && changed.fire());
  return undefined;
}

export function onDidChangeInterpreter(listener: () => void): Disposable {
  const subscriptions = [changed.event(listener), workspace.onDidGrantWorkspaceTrust(listener)];
  return {
    dispose() {
      for (const subscription of subscriptions) subscription.dispose();
    },
  };
}

export function liveFault(fault: LiveFault, message: string): Error & { fault: LiveFault } {
  return Object.assign(new Error(message), { fault });
}

/** A command that is hidden can still be called, so whatever would run Python calls this first. */
export function requireTrust(): void {
  if (workspace.isTrusted) return;
  throw liveFault("untrusted", "Framelens runs no Python in an untrusted workspace. Trust this one to go on.");
}

/** The next steps after a fault in starting Python. */
export function pythonRemedies(fault: string | undefined): Remedy[] {
  const running = (title: string, command: string, ...args: unknown[]): Remedy => ({
    title,
    run: () => commands.executeCommand(command, ...args),
  });
  if (fault === "untrusted") return [running("Manage Workspace Trust", "workbench.trust.manage")];
  if (fault !== "no-interpreter" && fault !== "missing-package") return [];
  const selectable = extensions.getExtension(PYTHON_EXTENSION) !== undefined;
  return [
    ...(selectable ? [running("Select Interpreter", "python.setInterpreter")] : []),
    running("Set Python Path", "workbench.action.openSettings", "framelens.python.path"),
  ];
}

/** Tells the user of a failure that has no tab to be shown in, with its next steps as buttons. */
export async function showFault(error: unknown, remediesFor = pythonRemedies): Promise<void> {
  await (await window.showErrorMessage(messageOf(error), ...remediesFor(faultOf(error).fault)))?.run();
}
