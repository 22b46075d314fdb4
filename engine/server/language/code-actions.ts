import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  LSPErrorCodes,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { SourceEdit } from "../../analysis/core/problem";
import { completed, type QuickFix, quickFixes } from "../../analysis/quick-fixes";
import { silencingFix } from "../../analysis/silence";
import type { Analysed, Analyses } from "./analyses";
import { toLsp } from "./diagnostics";
import type { Unit } from "./documents";

/** What an action carries until the user chooses it. */
interface Pending {
  params: Pick<CodeActionParams, "textDocument" | "range">;
  /** Tells it from the other actions at that place. */
  key: string;
}

function workspaceEdit(edits: readonly SourceEdit[], unit: Unit): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  const lineBreak = /\r\n/.test(unit.source.text) ? "\r\n" : "\n";
  for (const { site, text } of edits) {
    const { uri, range } = unit.locate(site);
    changes[uri] = [...(changes[uri] ?? []), { range, newText: text.replace(/\r?\n/g, lineBreak) }];
  }
  return { changes };
}

function fixesAt({ unit, analysis }: Analysed, { textDocument, range }: Pending["params"]): Map<string, QuickFix> {
  const [start, end] = [unit.offsetAt(textDocument.uri, range.start), unit.offsetAt(textDocument.uri, range.end)];
  if (start === undefined || end === undefined) return new Map();
  // An editor may show a call's lesser diagnostics on its opening bracket.
  const reach = (offset: number): number => (unit.source.text.charAt(offset) === "(" ? offset + 1 : offset);
  const touched = analysis.diagnostics.filter(({ site }) => site.start <= end && start <= reach(site.end));
  const silencing = touched.map((each) => ({
    ...silencingFix(each),
    diagnostics: [each],
    done: [],
    isPreferred: false,
    isFinal: true,
  }));
  const fixes = new Map<string, QuickFix>();
  for (const fix of [...quickFixes(touched, analysis), ...silencing]) {
    const key = JSON.stringify([fix.title, fix.edits.map(({ site, text }) => [site.start, text])]);
    const same = fixes.get(key);
    fixes.set(
      key,
      same
        ? { ...same, diagnostics: [...same.diagnostics, ...fix.diagnostics], done: [...same.done, ...fix.done] }
        : fix,
    );
  }
  return fixes;
}

/** Completing a fix needs another analysis and perhaps data, so it waits until the fix is chosen, if the editor allows. */
export class CodeActions {
  constructor(private readonly analyses: Analyses) {}

  async at({ textDocument, range }: CodeActionParams, resolvesEdits: boolean): Promise<CodeAction[]> {
    const first = await this.analyses.of(textDocument.uri);
    const waits =
      !resolvesEdits &&
      first &&
      [...fixesAt(first, { textDocument, range }).values()].some((fix) => fix.diagnostics[0]?.about);
    const result = waits ? await this.analyses.settled(textDocument.uri) : first;
    if (result === undefined) return [];
    const actions: CodeAction[] = [];
    for (const [key, fix] of fixesAt(result, { textDocument, range })) {
      const data: Pending = { params: { textDocument, range }, key };
      actions.push({
        title: fix.title,
        kind: CodeActionKind.QuickFix,
        diagnostics: fix.diagnostics.map((each) => toLsp(each, result.unit)),
        isPreferred: fix.isPreferred,
        ...(resolvesEdits && !fix.isFinal ? { data } : { edit: await this.editOf(fix, result) }),
      });
    }
    return actions;
  }

  async resolve(action: CodeAction): Promise<CodeAction> {
    if (action.edit || !action.data) return action;
    const { params, key } = action.data as Pending;
    const result = await this.analyses.settled(params.textDocument.uri);
    const fixes = result && fixesAt(result, params);
    // Facts that came in since may have changed how it is written.
    const fix = fixes?.get(key) ?? [...(fixes?.values() ?? [])].find(({ title }) => title === action.title);
    const edit = result && fix && (await this.editOf(fix, result));
    if (!edit || this.analyses.documents.find(params.textDocument.uri) !== result.unit)
      throw new ResponseError(
        LSPErrorCodes.RequestFailed,
        "The code has changed since this fix was offered. Open the quick fixes again.",
      );
    return { ...action, edit };
  }

  private async editOf(fix: QuickFix, result: Analysed): Promise<WorkspaceEdit> {
    const edits = await completed(fix, result.analysis, (source) => this.analyses.ofRevision(result, source));
    return workspaceEdit(edits, result.unit);
  }
}
