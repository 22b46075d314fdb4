import { join } from "node:path";
import { DiagnosticSeverity, type Diagnostic as LspDiagnostic } from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import { CODES } from "../../analysis/core/problem";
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
