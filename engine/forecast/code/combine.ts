import type { Profile } from "../profile";
import type { Edit, Fix } from "./fix";

export const ARROW_KEY = "spark.sql.execution.arrow.pyspark.enabled";

/** The Spark settings that a fix needs. */
export function settingsOf({ conf, needsArrow }: Fix, profile: Profile): Record<string, string> {
  return { ...(needsArrow && !profile.arrow && { [ARROW_KEY]: "true" }), ...conf };
}

/**
 * Merges two edits of one column. An edit that only declares a type is combined with a later one that changes values.
 */
function merged(earlier: Edit, later: Edit): Edit {
  const [first, second] = [earlier.before, later.before];
  if (first && second && earlier.type?.kind === "timestamp" && later.type?.kind === "timestamp") {
    // Each leaves a timestamp, so both can be done, unless they are identical.
    return first("") === second("") ? earlier : { ...earlier, before: (series) => second(first(series)) };
  }
  if (first || earlier.after || !second) return earlier;
  const keepsNaiveTimes = earlier.type?.kind === "timestamp_ntz" && later.type?.kind === "timestamp";
  return { ...earlier, ...later, ...(keepsNaiveTimes && { type: earlier.type }) };
}

/** One fix that does all of them. Where two edit the same place, the earlier one wins. */
export function combine(all: readonly Fix[]): Fix {
  const fixes = [...new Set(all)];
  const edits = new Map<string, Edit>();
  for (const edit of fixes.flatMap((fix) => fix.edits ?? [])) {
    const place = JSON.stringify([edit.at.source, edit.at.path]);
    const earlier = edits.get(place);
    edits.set(place, earlier ? merged(earlier, edit) : edit);
  }
  const readAsText = [...new Set(fixes.flatMap((fix) => fix.readAsText ?? []))];
  return {
    ...Object.assign({}, ...fixes.toReversed()),
    conf: Object.assign({}, ...fixes.toReversed().map((fix) => fix.conf)),
    readOptions: Object.assign({}, ...fixes.map((fix) => fix.readOptions)),
    readAsText,
    readAsIntegers: fixes.flatMap((fix) => fix.readAsIntegers ?? []),
    edits: [...edits.values()].filter((edit) => !readAsText.includes(edit.at.source)),
    steps: (frame) => [...new Set(fixes.flatMap((fix) => fix.steps?.(frame) ?? []))],
    retarget: (fields, index) => fixes.reduce((result, fix) => fix.retarget?.(result, index) ?? result, fields),
    remark: fixes.flatMap((fix) => fix.remark ?? []).join("; ") || undefined,
  };
}

/**
 * A sample is the user's choice, and a new session zone would change the rest of the job, so "fix all" leaves them out.
 */
export function isSafeFix(code: string, fix: Fix): boolean {
  return !code.startsWith("over-") && !fix.conf?.["spark.sql.session.timeZone"];
}
