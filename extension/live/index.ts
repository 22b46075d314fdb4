import { commands, Uri, window, workspace } from "vscode";
import { EVALUATE, type Evaluated, type Evaluation, FETCH_TOKEN, type TokenRequest } from "../../engine/protocol";
import { liveFault, pythonActions, type RecoveryAction, requireTrust, showFault } from "../faults";
import type { Framelens } from "../framelens";
import { askForRead, clusterActions, clusterSubject } from "./cluster";
import { collectSafely } from "./collect";
import { cursorOf } from "./cursor";
import { mayUseKernels, shareSchemas } from "./schemas";
import { askToRun } from "./script";
import { sealedToken, setToken } from "./token";
import { type Owner, Variables } from "./variables";

/** What the debugger's menus pass, or else Jupyter's variables panel. */
interface VariableArgument {
  variable?: { name: string; evaluateName?: string };
  name?: string;
  fileName?: Uri;
}

function activeResource(): Uri | undefined {
  const uri = window.activeNotebookEditor?.notebook.uri ?? window.activeTextEditor?.document.uri;
  return (uri && workspace.getWorkspaceFolder(uri)?.uri) ?? workspace.workspaceFolders?.[0]?.uri;
}

function actionsFor(fault: string | undefined): RecoveryAction[] {
  return fault === "unreachable" || fault === "token-refused" ? clusterActions(fault) : pythonActions(fault);
}

/** Frames in a notebook, a paused program, a script or a cluster. */
export function activateLive(framelens: Framelens): void {
  const { context, engine, inspectors } = framelens;
  const variables = new Variables(framelens);
  let lastRead = "";

  const currentOwner = (): Owner => {
    const owner = window.activeNotebookEditor?.notebook.uri ?? (variables.debuggers.paused() && "debugger");
    if (owner) return owner;
    throw liveFault(
      "no-variable",
      'Open a notebook or pause a Python program. In a script, use "Inspect Frame at Cursor".',
    );
  };

  const inspectFrame = async (): Promise<void> => {
    const owner = currentOwner();
    const name = await variables.pick(owner, "The frame to inspect");
    if (name !== undefined) variables.show(owner, name);
  };

  const actions: Record<string, (argument?: object) => Promise<void>> = {
    inspectFrame,
    async inspectVariable({ variable, name, fileName }: VariableArgument = {}): Promise<void> {
      const expression = variable ? variable.evaluateName || variable.name : name;
      if (expression === undefined) return inspectFrame();
      const isNotebook = workspace.notebookDocuments.some(
        ({ uri }) => fileName instanceof Uri && `${uri}` === `${fileName}`,
      );
      const paused = variable !== undefined || variables.debuggers.paused() !== undefined;
      variables.show(isNotebook && fileName ? fileName : paused ? "debugger" : currentOwner(), expression);
    },
    async inspectAtCursor(): Promise<void> {
      const { document, cell, at } = (await cursorOf(engine)) ?? {};
      if (!document || !at)
        throw liveFault("no-variable", "Put the cursor on a frame's variable, or on a statement that assigns one.");
      if (cell) return variables.show(cell.notebook.uri, at.name);
      const subject = await askToRun(document, at);
      if (subject) inspectors.show(subject);
    },
    collectSafely: () => collectSafely(engine, variables),
    async openSparkTable({ format, path }: { format?: unknown; path?: unknown } = {}): Promise<void> {
      const resource = activeResource();
      const given =
        typeof format === "string" && typeof path === "string" ? { read: { format, path }, typed: path } : undefined;
      const chosen = given ?? (await askForRead(resource, lastRead));
      if (chosen === undefined) return;
      lastRead = chosen.typed;
      inspectors.show(clusterSubject(chosen.read, resource));
    },
    setSparkToken: () => setToken(context.secrets, activeResource()),
  };

  for (const [name, action] of Object.entries(actions)) {
    const guarded = async (argument?: object): Promise<void> => {
      try {
        requireTrust();
        await action(argument ?? undefined);
      } catch (error) {
        void showFault(error, actionsFor);
      }
    };
    context.subscriptions.push(commands.registerCommand(`framelens.${name}`, guarded));
  }
  context.subscriptions.push(variables);
  engine.whenLoaded((client) => {
    client.onRequest<Evaluated, never>(EVALUATE, (evaluation: Evaluation, token) =>
      variables.evaluate(evaluation, token),
    );
    client.onRequest(FETCH_TOKEN, (request: TokenRequest) => sealedToken(context.secrets, request));
  });
  shareSchemas(framelens, variables.kernels);
  framelens.frameProviders.push(async (resource) => {
    const notebooks = mayUseKernels(framelens) ? workspace.notebookDocuments.map(({ uri }) => uri) : [];
    const owners: Owner[] = [...notebooks.filter((uri) => `${uri}` === `${resource}`), "debugger"];
    const lists = owners.map(async (owner) =>
      (await variables.find(owner)).map(({ name }) => variables.subject(owner, name)),
    );
    // A kernel that is busy, or a program that is not paused, has no frames available.
    return (await Promise.allSettled(lists)).flatMap((list) => (list.status === "fulfilled" ? list.value : []));
  });
}
