import { formatBytes, formatCount, listed, MEGABYTE } from "../values/words";
import { memoryLimit } from "./memory/limits";
import type { Effect, Finding, Report } from "./report";
import type { RuleDoc } from "./rule";
import { arrowFallback } from "./rules/arrow-fallback";
import { arrowOff } from "./rules/arrow-off";
import { overMemoryLimit } from "./rules/over-memory-limit";
import { overRowLimit } from "./rules/over-row-limit";

type Verdict = Report["verdict"];

function columnsWith(findings: readonly Finding[], effect: Effect, certain: boolean): string[] {
  const matching = findings.filter((finding) => finding.effect === effect && finding.certain === certain);
  return [...new Set(matching.flatMap((finding) => finding.column ?? []))];
}

function subject(columns: readonly string[], verb: string, modal = ""): string {
  return columns.length === 1
    ? `"${columns[0]}" ${modal ? `${modal} ${verb}` : `${verb}s`}`
    : `${formatCount(columns.length)} columns ${modal && `${modal} `}${verb}`;
}

function memorySentence({ memory, findings, to, profile }: Omit<Report, "verdict">): string[] {
  if (memory.bytes === null || memory.peakLow === null || memory.peakHigh === null) return [];
  const size = `${memory.exact ? "" : "about "}${formatBytes(memory.bytes)}`;
  const over = findings.find((finding) => finding.code === overMemoryLimit.doc.code);
  const limit = over
    ? `: ${over.certain ? "" : "possibly "}over your ${formatBytes(memoryLimit(profile, to))} limit`
    : "";
  if (to === "spark") return [`Takes ${size} in pandas${limit}.`];
  if (!over && memory.bytes <= 100 * MEGABYTE) return [`Needs ${size}.`];
  const peak = formatBytes(memory.peakHigh);
  // The size is pandas' own figure, which counts a string again for each row that shares it. So the peak can be lower.
  if (memory.peakHigh < memory.bytes)
    return [
      `Takes ${size} in pandas${limit}.`,
      `Repeated strings are shared, so Python may need no more than ${peak}.`,
    ];
  return [`Needs ${size}, and up to about ${peak} during the conversion${limit}.`];
}

function changeSentences({ findings, outcome, settled, notChecked }: Omit<Report, "verdict">): string[] {
  const has = (rule: { doc: RuleDoc }): Finding | undefined =>
    findings.find((finding) => finding.certain && finding.code === rule.doc.code);
  const changed = columnsWith(findings, "values", true);
  const atRisk = columnsWith(findings, "values", false).filter((column) => !changed.includes(column));
  const retyped = columnsWith(findings, "type", true);
  const cause = has(arrowFallback)?.column;
  const whole = findings.find((finding) => finding.certain && finding.effect === "values" && finding.column === null);
  const mayFail = findings.some((finding) => finding.effect === "fails");
  const mayMisread = findings.some((finding) => finding.effect === "values" && finding.column === null);
  const sentences = [
    outcome === "fallback" && `Falls back from Arrow${cause ? ` because of "${cause}"` : ""}.`,
    changed.length > 0 && `${subject(changed, "change")} values.`,
    whole && `${whole.title}.`,
    changed.length === 0 && atRisk.length > 0 && `${subject(atRisk, "change", "may")} values.`,
    settled && mayFail && "It may fail.",
    settled && !whole && mayMisread && "Some rows may be read incorrectly.",
    settled && notChecked.length > 0 && `Not checked: ${listed(notChecked)}.`,
  ].filter((sentence) => typeof sentence === "string");
  if (changed.length > 0 || atRisk.length > 0 || whole || (settled && (mayFail || mayMisread || notChecked.length > 0)))
    return sentences;
  if (!settled && (notChecked.length > 0 || findings.some((finding) => !finding.certain)))
    return [...sentences, "No change found so far."];
  return [
    ...sentences,
    retyped.length > 0 ? `No values change; ${subject(retyped, "change")} type.` : "Nothing changes.",
  ];
}

function toneOf({ findings, notChecked }: Omit<Report, "verdict">): Verdict["tone"] {
  const worrying = (finding: Finding): boolean =>
    finding.certain && finding.effect !== "type" && finding.code !== arrowOff.doc.code;
  if (findings.some(worrying)) return "warning";
  return findings.length > 0 || notChecked.length > 0 ? "note" : "calm";
}

/** The answer in a line: what changes, and what it costs. */
export function verdictOf(report: Omit<Report, "verdict">): Verdict {
  const { findings } = report;
  const failure = findings.find((finding) => finding.certain && finding.effect === "fails");
  if (failure) return { tone: "error", text: `It will fail. ${failure.message}` };
  const rowLimit = findings
    .filter((finding) => finding.code === overRowLimit.doc.code)
    .map((finding) => finding.message);
  return {
    tone: toneOf(report),
    text: [...changeSentences(report), ...memorySentence(report), ...rowLimit].join(" "),
  };
}
