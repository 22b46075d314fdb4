import {
  NotebookCellData,
  NotebookCellKind,
  type NotebookDocument,
  NotebookEdit,
  Range,
  type TextDocument,
  Uri,
  WorkspaceEdit,
  window,
  workspace,
} from "vscode";
import {
  type Collection,
  type CollectPlan,
  type FrameAtCursor,
  PLACE_COLLECTION,
  PLAN_COLLECTION,
  type PlaceCollection,
  type PlacedCollection,
} from "../../engine/protocol";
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

/** Where the code goes. */
interface Target extends Pick<PlaceCollection, "uri" | "at"> {
  /** The script, or each cell. */
  documents(): TextDocument[];
  notebook?: NotebookDocument;
  /** The call that it replaces. */
  collecting?: FrameAtCursor["collecting"];
}

const textOf = (target: Target): string =>
  target
    .documents()
    .map((document) => document.getText())
    .join("\n");

function forecast(engine: Engine, subject: Subject, result: string): Thenable<CollectPlan | undefined> {
  return withCancellableProgress(withoutLinks(`Forecasting ${subject.name}.toPandas()`), async (progress, token) => {
    let shown = 0;
    const onProgress = (done: number): void => {
      progress.report({ increment: (done - shown) * 100 });
      shown = done;
    };
    const params = { source: await subject.source({}, {}), result };
    return engine.ask<CollectPlan>(PLAN_COLLECTION, params, { token, onProgress }).catch((error) => {
      if (!token.isCancellationRequested) throw error;
      return undefined;
    });
  });
}

/** If the frame fits the limits, the plain conversion. Otherwise the method that the user chooses. */
async function choose(plan: CollectPlan, { collecting }: Target): Promise<Collection | undefined> {
  // A loop cannot replace a call whose value is part of a larger expression.
  const ways = plan.collections.filter(({ way }) => way !== "batches" || collecting?.result !== null);
  if (ways.length === 0)
    throw new Error(`${plan.verdict} Framelens has no fix for this. Inspect the frame to see why.`);
  if (plan.fits) {
    void window.showInformationMessage(withoutLinks(plan.verdict));
    return ways[0];
  }
  const items = ways.map((way) => ({ label: withoutIcons(way.title), detail: withoutIcons(way.detail), way }));
  const options = { title: plan.verdict, placeHolder: "How to collect it within your limits", ignoreFocusOut: true };
  return (await window.showQuickPick(items, options))?.way;
}

async function apply({ edits, cell }: PlacedCollection, { uri, at, notebook }: Target): Promise<void> {
  const edit = new WorkspaceEdit();
  for (const { uri: place, range, text } of edits) {
    const { start, end } = range;
    edit.replace(Uri.parse(place), new Range(start.line, start.character, end.line, end.character), text);
  }
  if (notebook && cell !== null && "cell" in at) {
    const data = new NotebookCellData(NotebookCellKind.Code, cell, "python");
    edit.set(notebook.uri, [NotebookEdit.insertCells(at.cell, [data])]);
  }
  const isElsewhere = (place: string): boolean => edits.some((each) => each.uri === place && place !== uri);
  const importing = notebook?.getCells().find(({ document }) => isElsewhere(document.uri.toString()));
  if (!(await workspace.applyEdit(edit))) throw new Error("The code could not be added. Is the file read-only?");
  if (importing)
    void window.showInformationMessage(`Cell ${importing.index + 1} has a new import. Run that cell first.`);
}

async function collect(engine: Engine, subject: Subject, target: Target): Promise<void> {
  const text = textOf(target);
  const result = target.collecting?.result ?? freeName(text);
  const plan = await forecast(engine, subject, result);
  const collection = plan && (await choose(plan, target));
  if (!plan || !collection) return;
  const request: PlaceCollection = { uri: target.uri, at: target.at, collection, frame: plan.frame, result };
  const placed = await (await engine.start()).sendRequest<PlacedCollection | null>(PLACE_COLLECTION, request);
  if (placed && textOf(target) === text) return apply(placed, target);
  await window.showTextDocument(await workspace.openTextDocument({ language: "python", content: collection.code }));
  void window.showWarningMessage(
    "Your file changed during the forecast, so it was not edited. Copy the new code from this tab.",
  );
}

async function collectInNotebook(
  engine: Engine,
  variables: Variables,
  notebook: NotebookDocument,
  cursor: Cursor | undefined,
): Promise<void> {
  const isSpark = ({ library }: { library: string | null }): boolean => library?.includes("spark") === true;
  const documents = (): TextDocument[] => notebook.getCells().map(({ document }) => document);
  const collecting = cursor?.at?.collecting;
  if (cursor && collecting) {
    // The kernel does not have a function's own variables.
    if (collecting.isLocal && !/^\p{ID_Continue}+$/u.test(collecting.frame)) throw cannotReplace();
    const question = `The Spark frame that the function gets as ${collecting.frame}`;
    const name = collecting.isLocal ? await variables.pick(notebook.uri, question, isSpark) : collecting.frame;
    const target = { uri: cursor.document.uri.toString(), at: cursor.position, documents, notebook, collecting };
    return name === undefined ? undefined : collect(engine, variables.subject(notebook.uri, name), target);
  }
  const known = cursor?.at && isSpark(cursor.at) && !cursor.at.inFunction ? cursor.at.name : undefined;
  const name = known ?? (await variables.pick(notebook.uri, "The Spark frame to collect", isSpark));
  if (name === undefined) return;
  const selected = window.activeNotebookEditor?.selection.end ?? notebook.cellCount;
  const cell = cursor?.cell && cursor.cell.index >= 0 ? cursor.cell.index + 1 : Math.min(selected, notebook.cellCount);
  const target = { uri: notebook.uri.toString(), at: { cell }, documents, notebook };
  return collect(engine, variables.subject(notebook.uri, name), target);
}

async function collectInScript(engine: Engine, { document, position }: Cursor, at: FrameAtCursor): Promise<void> {
  const { collecting } = at;
  // A script stops after the statement that assigns the name, which for `df = df.toPandas()` is too late.
  const isAssigned = collecting?.result === collecting?.frame || (at.assigns && at.name === collecting?.frame);
  const name = collecting && (isAssigned ? `(${collecting.frame})` : collecting.frame);
  const subject = await askToRun(document, name ? { ...at, name, assigns: false } : at);
  const target = { uri: document.uri.toString(), at: position, documents: () => [document], collecting };
  if (subject) await collect(engine, subject, target);
}

function cannotReplace(): Error {
  return new Error("This toPandas() cannot be replaced here. Write it as pdf = frame.toPandas() on a line of its own.");
}

export async function collectSafely(engine: Engine, variables: Variables): Promise<void> {
  const cursor = await cursorOf(engine);
  if (cursor?.at?.collecting?.isReplaceable === false) throw cannotReplace();
  const notebook = cursor ? cursor.cell?.notebook : window.activeNotebookEditor?.notebook;
  if (notebook) return collectInNotebook(engine, variables, notebook, cursor);
  if (!cursor?.at) throw liveFault("no-variable", "Put the cursor on a Spark frame in a Python file or a notebook.");
  return collectInScript(engine, cursor, cursor.at);
}
