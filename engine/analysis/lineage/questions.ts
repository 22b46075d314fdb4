import { type AboutValues, type Answer, NO_VALUES, type Test } from "../../forecast/facts/question";
import type { Lineage } from "../core/shape";

export function picksNull(test: Test): boolean {
  if (test.is === "not") return !picksNull(test.test);
  if (test.is === "all" || test.is === "some")
    return test.is === "all" ? test.tests.every(picksNull) : test.tests.some(picksNull);
  return test.is === "any" || test.is === "null" || test.is === "missingAs";
}

export function picksEveryValue(test: Test): boolean {
  return test.is === "any" || (test.is === "not" && test.test.is === "null");
}

/** Whether it asks about the column's own missing values, and no others. */
export function isAboutNulls({ of }: AboutValues): boolean {
  return of.steps.length === 0 && (of.where.is === "null" || of.where.is === "missingAs");
}

export function nothing(question: AboutValues): Answer {
  return { value: NO_VALUES[question.ask], exact: true };
}

export function ask({ source, column }: Lineage, question: AboutValues): Answer | undefined {
  return source.facts({ ...question, of: { ...question.of, column } });
}

/** The same rows, with other answers about their values. */
export function answering(lineage: Lineage, answer: (question: AboutValues) => Answer | undefined): Lineage {
  const { source, column, holds } = lineage;
  return {
    source: { facts: (question) => ("of" in question ? answer(question) : source.facts(question)) },
    column,
    holds,
  };
}
