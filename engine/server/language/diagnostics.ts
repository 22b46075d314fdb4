import { join } from "node:path";
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  DiagnosticSeverity,
  type Diagnostic as LspDiagnostic,
  type TextEdit,
} from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import { CODES, type Fix } from "../../analysis/core/problem";
import { silencingFix } from "../../analysis/silence";
import type { Diagnostic } from "../../analysis/trace";
import type { Analysed } from "./analyses";
import type { Unit } from "./documents";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** The pages are installed beside the folder of the bundle. */
function explanationOf(code: string): string {
  const page = (CODES as readonly string[]).includes(code) ? "code.md" : "findings.md";
  return URI.file(join(__dirname, "..", "docs", page))
    .with({ fragment: code })
    .toString();
}

function toLsp({ code, site, severity, message }: Diagnostic, unit: Unit): LspDiagnostic {
  const { range } = unit.locate(site);
  return {
    range,
    severity: SEVERITIES[severity],
    source: "Framelens",
    code,
    codeDescription: { href: explanationOf(code) },
    message,
  };
}

/** A list for the file, or for each cell, so that an empty one clears what was there. */
export function diagnosticsByUri({ unit, analysis }: Analysed): Map<string, LspDiagnostic[]> {
  const lists = new Map(unit.parts.map(({ document }) => [document.uri, [] as LspDiagnostic[]]));
  for (const diagnostic of analysis.diagnostics)
    lists.get(unit.locate(diagnostic.site).uri)?.push(toLsp(diagnostic, unit));
  return lists;
}

function toAction({ title, edits }: Fix, diagnostic: Diagnostic, unit: Unit, isPreferred: boolean): CodeAction {
  const changes: Record<string, TextEdit[]> = {};
  const lineBreak = /\r\n/.test(unit.source.text) ? "\r\n" : "\n";
  for (const { site, text } of edits) {
    const { uri, range } = unit.locate(site);
    changes[uri] = [...(changes[uri] ?? []), { range, newText: text.replace(/\r?\n/g, lineBreak) }];
  }
  return {
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [toLsp(diagnostic, unit)],
    isPreferred,
    edit: { changes },
  };
}

export function codeActions({ unit, analysis }: Analysed, { textDocument, range }: CodeActionParams): CodeAction[] {
  const [start, end] = [unit.offsetAt(textDocument.uri, range.start), unit.offsetAt(textDocument.uri, range.end)];
  if (start === undefined || end === undefined) return [];
  const touched = analysis.diagnostics.filter(({ site }) => site.start <= end && start <= site.end);
  const actions = [
    ...touched.flatMap((each) => each.fixes?.map((fix) => toAction(fix, each, unit, each.fixes?.length === 1)) ?? []),
    ...touched.map((each) => toAction(silencingFix(each), each, unit, false)),
  ];
  return [...new Map(actions.map((action) => [JSON.stringify([action.title, action.edit]), action])).values()];
}
