import { commands, type Diagnostic, type ExtensionContext, type TextDocument, Uri, workspace } from "vscode";
import type { LanguageClientOptions } from "vscode-languageclient/node";
import type { Engine } from "../engine";
import { activateCompare } from "./compare";

const EXPLAIN = "framelens.explain";
const PAGES = ["code.md", "findings.md"];
/** The engine is started only for code that may hold a frame. */
const MENTIONS_FRAMES = /spark|pandas|DataFrame|\b\w*df\b/i;

/** An editor ignores the section in a link to a file, so the link goes through a command that opens the preview there. */
function withPreviewLink(diagnostic: Diagnostic): Diagnostic {
  if (typeof diagnostic.code !== "object") return diagnostic;
  const { value, target } = diagnostic.code;
  const query = JSON.stringify([target.path.split("/").at(-1), target.fragment]);
  diagnostic.code = { value, target: Uri.from({ scheme: "command", path: EXPLAIN, query }) };
  return diagnostic;
}

export const LANGUAGE_OPTIONS: LanguageClientOptions = {
  documentSelector: [
    { language: "python", scheme: "file" },
    { language: "python", scheme: "untitled" },
    { language: "python", notebook: "*" },
  ],
  middleware: { handleDiagnostics: (uri, diagnostics, next) => next(uri, diagnostics.map(withPreviewLink)) },
};

export function activateLanguage(context: ExtensionContext, engine: Engine): void {
  let started = false;
  const startFor = (document: TextDocument): void => {
    if (started || document.languageId !== "python" || !MENTIONS_FRAMES.test(document.getText())) return;
    started = true;
    // The language client has told the user why it could not start.
    engine.start().catch(() => {});
  };
  const explain = async (page: string, section: string): Promise<void> => {
    if (!PAGES.includes(page)) return;
    await commands.executeCommand(
      "markdown.showPreviewToSide",
      Uri.joinPath(context.extensionUri, "docs", page).with({ fragment: section }),
    );
  };
  context.subscriptions.push(
    workspace.onDidOpenTextDocument(startFor),
    workspace.onDidChangeTextDocument(({ document }) => startFor(document)),
    commands.registerCommand(EXPLAIN, explain),
  );
  for (const document of workspace.textDocuments) startFor(document);
  activateCompare(context, engine);
}
