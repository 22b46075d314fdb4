import { type TextDocument, workspace } from "vscode";

const MENTIONS_FRAMES = /spark|pandas|DataFrame|\b\w*df\b/i;

/** Whether this is code that may hold a frame. The engine is started for no other. */
export function usesFrames(document: TextDocument): boolean {
  return document.languageId === "python" && MENTIONS_FRAMES.test(document.getText());
}

/** The same, of a cell's whole notebook. */
export function isAmongFrames(document: TextDocument): boolean {
  const cells = workspace.notebookDocuments
    .map((notebook) => notebook.getCells().map((cell) => cell.document))
    .find((documents) => documents.includes(document));
  return document.languageId === "python" && (cells ?? [document]).some(usesFrames);
}
