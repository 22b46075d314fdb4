import type { Fix } from "../forecast/code/fix";
import type { Finding, MemoryForecast } from "../forecast/report";
import { counted, formatBytes, listed, MEGABYTE } from "../values/words";
import type { Call } from "./core/context";
import type { Severity } from "./core/problem";
import type { FixWriter } from "./core/trace";
import { titleOf } from "./edits/titles";

/** Turns the forecast's findings into diagnostics. */

/** Past this many of one code at one call, the rest share a diagnostic. */
const MAX_SEPARATE = 4;

export interface Reported {
  finding: Finding;
  /** What it rests on: the data; the types, given that there is any data; or data that the frame may have kept. */
  grounds: "facts" | "types" | "risk";
  fix: Fix | null;
  write: FixWriter;
  /** False where a failure comes at a later line, or rests on something that is not wholly known. */
  raisesHere: boolean;
}

function severityOf({ finding: { effect, code }, grounds, raisesHere }: Reported): Severity {
  if (grounds === "risk") return "info";
  if (effect === "fails") return raisesHere && grounds === "facts" ? "error" : "warning";
  return effect === "values" || code.startsWith("over-") ? "warning" : "info";
}

export function describeFinding({ certain, message, rows, example, effect }: Finding): string {
  if (!certain) return `Possible: ${message}`;
  if (effect === "cost") return message;
  const sample = example && effect !== "fails" && `${example.before} → ${example.after}`;
  const evidence = [rows && counted(rows, "row"), sample].filter(Boolean);
  return evidence.length > 0 ? `${message} (${evidence.join("; ")})` : message;
}

export function reportFindings(call: Call, reported: readonly Reported[]): void {
  const groups = new Map<string, Reported[]>();
  for (const each of reported) {
    const key = `${each.finding.code} ${severityOf(each)}`;
    groups.set(key, [...(groups.get(key) ?? []), each]);
  }
  for (const group of groups.values()) {
    const others = group
      .slice(MAX_SEPARATE)
      .flatMap(({ finding }) => (finding.column === null ? [] : `"${finding.field ?? finding.column}"`));
    for (const [index, each] of group.slice(0, MAX_SEPARATE).entries()) {
      const more = index === MAX_SEPARATE - 1 && others.length > 0 ? ` The same applies to ${listed(others)}.` : "";
      const message = (each.grounds === "types" ? each.finding.message : describeFinding(each.finding)) + more;
      const covered = more ? group.slice(index) : [each];
      const about = covered.map(({ finding }) => finding.field ?? finding.column ?? "");
      const fixes = covered.flatMap(({ fix, write }) => (fix && write === each.write ? fix : []));
      const title = each.fix && titleOf(each.finding.code, about, each.fix, call.context.profile.arrow);
      call.context.report({
        code: each.finding.code,
        site: call.nameSite,
        severity: severityOf(each),
        message,
        about,
        fixable: title ? { title, fixes, write: each.write } : undefined,
      });
    }
  }
}

/** The forecast checks a pandas frame against the memory limit. `collect()` makes `Row` objects, which are checked here. */
export function reportRowsOverLimit({ context, nameSite: site }: Call, { peakLow }: MemoryForecast): void {
  const limit = context.profile.maxPandasMegabytes * MEGABYTE;
  if (!peakLow || peakLow <= limit) return;
  const message = `As Python objects the rows need an estimated ${formatBytes(peakLow)} or more, which is over your limit of ${formatBytes(limit)}. Aggregate, sample or limit them first.`;
  context.report({ code: "over-memory-limit", site, severity: "warning", message });
}
