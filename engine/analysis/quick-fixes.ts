import { isSafeFix } from "../forecast/code/combine";
import type { Fix as FixData } from "../forecast/code/fix";
import type { Analysis } from "./analyse";
import type { SourceEdit } from "./core/problem";
import { type PythonSource, textAt } from "./core/site";
import type { Diagnostic } from "./core/trace";
import { Revision } from "./edits/text";

/** Turns diagnostics into the quick fixes that are offered, and completes the one that is chosen. */

/** A fix seldom needs more than one round after its own. */
const MAX_ROUNDS = 12;

export interface QuickFix {
  title: string;
  /** The diagnostics that it removes. */
  diagnostics: Diagnostic[];
  /** Its first round of edits, which `completed` may add to. */
  edits: SourceEdit[];
  /** Those of `diagnostics` that these edits remove. */
  done: Diagnostic[];
  isPreferred: boolean;
  /** Whether `edits` are all that it takes. */
  isFinal?: boolean;
}

function isSafe({ code, fixable }: Diagnostic): boolean {
  return fixable ? fixable.fixes.every((fix) => isSafeFix(code, fix)) : code === "session-zone-unset";
}

/** Edits that fix the first of these diagnostics, and as many of the others as can be written with it. */
function written(diagnostics: readonly Diagnostic[], analysis: Analysis): Pick<QuickFix, "edits" | "done"> | undefined {
  const [first] = diagnostics;
  if (first?.fixable === undefined) return first?.fixes?.[0] && { edits: first.fixes[0].edits, done: [first] };
  const { write } = first.fixable;
  const fixesOf = ({ fixable }: Diagnostic): readonly FixData[] => fixable?.fixes ?? [];
  for (const group of [diagnostics.filter(({ fixable }) => fixable?.write === write), [first]]) {
    const result = write(group.flatMap(fixesOf), analysis);
    if (result)
      return {
        edits: result.edits,
        done: group.filter((each) => fixesOf(each).every((fix) => result.done.includes(fix))),
      };
  }
  return undefined;
}

/** The fixes of these diagnostics, and for each call that has several, one that fixes them all. */
export function quickFixes(diagnostics: readonly Diagnostic[], analysis: Analysis): QuickFix[] {
  const single = diagnostics.flatMap((diagnostic): QuickFix[] => {
    const { fixes = [], fixable } = diagnostic;
    const own = [diagnostic];
    if (!fixable)
      return fixes.map((fix) => ({
        ...fix,
        diagnostics: own,
        done: own,
        isPreferred: fixes.length === 1,
        isFinal: true,
      }));
    const result = written(own, analysis);
    return result ? [{ ...result, title: fixable.title, diagnostics: own, isPreferred: isSafe(diagnostic) }] : [];
  });
  const calls = new Map(diagnostics.map(({ site }) => [site.start, site]));
  const all = [...calls.values()].flatMap((site): QuickFix[] => {
    const group = analysis.diagnostics
      .filter((each) => each.site.start === site.start && isSafe(each) && written([each], analysis))
      .toSorted((a, b) => Number(!a.fixable) - Number(!b.fixable));
    const result = group.length > 1 ? written(group, analysis) : undefined;
    const title = `Fix all findings of ${textAt(site)}()`;
    return result ? [{ ...result, title, diagnostics: group, isPreferred: false }] : [];
  });
  return [...single, ...all];
}

function keysOf({ site, code, about = [""] }: Diagnostic): string[] {
  return about.map((subject) => JSON.stringify([site.start, code, subject]));
}

/**
 * All the edits of a fix. The edited code is analysed again, and any finding that the fix causes is fixed too: text that
 * was read to keep its zeros may need Arrow to keep its nulls, and an index that became a column may hold timestamps.
 */
export async function completed(
  fix: QuickFix,
  analysis: Analysis,
  analyse: (source: PythonSource) => Promise<Analysis>,
): Promise<readonly SourceEdit[]> {
  let revision = Revision.of(analysis.source);
  if (fix.isFinal) return revision.with(fix.edits).edits;
  /** What is to be left alone: the user's other diagnostics, and those that have had their fix. */
  let settled = analysis.diagnostics.filter((each) => !fix.diagnostics.includes(each));
  let step: Pick<QuickFix, "edits" | "done"> | undefined = fix;
  for (let round = 0; step && round < MAX_ROUNDS; round++) {
    const change = Revision.of(revision.source).with(step.edits);
    revision = revision.with(step.edits);
    const { source } = revision;
    settled = [...settled, ...step.done].map((each) => {
      const start = change.moved(each.site.start);
      return { ...each, site: { source, start, end: start } };
    });
    const known = new Set(settled.flatMap(keysOf));
    const now = await analyse(source);
    const open = now.diagnostics
      .filter((each) => isSafe(each) && keysOf(each).some((key) => !known.has(key)))
      .toSorted((a, b) => Number(!a.fixable) - Number(!b.fixable));
    step = undefined;
    for (let first = 0; !step && first < open.length; first++) step = written(open.slice(first), now);
  }
  return revision.edits;
}
