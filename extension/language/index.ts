import { readFileSync } from "node:fs";
import { type Diagnostic, type ExtensionContext, type TextDocument, workspace } from "vscode";
import type { LanguageClientOptions } from "vscode-languageclient/node";
import { SHOW_FIXES } from "../../engine/protocol";
import type { Engine } from "../engine";
import { withSelectedPython } from "../settings";
import { activateCompare } from "./compare";
import { activateFixLink, withOneOnEachName } from "./conversions";
import { activateProfileStatus } from "./profile-status";
import { usesFrames } from "./uses-frames";

const pages = new Map<string, string[]>();

function linesOf(page: string): string[] {
  try {
    const lines = pages.get(page) ?? readFileSync(page, "utf8").split(/\r?\n/);
    pages.set(page, lines);
    return lines;
  } catch {
    return [];
  }
}

/** VS Code follows a link into a file by line and not by heading, and runs no command from a diagnostic's link. */
function linkedByLine(diagnostic: Diagnostic): Diagnostic {
  if (typeof diagnostic.code !== "object") return diagnostic;
  const { value, target } = diagnostic.code;
  const line = linesOf(target.fsPath).findIndex(
    (each) => each.startsWith("#") && each.endsWith(`# ${target.fragment}`),
  );
  if (line >= 0) diagnostic.code = { value, target: target.with({ fragment: `L${line + 1}` }) };
  return diagnostic;
}

export const LANGUAGE_OPTIONS: LanguageClientOptions = {
  documentSelector: [
    { language: "python", scheme: "file" },
    { language: "python", scheme: "untitled" },
    { language: "python", notebook: "*" },
  ],
  markdown: { isTrusted: { enabledCommands: [SHOW_FIXES, "framelens.inspect"] } },
  middleware: {
    handleDiagnostics: (uri, diagnostics, next) => next(uri, withOneOnEachName(uri, diagnostics.map(linkedByLine))),
    workspace: { configuration: withSelectedPython },
  },
};

export function activateLanguage(context: ExtensionContext, engine: Engine): void {
  let started = false;
  const startFor = (document: TextDocument): void => {
    if (started || !usesFrames(document)) return;
    started = true;
    // The language client has told the user why it could not start.
    engine.start().catch(() => {});
  };
  context.subscriptions.push(
    workspace.onDidOpenTextDocument(startFor),
    workspace.onDidChangeTextDocument(({ document }) => startFor(document)),
  );
  for (const document of workspace.textDocuments) startFor(document);
  activateFixLink(context);
  activateCompare(context, engine);
  activateProfileStatus(context, engine);
}
