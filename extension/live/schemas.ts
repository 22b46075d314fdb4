import { type Uri, workspace } from "vscode";
import { FORGET_SCHEMAS, LEARN_SCHEMAS, messageOf } from "../../engine/protocol";
import type { Framelens } from "../framelens";
import type { Kernels } from "./kernel";

/** Set once the user has let us use a kernel, so that running a cell never makes Jupyter ask them. */
const KERNEL_ACCESS = "kernelAccess";
/** When several cells run in a row, this delay avoids a request between each two. */
const SETTLE_MILLISECONDS = 500;

export function mayUseKernels({ context }: Framelens): boolean {
  return workspace.isTrusted && context.globalState.get(KERNEL_ACCESS) === true;
}

/** Tells the engine the schemas in a notebook's kernel after each cell, for hover. That runs no Spark job. */
export function shareSchemas(framelens: Framelens, kernels: Kernels): void {
  const { context, engine, log } = framelens;
  const timers = new Map<string, NodeJS.Timeout>();
  const tell = (method: string, notebook: string): void => {
    if (engine.processId === undefined) return;
    engine.ask(method, { in: "kernel", notebook }).catch((error) => log.debug(messageOf(error)));
  };
  const learnSoon = (notebook: string): void => {
    clearTimeout(timers.get(notebook));
    timers.set(
      notebook,
      setTimeout(() => mayUseKernels(framelens) && tell(LEARN_SCHEMAS, notebook), SETTLE_MILLISECONDS),
    );
  };
  const close = (uri: Uri): void => {
    clearTimeout(timers.get(uri.toString()));
    timers.delete(uri.toString());
    kernels.forget(uri.toString());
  };
  context.subscriptions.push(
    workspace.onDidChangeNotebookDocument(({ notebook, cellChanges }) => {
      const hasRun = cellChanges.some(({ executionSummary }) => executionSummary?.success !== undefined);
      if (hasRun) learnSoon(notebook.uri.toString());
    }),
    workspace.onDidCloseNotebookDocument(({ uri }) => close(uri)),
    kernels.onDidEnd((notebook) => tell(FORGET_SCHEMAS, notebook)),
    kernels.onDidLearnAccess(({ notebook, granted }) => {
      if (context.globalState.get(KERNEL_ACCESS, false) === granted) return;
      void context.globalState.update(KERNEL_ACCESS, granted);
      if (granted) learnSoon(notebook);
    }),
  );
}
