import { type Formula, operandsOf } from "../../schema/formula";
import type { Analysis } from "../analyse";
import type { Site } from "../core/site";
import { sqlOf } from "../spark/api/column-methods";
import { formulaOf } from "../spark/api/formulas";
import type { Expression } from "../spark/expressions/expression";
import { originOf } from "../spark/plan/origins";
import { ancestry, type Relation } from "../spark/plan/relation";
import { codeOf } from "./steps";

/** Spark's optimizer moves a test that does not need a UDF's result ahead of the UDF, which then never sees those rows. */

const DROPS_ROWS = new Set(["filter", "where", "dropna", "limit", "join"]);

function conjuncts(condition: Expression): Expression[] {
  const all = [condition];
  const isAnd = (each: Expression): boolean => each.kind === "call" && each.name === "and";
  for (const each of all) if (each.kind === "call" && isAnd(each) && all.length < 100) all.push(...each.args);
  return all.filter((each) => !isAnd(each));
}

function namesIn(formula: Formula): string[] {
  return formula.kind === "column" ? formula.path.slice(0, 1) : operandsOf(formula).flatMap(namesIn);
}

/** The code of the steps from the call onwards that may be moved so. `method` is the call that takes the UDF. */
export function laterFilters({ steps }: Analysis, given: Relation, method: Site): string[] {
  const frames = new Set(steps.flatMap(({ view }) => (view.kind === "spark" ? (view.shape as Relation) : [])));
  const made = [...frames].find((frame) => {
    const origin = originOf(frame);
    return origin && "call" in origin && origin.input === given && origin.call.site.end === method.end;
  });
  if (made === undefined) return [];
  const results = made.columns.filter(({ attribute }) => !given.columns.some((each) => each.attribute === attribute));
  const needsResult = (name: string): boolean => results.some((each) => each.name.toLowerCase() === name.toLowerCase());
  const found = [...frames].flatMap((frame) => {
    const origin = originOf(frame);
    if (!origin || !("call" in origin) || !DROPS_ROWS.has(origin.method) || !ancestry(frame).has(made)) return [];
    const { call, input } = origin;
    if (origin.method !== "filter" && origin.method !== "where") return codeOf(origin.method, call);
    const tests = conjuncts(sqlOf(call.argument(0, "condition"))).map((each) => formulaOf(each, input));
    // In the call's own condition, the part that is not plain is the UDF.
    const mayMove = (test: Formula | null): boolean => (test ? !namesIn(test).some(needsResult) : frame !== made);
    return tests.some(mayMove) ? codeOf(origin.method, call) : [];
  });
  return [...new Set(found)];
}
