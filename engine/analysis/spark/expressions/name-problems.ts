import { distance } from "fastest-levenshtein";
import { sparkIdentifier } from "../../../schema/quoting";
import type { Context } from "../../core/context";
import type { SourceFix } from "../../core/problem";
import type { Attribute } from "../plan/relation";
import type { NamePart, Spelling } from "./expression";

export type Reporter = Pick<Context, "report">;

const MAX_LISTED = 8;

function simplified(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

function isSwap(a: string, b: string): boolean {
  return distance(a, b) === 2 && [...a].sort().join("") === [...b].sort().join("");
}

/** The candidate that a name is most likely a slip for. */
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

function respell({ site, as }: Spelling, name: string): SourceFix[] {
  // A quote or backslash would have to be escaped for a string whose kind is not known here.
  if (as === "elsewhere" || /['"\\{}\p{C}]/u.test(name)) return [];
  if (as === "attribute" && sparkIdentifier(name) !== name) return [];
  return [{ title: `Change to "${name}"`, edits: [{ site, text: as === "plain" ? name : sparkIdentifier(name) }] }];
}

function listed(names: readonly string[]): string {
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : "";
  return `${names.slice(0, MAX_LISTED).join(", ")}${more}`;
}

/** `fault` is a sentence that says what is missing. */
export function reportMissing(context: Reporter, part: NamePart, candidates: readonly string[], fault: string): void {
  const meant = nearest(part.name, candidates);
  const others = candidates.length > 0 ? ` It has ${listed([...new Set(candidates)])}.` : "";
  context.report({
    code: "unknown-column",
    severity: "error",
    site: part.site,
    message: meant === undefined ? `${fault}${others}` : `${fault} Did you mean "${meant}"?`,
    fixes: meant === undefined ? [] : respell(part, meant),
  });
}

export function reportUnknownColumn(
  context: Reporter,
  parts: readonly NamePart[],
  columns: readonly Attribute[],
): void {
  const [first, second] = parts;
  if (!first) return;
  const whole = parts.map((part) => part.name).join(".");
  const fault = `The frame has no column "${whole}".`;
  const names = columns.map((column) => column.name);
  if (!second) {
    reportMissing(context, first, names, fault);
    return;
  }
  const dotted = names.find((name) => name.toLowerCase() === whole.toLowerCase());
  if (dotted !== undefined) {
    const site = { ...first.site, end: (parts.at(-1) ?? first).site.end };
    const message = `A dot in a name needs backticks. Did you mean "${sparkIdentifier(dotted)}"?`;
    const fixes = respell({ site, as: first.as }, dotted).map((fix) => ({
      ...fix,
      title: "Put the name in backticks",
    }));
    context.report({ code: "unknown-column", severity: "error", site, message, fixes });
    return;
  }
  const aliasOf = (column: Attribute): string[] => column.qualifier?.slice(-1) ?? [];
  const aliased = columns.filter((column) => aliasOf(column)[0]?.toLowerCase() === first.name.toLowerCase());
  const candidates =
    aliased.length > 0 ? aliased.map((column) => column.name) : [...names, ...columns.flatMap(aliasOf)];
  reportMissing(context, aliased.length > 0 ? second : first, candidates, fault);
}

export function reportAmbiguous(context: Reporter, part: NamePart, columns: readonly Attribute[]): void {
  const choices = columns.map(({ qualifier = [], name }) =>
    [...qualifier.slice(-1), name].map(sparkIdentifier).join("."),
  );
  const qualified = columns.every((column) => column.qualifier) && new Set(choices).size === columns.length;
  const advice = qualified
    ? `Did you mean ${choices.map((choice) => `"${choice}"`).join(" or ")}?`
    : new Set(columns.map((column) => column.name)).size > 1
      ? "Spark ignores letter case, so rename one of them."
      : "Rename one, join on the name itself, or take the column from the frame that it came from.";
  const writable = qualified && part.as === "reference" && choices.every((choice) => /^[\w.]+$/.test(choice));
  context.report({
    code: "ambiguous-column",
    severity: "error",
    site: part.site,
    message: `"${part.name}" is ambiguous: the frame has ${columns.length} columns of that name. ${advice}`,
    fixes: writable
      ? choices.map((text) => ({ title: `Change to "${text}"`, edits: [{ site: part.site, text }] }))
      : [],
  });
}
