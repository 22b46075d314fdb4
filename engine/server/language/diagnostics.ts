import { join } from "node:path";
import { DiagnosticSeverity, type Diagnostic as LspDiagnostic } from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import type { Diagnostic } from "../../analysis/core/trace";
import * as rules from "../../analysis/rules";
import type { Analysed } from "./analyses";
import type { Unit } from "./documents";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

const RULE_CODES = new Set(Object.values(rules).map(({ doc }) => doc.code));

/** The pages are installed beside the folder of the bundle. */
function explanationOf(code: string): string {
  const page = RULE_CODES.has(code) ? "diagnostics.md" : "findings.md";
  return URI.file(join(__dirname, "..", "docs", page))
    .with({ fragment: code })
    .toString();
}

export function toLsp({ code, site, severity, message }: Diagnostic, unit: Unit): LspDiagnostic {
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
