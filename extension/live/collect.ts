import {
  NotebookCellData,
  NotebookCellKind,
  type NotebookDocument,
  NotebookEdit,
  Position,
  type TextDocument,
  WorkspaceEdit,
  window,
  workspace,
} from "vscode";
import { type CollectPlan, type FrameAtCursor, PLAN_COLLECTION } from "../../engine/protocol";
import type { Engine } from "../engine";
import { liveFault } from "../faults";
import type { Subject } from "../inspector/subject";
import { withCancellableProgress, withoutLinks } from "../notifications";
import { withoutIcons } from "../quick-pick";
import { type Cursor, cursorOf } from "./cursor";
import { askToRun } from "./script";
import type { Variables } from "./variables";

/** A name for the pandas frame that overwrites none of the user's. */
function freeName(code: string): string {
  const taken = new Set(code.match(/\w+/g));
  for (let count = 1; ; count++) {
    const name = count === 1 ? "pdf" : `pdf${count}`;
    if (!taken.has(name)) return name;
  }
}

/** Forecasts the conversion, and gives the code for it: the one way where it fits, and else the one that is chosen. */
async function chooseCode(engine: Engine, subject: Subject, code: string): Promise<string | undefined> {
  const params = { source: await subject.source({}, {}), result: freeName(code) };
  const title = `Forecasting ${subject.name}.toPandas()`;
  const plan = await withCancellableProgress(title, (progress, token) => {
    let shown = 0;
    const onProgress = (done: number): void => {
      progress.report({ increment: (done - shown) * 100 });
      shown = done;
    };
    return engine.ask<CollectPlan>(PLAN_COLLECTION, params, { token, onProgress }).catch((error) => {
      if (!token.isCancellationRequested) throw error;
    });
  });
  if (plan === undefined) return undefined;
  const [first] = plan.collections;
  if (first === undefined) throw new Error(`${plan.verdict} No code avoids that; inspect the frame to see why.`);
  if (plan.fits) {
    void window.showInformationMessage(withoutLinks(plan.verdict));
    return first.code;
  }
  const items = plan.collections.map(({ title, detail, code: own }) => ({
    label: withoutIcons(title),
    detail: withoutIcons(detail),
    code: own,
  }));
  const options = { title: plan.verdict, placeHolder: "How to collect it within your limits", ignoreFocusOut: true };
  return (await window.showQuickPick(items, options))?.code;
}

async function collectInNotebook(
  engine: Engine,
  variables: Variables,
  notebook: NotebookDocument,
  cursor: Cursor | undefined,
): Promise<void> {
  const isSpark = ({ library }: { library: string | null }): boolean => library?.includes("spark") === true;
  const known = cursor?.at && isSpark(cursor.at) && !cursor.at.inFunction ? cursor.at.name : undefined;
  const name = known ?? (await variables.pick(notebook.uri, "The Spark frame to collect", isSpark));
  if (name === undefined) return;
  const selected = window.activeNotebookEditor?.selection.end ?? notebook.cellCount;
  const text = notebook.getCells().map(({ document }) => document.getText());
  const code = await chooseCode(engine, variables.subject(notebook.uri, name), text.join("\n"));
  if (code === undefined) return;
  const below = cursor?.cell && cursor.cell.index >= 0 ? cursor.cell.index + 1 : Math.min(selected, notebook.cellCount);
  const edit = new WorkspaceEdit();
  edit.set(notebook.uri, [
    NotebookEdit.insertCells(below, [new NotebookCellData(NotebookCellKind.Code, code, "python")]),
  ]);
  await workspace.applyEdit(edit);
}

/** The code goes where the frame was read: after the statement that makes it, or before the one that uses it. */
async function collectInScript(engine: Engine, document: TextDocument, at: FrameAtCursor): Promise<void> {
  const { version } = document;
  const subject = await askToRun(document, at);
  const code = subject && (await chooseCode(engine, subject, document.getText()));
  if (code === undefined) return;
  if (document.version !== version) {
    await window.showTextDocument(await workspace.openTextDocument({ language: "python", content: code }));
    void window.showWarningMessage("The script was edited meanwhile, so the code is here for you to place.");
    return;
  }
  const lines = code
    .split("\n")
    .map((line) => line && at.indent + line)
    .join("\n");
  const edit = new WorkspaceEdit();
  if (at.assigns) edit.insert(document.uri, document.lineAt(at.statement.end.line).range.end, `\n${lines}`);
  else edit.insert(document.uri, new Position(at.statement.start.line, 0), `${lines}\n`);
  await workspace.applyEdit(edit);
}

export async function collectSafely(engine: Engine, variables: Variables): Promise<void> {
  const cursor = await cursorOf(engine);
  const notebook = cursor ? cursor.cell?.notebook : window.activeNotebookEditor?.notebook;
  if (notebook) return collectInNotebook(engine, variables, notebook, cursor);
  if (!cursor?.at) throw liveFault("no-variable", "Put the cursor on a Spark frame in a Python file or a notebook.");
  return collectInScript(engine, cursor.document, cursor.at);
}
