import type { AboutValues, Answer, Answers, SelectionStep } from "../../forecast/facts/question";
import type { Lineage } from "../core/shape";
import { answering, ask, isAboutNulls, nothing, picksEveryValue, picksNull } from "./questions";

/** What is still known of a column after one change to each of its values. */

function aboutPresence(lineage: Lineage, question: AboutValues): Answer | undefined {
  const { steps, where } = question.of;
  const counts = question.ask === "count" || question.ask === "exists";
  return counts && steps.length === 0 && (where.is === "null" || picksEveryValue(where))
    ? ask(lineage, question)
    : undefined;
}

/** For a column whose values changed on the way, though each missing one stayed missing. */
export function nullsOnly(lineage: Lineage | undefined): Lineage | undefined {
  return lineage && answering(lineage, (question) => aboutPresence(lineage, question));
}

export function withoutNulls(lineage: Lineage): Lineage {
  const full = answering(lineage, (question) => (isAboutNulls(question) ? nothing(question) : ask(lineage, question)));
  return { ...full, holds: "some" };
}

/** Numbers or times as ASCII text of about this length, which keeps their size known. */
export function asText(lineage: Lineage, length: number): Lineage {
  return answering(lineage, (question) => {
    if (question.of.where.is === "widerThan") return nothing(question);
    if (question.ask !== "total") return aboutPresence(lineage, question);
    const count = aboutPresence(lineage, { ask: "count", of: question.of });
    return count && { value: (count.value as Answers["count"]).values * length, exact: false };
  });
}

/** Text cast to integers, where a cell that is not an integer may become null. */
export function asIntegers(lineage: Lineage): Lineage {
  const parsed = answering(lineage, (question) =>
    picksNull(question.of.where)
      ? aboutPresence(lineage, question)
      : ask(lineage, { ...question, of: { ...question.of, steps: [{ to: "parsed", as: "integer" }] } }),
  );
  return { ...parsed, holds: "someOrNull" };
}

/** Times that were cut to microseconds. */
export function inMicroseconds(lineage: Lineage): Lineage {
  return answering(lineage, (question) =>
    question.of.where.is === "subMicrosecond" ? nothing(question) : ask(lineage, question),
  );
}

export function startsWith(steps: readonly SelectionStep[], prefix: readonly SelectionStep[]): boolean {
  return JSON.stringify(steps.slice(0, prefix.length)) === JSON.stringify(prefix);
}

/** A nested column in which the values at some places were replaced. Their number is still a fair estimate. */
export function withChangedParts(lineage: Lineage, changed: readonly SelectionStep[][]): Lineage {
  return answering(lineage, (question) => {
    const { steps, where } = question.of;
    const place = changed.find((each) => startsWith(steps, each));
    if (place === undefined) return ask(lineage, question);
    const counts = question.ask === "count" && steps.length === place.length && picksEveryValue(where);
    const answer = counts ? ask(lineage, question) : undefined;
    return answer && { ...answer, exact: false };
  });
}

/** A struct's field as a column. It is null where the field is, or any struct around it. */
export function fieldAt(lineage: Lineage, path: readonly SelectionStep[]): Lineage {
  return answering(lineage, (question) => {
    const { of } = question;
    if (of.steps.length > 0 || !picksNull(of.where))
      return ask(lineage, { ...question, of: { ...of, steps: [...path, ...of.steps] } });
    if (question.ask !== "count" && question.ask !== "exists") return undefined;
    if (of.where.is === "any") return ask(lineage, question);
    if (of.where.is !== "null") return undefined;
    let rows = 0;
    for (let depth = 0; depth <= path.length; depth++) {
      const count = ask(lineage, { ask: "count", of: { ...of, steps: path.slice(0, depth) } });
      if (!count?.exact) return undefined;
      rows += (count.value as Answers["count"]).rows;
    }
    return { value: question.ask === "count" ? { rows, values: rows } : rows > 0, exact: true };
  });
}
