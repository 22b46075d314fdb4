import type { Finding, Report } from "../../engine/forecast/report";

/** Findings that no comparison of a column's cells can show; the names and counts of columns show them. */
const ABOUT_STRUCTURE = ["schema-by-position", "column-left-out", "index-dropped", "ragged-rows"];
/** Findings whose rows the judge cannot count: it sees both sides of a merge alike, and loses its place in split rows. */
const UNCOUNTED = ["nan-null-merged", "quotes-garbled"];

export const SIZE_TOLERANCE = 0.02;
/** Whether a few categories have a hash table depends on what was last done with them, which no fact shows. */
const CATEGORY_SLACK = 300;

function valueFindings(report: Report, name: string): Finding[] {
  return report.findings.filter((finding) => finding.effect === "values" && finding.column === name);
}

function compareValues(report: Report, observed, sourceNames: string[]): string[] {
  const garbled = report.findings.some((finding) => finding.code === "quotes-garbled");
  return report.columns.flatMap((_, index) => {
    const name = sourceNames[index];
    const changed = observed.changed[index].length;
    const findings = valueFindings(report, name);
    const certain = findings.filter((finding) => finding.certain && !ABOUT_STRUCTURE.includes(finding.code));
    if (changed > 0 && findings.length === 0 && !garbled) return `missed: ${changed} rows of ${name} change`;
    if (changed === 0 && certain.length > 0) return `false certainty: ${certain[0].code} in ${name}`;
    const [only] = findings;
    const countable = findings.length === 1 && only.certain && only.rows !== null && changed > 0;
    if (
      !countable ||
      UNCOUNTED.includes(only.code) ||
      ABOUT_STRUCTURE.includes(only.code) ||
      [changed, observed.wrongAlone[index]].includes(only.rows)
    )
      return [];
    return `rows: ${only.code} in ${name} counts ${only.rows}, and ${changed} change`;
  });
}

/** A type that the forecast calls unknown is not wrong; `wasHedged` counts it. */
function compareTypes(forecast: (string | null)[], actual: string[] | undefined, what: string): string[] {
  return actual &&
    (forecast.length !== actual.length || forecast.some((type, index) => type !== null && type !== actual[index]))
    ? [`${what}: forecast ${forecast.join(" | ")}, got ${actual.join(" | ")}`]
    : [];
}

function compareSize({ memory, columns }: Report, observed): string[] {
  const actual = observed.bytes.reduce((sum, bytes) => sum + bytes, 0);
  const slack = columns.filter((column) => column.pandas === "category").length * CATEGORY_SLACK;
  if (memory.bytes !== null && Math.abs(memory.bytes - actual) <= SIZE_TOLERANCE * actual + slack) return [];
  return [`size: forecast ${columns.map((column) => column.bytes).join(" + ")}, got ${observed.bytes.join(" + ")}`];
}

/** Every way in which a forecast differs from what Spark did. `sourceNames` are the columns' names before a schema renames them. */
export function disagreements(report: Report, observed, sourceNames: string[]): string[] {
  if (report.outcome !== observed.outcome) {
    const foreseen = (finding) =>
      !finding.certain &&
      (finding.code === "arrow-fallback" || (observed.outcome === "fails" && finding.effect === "fails"));
    const hedged = observed.outcome !== "ok" && report.outcome !== "fails" && report.findings.some(foreseen);
    return hedged ? [] : [`outcome: forecast ${report.outcome}, got ${observed.outcome} ${observed.error ?? ""}`];
  }
  if (observed.outcome === "fails") return [];
  const names = compareTypes(
    report.columns.map((column) => column.name),
    observed.names,
    "names",
  );
  if (names.length > 0) return names;
  if (report.findings.some((finding) => finding.code === "quotes-garbled"))
    return compareValues(report, observed, sourceNames);
  const other = report.to === "pandas" ? "spark" : "pandas";
  return [
    ...compareTypes(
      report.columns.map((column) => column[report.to]),
      observed.types,
      "types",
    ),
    ...compareTypes(
      report.columns.map((column) => column[other]),
      observed.otherTypes?.slice(0, report.columns.length),
      "types before",
    ),
    ...compareValues(report, observed, sourceNames),
    ...compareSize(report, observed),
  ];
}

/** The share of cases that may be hedged. Without a ceiling, a forecast that called everything possible would agree. */
export const MOST_HEDGED = 0.02;

/** Whether Spark did something that the forecast called only possible. */
export function wasHedged(report: Report, observed, sourceNames: string[]): boolean {
  if (observed.outcome === "fails" || observed.outcome !== report.outcome) return observed.outcome !== report.outcome;
  if (report.columns.some((column) => column[report.to] === null)) return true;
  return sourceNames.some(
    (name, index) =>
      observed.changed[index]?.length > 0 && !valueFindings(report, name).some((finding) => finding.certain),
  );
}

/** What is still wrong after a finding's fix has run, given the findings that remain on the same column. */
export function fixFaults(finding: Finding, report: Report, fixed, observed): string[] {
  const fault = (what: string) => [`fix of ${finding.code}: ${what}\n${finding.fix}`];
  if (report.snippets.safeConversion === null) return [];
  if (fixed.outcome === "fails") return fault(`raises ${fixed.error}`);
  const aboutArrow = finding.code === "arrow-fallback" || finding.code === "arrow-off";
  if (aboutArrow) return fixed.outcome === "ok" ? [] : fault(`falls back: ${fixed.error}`);
  if (finding.code === "index-dropped")
    return fixed.names.length > report.columns.length ? [] : fault("the index is still dropped");
  if (finding.code === "column-left-out" && !finding.field)
    return fixed.names.includes(finding.column) ? [] : fault("still left out");
  if (finding.effect === "fails") return [];
  if (finding.code === "numbers-read-as-text")
    return /^(int|float)/.test(fixed.types[fixed.names.indexOf(finding.column)]) ? [] : fault("still text");
  const changed = fixed.changed[fixed.names.indexOf(finding.column)] ?? [];
  const others = valueFindings(report, finding.column).filter((other) => other !== finding);
  if (changed.length > 0 && others.length === 0)
    return fault(`${changed.length} rows still change: ${fixed.shown[fixed.names.indexOf(finding.column)]}`);
  const same =
    JSON.stringify([fixed.names, fixed.types, fixed.digest]) ===
    JSON.stringify([observed.names, observed.types, observed.digest]);
  return same && !finding.fix.includes("session.timeZone") ? fault("changes nothing") : [];
}

/** What is still wrong after the safe conversion, apart from the columns that have a finding with no fix. */
export function safeConversionFaults(report: Report, fixed): string[] {
  const fault = (what: string) => [`safe conversion: ${what}\n${report.snippets.safeConversion}`];
  if (fixed.outcome === "fails") return fault(`raises ${fixed.error}`);
  const incurable = new Set(
    report.findings
      .filter((finding) => finding.fix === null || finding.code === "numbers-read-as-text")
      .map((finding) => finding.column),
  );
  const changed = fixed.names.filter((name, index) => fixed.changed[index].length > 0 && !incurable.has(name));
  return changed.length === 0 ? [] : fault(`${changed} still changes: ${fixed.shown[fixed.names.indexOf(changed[0])]}`);
}
