import { Disposable, type Event, EventEmitter, extensions, type Uri, workspace } from "vscode";

/** The part of the `@vscode/python-environments` API that we use. */
interface EnvironmentsApi {
  getEnvironment(scope: Uri | undefined): Promise<{ execInfo: { run: { executable: string } } } | undefined>;
  onDidChangeEnvironment: Event<unknown>;
}

/** The part of the `@vscode/python-extension` API that we use. */
interface PythonApi {
  environments: {
    getActiveEnvironmentPath(resource?: Uri): { path: string };
    resolveEnvironment(environment: { path: string }): Promise<{ executable: { uri: Uri | undefined } } | undefined>;
    onDidChangeActiveEnvironmentPath: Event<unknown>;
  };
}

const ENVIRONMENTS_EXTENSION = "ms-python.vscode-python-envs";
export const PYTHON_EXTENSION = "ms-python.python";
/** A lookup can start a search of the whole disk. If it times out, its answer arrives later as a change event. */
const TIMEOUT_MILLISECONDS = 5000;
const LATE = Symbol("late");

const changed = new EventEmitter<void>();
const watched = new Set<string>();
/** By resource. It is used while a lookup is slow to answer. */
const lastFound = new Map<string | undefined, string | undefined>();

/** Undefined if the extension is absent, or is switched off and so exports nothing. */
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

/** The interpreter that the user has selected in the Python extensions. It never prompts the user. */
export async function selectedInterpreter(resource?: Uri): Promise<string | undefined> {
  if (!workspace.isTrusted) return undefined;
  const lookingUp = lookUp(resource);
  const late = new Promise<typeof LATE>((resolve) => setTimeout(resolve, TIMEOUT_MILLISECONDS, LATE));
  const found = await Promise.race([lookingUp, late]);
  const key = resource?.toString();
  const given = found === LATE ? lastFound.get(key) : found;
  void lookingUp.then((path) => {
    lastFound.set(key, path);
    if (path !== given) changed.fire();
  });
  return given;
}

export function onDidChangeInterpreter(listener: () => void): Disposable {
  return Disposable.from(changed.event(listener), workspace.onDidGrantWorkspaceTrust(listener));
}
