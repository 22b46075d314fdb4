import type { Fix } from "./code/fix";
import { allOf, type Truth } from "./facts/truth";
import type { Hits, Values } from "./facts/values";
import type { Change, Effect } from "./report";

/** What the reference of findings says of a rule. */
export interface RuleDoc {
  code: string;
  title: string;
  effect: Effect;
  /** What happens, when, and why it hurts. */
  about: string;
  /** What the fix does. */
  avoid: string;
  example?: Change;
}

/** What a rule makes of one place in one frame. */
export interface Case {
  /** Nothing is reported where this is false, and the finding is only possible where it is undefined. */
  holds: Truth;
  /** Null for the whole frame. */
  at: Values | null;
  /** The values that it touches. */
  hits?: Hits;
  /** For a finding whose rows no selection can count. */
  rows?: number | null;
  /** True of the mechanism whatever the data, so that it serves a possible finding as well as a certain one. */
  message: string;
  /** What becomes of one of the hits, or null where this one comes through. */
  after?: (value: string | null) => string | null;
  example?: Change;
  fix: Fix | null;
  /** Where this case differs from the rule's usual effect. */
  effect?: Effect;
}

export interface FindingDraft extends Case {
  rule: RuleDoc;
}

export type Rule<Given extends unknown[]> = ((...given: Given) => FindingDraft[]) & { doc: RuleDoc };

export function defineRule<Given extends unknown[]>(
  doc: RuleDoc,
  check: (...given: Given) => Case | null,
): Rule<Given> {
  const rule = (...given: Given): FindingDraft[] => {
    const found = check(...given);
    return found === null || found.holds === false ? [] : [{ ...found, rule: doc }];
  };
  return Object.assign(rule, { doc });
}

/** The start of a case that holds wherever there are hits, and a further condition does. */
export function hitsAt(at: Values, hits: Hits, ...conditions: Truth[]): Pick<Case, "at" | "hits" | "holds"> {
  return { at, hits, holds: conditions.includes(false) ? false : allOf(hits.any(), ...conditions) };
}

export function effectOf(draft: FindingDraft): Effect {
  return draft.effect ?? draft.rule.effect;
}

export function raises(draft: FindingDraft): boolean {
  return draft.holds === true && effectOf(draft) === "fails";
}
