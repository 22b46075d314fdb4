import { distance } from "fastest-levenshtein";
import { sparkIdentifier } from "../../schema/quoting";
import type { NamedColumn, NamePart, NameSite } from "../core/names";
import type { SourceFix } from "../core/problem";
import { DiagnosticRule, type Reporter } from "../core/rule";
import type { Site } from "../core/site";

export const unknownColumn = new DiagnosticRule({
  code: "unknown-column",
  title: "The frame has no such column",
  severity: "error",
  about:
    "The code names a column, struct field, join key or partition column that the frame lacks, in Python, in " +
    "SQL or in pandas' `query`. It is reported only where all of the frame's columns are known. It also covers " +
    "a field that a collected row lacks, `df.a` taken from another frame, a dotted name without backticks, and " +
    "a likely typo such as `pdf.fair > 0`.\n\nSpark is not case-sensitive, except in `df.name` and in rows; " +
    "pandas always is. Spark's `filter` and `orderBy` may use a column that an earlier `select` dropped, and " +
    "its `drop` and `withColumnRenamed` ignore a missing one, so these are not reported.",
  example: `orders = spark.createDataFrame([(1, 9.5)], "id int, price double")
orders.select("prise")`,
  fix: "Correct the name. The quick fix uses the closest one.",
});

const MAX_LISTED = 8;

function simplified(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

function isSwap(a: string, b: string): boolean {
  return distance(a, b) === 2 && [...a].sort().join("") === [...b].sort().join("");
}

/** The candidate that a name is most likely a typo of. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const wanted = simplified(name);
  let best: string | undefined;
  let least = Math.floor(wanted.length / 3) + 1;
  for (const candidate of candidates) {
    const other = simplified(candidate);
    const edits = isSwap(wanted, other) ? 1 : distance(wanted, other);
    if (edits < least && candidate !== name) [best, least] = [candidate, edits];
  }
  return best;
}

function renameTo({ site, as }: NameSite, name: string): SourceFix[] {
  // A quote or backslash would have to be escaped for a string whose kind is not known here.
  if (as === "elsewhere" || /['"\\{}\p{C}]/u.test(name)) return [];
  if (as === "attribute" && sparkIdentifier(name) !== name) return [];
  return [{ title: `Change to "${name}"`, edits: [{ site, text: as === "plain" ? name : sparkIdentifier(name) }] }];
}

function listed(names: readonly string[]): string {
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : "";
  return `${names.slice(0, MAX_LISTED).join(", ")}${more}`;
}

/** `missing` is a sentence that says what is missing. */
export function reportMissing(context: Reporter, part: NamePart, candidates: readonly string[], missing: string): void {
  const meant = nearest(part.name, candidates);
  const others = candidates.length > 0 ? ` It has ${listed([...new Set(candidates)])}.` : "";
  unknownColumn.report(context, {
    severity: "error",
    site: part.site,
    message: meant === undefined ? `${missing}${others}` : `${missing} Did you mean "${meant}"?`,
    fixes: meant === undefined ? [] : renameTo(part, meant),
  });
}

export function reportUnknownColumn(
  context: Reporter,
  parts: readonly NamePart[],
  columns: readonly NamedColumn[],
): void {
  const [first, second] = parts;
  if (!first) return;
  const whole = parts.map((part) => part.name).join(".");
  const missing = `The frame has no column "${whole}".`;
  const names = columns.map((column) => column.name);
  if (!second) {
    reportMissing(context, first, names, missing);
    return;
  }
  const dotted = names.find((name) => name.toLowerCase() === whole.toLowerCase());
  if (dotted !== undefined) {
    const site = { ...first.site, end: (parts.at(-1) ?? first).site.end };
    const message = `Spark reads a dot as a struct field unless the name is in backticks. Did you mean "${sparkIdentifier(dotted)}"?`;
    const fixes = renameTo({ site, as: first.as }, dotted).map((fix) => ({
      ...fix,
      title: "Put the name in backticks",
    }));
    unknownColumn.report(context, { severity: "error", site, message, fixes });
    return;
  }
  const aliasOf = (column: NamedColumn): string[] => column.qualifier?.slice(-1) ?? [];
  const aliased = columns.filter((column) => aliasOf(column)[0]?.toLowerCase() === first.name.toLowerCase());
  const candidates =
    aliased.length > 0 ? aliased.map((column) => column.name) : [...names, ...columns.flatMap(aliasOf)];
  reportMissing(context, aliased.length > 0 ? second : first, candidates, missing);
}

/** For `df.a`, where the frame that it is used on does not have that very column. */
export function reportColumnOfOtherFrame(context: Reporter, name: string, site: Site, hasSameName: boolean): void {
  const message = hasSameName
    ? `This "${name}" belongs to another frame, or has been replaced. Use col("${name}") for this frame's column.`
    : `The column "${name}" belongs to another frame, or has been dropped or renamed. Use a column of this frame.`;
  unknownColumn.report(context, { severity: "error", site, message });
}
