import {
  commands,
  type Diagnostic,
  type ExtensionContext,
  Position,
  Range,
  Selection,
  type Uri,
  window,
  workspace,
} from "vscode";
import { SHOW_FIXES } from "../../engine/protocol";

/**
 * VS Code puts every diagnostic above a hover, which pushes the hover of a conversion out of sight. So the most severe
 * stays on the call's name, and the others move to the bracket after it. The Problems panel still lists them all.
 */
export function withOneOnEachName(uri: Uri, diagnostics: Diagnostic[]): Diagnostic[] {
  const document = workspace.textDocuments.find((each) => each.uri.toString() === uri.toString());
  const taken = new Set<string>();
  for (const diagnostic of diagnostics.toSorted((a, b) => a.severity - b.severity)) {
    const { end } = diagnostic.range;
    const [place, bracket] = [`${end.line} ${end.character}`, new Range(end, end.translate(0, 1))];
    if (taken.has(place) && document?.getText(bracket) === "(") diagnostic.range = bracket;
    taken.add(place);
  }
  return diagnostics;
}

async function showFixes(uri: string, { line, character }: Position): Promise<void> {
  const editor = [window.activeTextEditor, ...window.visibleTextEditors].find(
    (each) => each?.document.uri.toString() === uri,
  );
  if (editor === undefined) return;
  const position = new Position(line, character);
  if (editor !== window.activeTextEditor) await window.showTextDocument(editor.document, editor.viewColumn);
  editor.selection = new Selection(position, position);
  await commands.executeCommand("editor.action.quickFix");
}

export function activateFixLink(context: ExtensionContext): void {
  context.subscriptions.push(commands.registerCommand(SHOW_FIXES, showFixes));
}
