import type { Fix } from "./code/fix";
import { allOf, type Truth } from "./facts/truth";
import type { Hits, Values } from "./facts/values";
import type { Change, Effect } from "./report";

/** A rule's entry in docs/findings.md. */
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

/** The result of checking one rule on one column, field or frame. */
export interface Case {
  /** Nothing is reported where this is false, and the finding is only possible where it is undefined. */
  holds: Truth;
  /** Null for the whole frame. */
  at: Values | null;
  /** The affected values. */
  hits?: Hits;
  /** For a finding whose rows no selection can count. */
  rows?: number | null;
  /** Must be true for any data, because it is used for possible findings as well as certain ones. */
  message: string;
  /** What an affected value becomes, or null if it is unchanged. */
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

/** The common part of a case that applies if there are matching values and all the conditions are true. */
export function hitsAt(at: Values, hits: Hits, ...conditions: Truth[]): Pick<Case, "at" | "hits" | "holds"> {
  return { at, hits, holds: conditions.includes(false) ? false : allOf(hits.any(), ...conditions) };
}

export function effectOf(draft: FindingDraft): Effect {
  return draft.effect ?? draft.rule.effect;
}

export function raises(draft: FindingDraft): boolean {
  return draft.holds === true && effectOf(draft) === "fails";
}
