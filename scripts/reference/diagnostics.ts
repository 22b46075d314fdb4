import type { DiagnosticDoc } from "../../engine/analysis/core/rule";
import * as rules from "../../engine/analysis/rules";
import { page, table } from "./markdown";

function section({ code, title, severity, about, example, fix }: DiagnosticDoc): string[] {
  return [
    `## ${code}`,
    `**${title}.** Severity: ${severity}.`,
    `\`\`\`python\n${example}\n\`\`\``,
    about,
    `Fix: ${fix}`,
  ];
}

export function diagnosticsPage(): string {
  const docs = Object.values(rules).map((rule) => rule.doc);
  return page(
    "# Diagnostics",
    "Look up a code that the editor or `framelens check` reported. The codes on this page are about your code. Those " +
      "about what a read or a conversion does to your data are in [Findings](findings.md). " +
      "[Hover and diagnostics](code.md#diagnostics) explains the severities, and how to silence a code.",
    table(
      ["code", "meaning"],
      docs.map(({ code, title }) => [`[${code}](#${code})`, title]),
    ),
    ...docs.flatMap(section),
  );
}
