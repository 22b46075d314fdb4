import { type AboutValues, type Answer, type Answers, NO_VALUES, type Question } from "../../forecast/facts/question";
import type { DataSource, Lineage } from "../core/shape";
import { ask, isAboutNulls, nothing, picksNull } from "./questions";

/** What is known of a column whose values come from several others, as after `union` or `coalesce`. */

/** A loop can mix columns without end. */
const MAX_SOURCES = 64;

/** Undefined for a column of which nothing is known. */
type Part = Lineage | undefined;

const sourcesIn = new WeakMap<DataSource, number>();

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}

function mergedValue(question: Question, values: readonly unknown[]): Answer["value"] | undefined {
  switch (question.ask) {
    case "rows":
    case "total":
      return sum(values as number[]);
    case "distinct":
      return Math.max(...(values as number[]));
    case "exists":
      return values.includes(true);
    case "first":
      return (values as Answers["first"][]).find(Boolean) ?? null;
    case "count": {
      const counts = values as Answers["count"][];
      return { rows: sum(counts.map(({ rows }) => rows)), values: sum(counts.map((each) => each.values)) };
    }
    case "extent": {
      const ends = (values as Answers["extent"][]).flatMap((each) => (each ? [each.min, each.max] : []));
      if (!ends.every((end) => /^-?\d+$/.test(end))) return undefined;
      const [min, ...rest] = ends.toSorted((a, b) => Number(BigInt(a) - BigInt(b)));
      return min === undefined ? null : { min, max: rest.at(-1) ?? min };
    }
    case "tally": {
      const tally = new Map<string, number>();
      for (const [value, count] of (values as Answers["tally"][]).flatMap((each) => each ?? []))
        tally.set(value, (tally.get(value) ?? 0) + count);
      return values.includes(null) || tally.size > question.limit ? null : [...tally];
    }
    default:
      return undefined;
  }
}

function isEmpty(question: AboutValues, value: unknown): boolean {
  return JSON.stringify(value) === JSON.stringify(NO_VALUES[question.ask]);
}

/** After a filter an answer says only what is possible, and one part is enough to show that. */
function merged(parts: readonly Part[], question: Question, whole: boolean): Answer | undefined {
  const answers = parts.map((part) => part && ("of" in question ? ask(part, question) : part.source.facts(question)));
  const known = answers.filter((answer) => answer !== undefined);
  const value =
    known.length > 0
      ? mergedValue(
          question,
          known.map((answer) => answer.value),
        )
      : undefined;
  if (value === undefined) return undefined;
  const exact = known.every((answer) => answer.exact) && question.ask !== "distinct";
  if (known.length === answers.length) return { value, exact };
  const shows = "of" in question && ["count", "exists", "first"].includes(question.ask) && !isEmpty(question, value);
  return shows && !whole ? { value, exact } : undefined;
}

function mixture(
  parts: readonly Part[],
  holds: Lineage["holds"],
  answers: (parts: readonly Part[]) => DataSource["facts"],
): Lineage | undefined {
  const count = sum(parts.map((part) => (part ? (sourcesIn.get(part.source) ?? 1) : 0)));
  if (count === 0 || count > MAX_SOURCES) return undefined;
  const type = parts.find((part) => part?.source.presumed)?.source.presumed?.type;
  const likely = parts.map((part) => (part?.source.presumed ? { ...part, source: part.source.presumed.source } : part));
  const source = { facts: answers(parts), presumed: type && { type, source: { facts: answers(likely) } } };
  sourcesIn.set(source, count);
  return { source, column: 0, holds };
}

/** A column with no value that can be null, of which nothing else is known. */
export const NO_NULLS: Lineage = {
  source: { facts: (question) => ("of" in question && isAboutNulls(question) ? nothing(question) : undefined) },
  column: 0,
  holds: "some",
};

/** The nulls that fill in for a column that one frame lacks. */
export function onlyNulls(rows: number | undefined): Lineage {
  const facts: DataSource["facts"] = (question) => {
    if (!("of" in question)) return question.ask === "rows" ? { value: rows ?? 0, exact: true } : undefined;
    if (question.of.steps.length > 0 || !picksNull(question.of.where) || !rows) return nothing(question);
    const answers = { ...NO_VALUES, count: { rows, values: rows }, exists: true, first: { row: 0, value: null } };
    return { value: answers[question.ask], exact: true };
  };
  return { source: { facts }, column: 0, holds: rows === undefined ? "someOrNull" : "all" };
}

/** Every row of each part. */
export function stacked(parts: readonly Part[]): Lineage | undefined {
  const whole = parts.every((part) => part?.holds === "all");
  const holds = whole ? "all" : parts.some((part) => part?.holds === "someOrNull") ? "someOrNull" : "some";
  const includes = whole ? [] : parts.flatMap((part) => (part?.holds === "all" ? part : (part?.includes ?? [])));
  const [first] = parts;
  const alike = first && parts.every((part) => part?.source === first.source && part.column === first.column);
  const mixed =
    alike && !whole ? undefined : mixture(parts, holds, (all) => (question) => merged(all, question, whole));
  const result = mixed ?? (alike ? { ...first, holds: whole ? ("some" as const) : holds } : undefined);
  return result && { ...result, includes: includes.length > 0 ? includes.slice(0, MAX_SOURCES) : undefined };
}

/** In each row, the value of one of the parts. */
export function oneOf(parts: readonly Part[]): Lineage | undefined {
  const holds = parts.some((part) => part?.holds === "someOrNull") ? "someOrNull" : "some";
  return mixture(parts, holds, (all) => (question) => merged(all, question, false));
}

/** The same, where a null is taken only if every part has one. */
export function oneNotNull(parts: readonly Part[]): Lineage | undefined {
  const holds = parts.every((part) => part?.holds === "someOrNull") ? "someOrNull" : "some";
  const lacks = (part: Part, question: AboutValues): boolean => {
    const answer = part && part.holds !== "someOrNull" ? ask(part, { ask: "count", of: question.of }) : undefined;
    return answer?.exact === true && (answer.value as Answers["count"]).values === 0;
  };
  return mixture(
    parts,
    holds,
    (all) => (question) =>
      "of" in question && isAboutNulls(question) && all.some((part) => lacks(part, question))
        ? nothing(question)
        : merged(all, question, false),
  );
}
