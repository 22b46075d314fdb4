import { type NotebookCell, type TextDocument, window, workspace } from "vscode";
import { type DocumentPosition, FRAME_AT_CURSOR, type FrameAtCursor } from "../../engine/protocol";
import type { Engine } from "../engine";

export interface Cursor {
  document: TextDocument;
  /** Where the document is a notebook's cell. */
  cell: NotebookCell | undefined;
  position: DocumentPosition["position"];
  at: FrameAtCursor | null;
}

/** The Python code at the cursor, and the variable that the cursor refers to. */
export async function cursorOf(engine: Engine): Promise<Cursor | undefined> {
  const editor = window.activeTextEditor;
  if (editor?.document.languageId !== "python") return undefined;
  const { document, selection } = editor;
  const cell = workspace.notebookDocuments
    .flatMap((notebook) => notebook.getCells())
    .find((each) => each.document === document);
  const { line, character } = selection.active;
  const place = { uri: document.uri.toString(), position: { line, character } };
  return {
    document,
    cell,
    position: place.position,
    at: await (await engine.start()).sendRequest<FrameAtCursor | null>(FRAME_AT_CURSOR, place),
  };
}
