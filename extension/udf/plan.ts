import {
  changesData,
  type InputStep,
  type ListedCall,
  type ListedUdf,
  type UdfCall,
  type UdfKind,
} from "../../engine/protocol";
import type { UdfTabInput } from "./inputs";

/** How to run a UDF. What the user has not chosen is read from the code again before each run. */
export interface RunPlan {
  /** Which of its calls in the code: the one with this text, or else the one in this place. */
  call: { code: string | undefined; place: number };
  inputs: UdfTabInput[];
  chosen: UdfCall;
}

export function takesFrames(kind: UdfKind | undefined): boolean {
  return kind !== undefined && /^(apply|map|cogrouped)/.test(kind);
}

export function takesKeys(kind: UdfKind | undefined): boolean {
  return kind !== undefined && /^(apply|aggregate|cogrouped)/.test(kind);
}

/** Quotes a column name for Spark, which would read a dot as a nested field. */
export function reference(name: string): string {
  return /[.`]/.test(name) ? `\`${name.replaceAll("`", "``")}\`` : name;
}

export function plannedCall({ calls }: ListedUdf, { call: { code, place } }: RunPlan): ListedCall | undefined {
  const there = calls[place];
  return there?.code === code ? there : (calls.find((each) => each.code === code) ?? there ?? calls.at(-1));
}

/** Marks a step as skipped, so that the result lists it as not applied. */
function leftOut(code: string): InputStep {
  return { kind: "other", code, makes: [] };
}

export function stepsLeftOut(steps: readonly InputStep[]): InputStep[] {
  return steps.filter(changesData).map(({ code }) => leftOut(code));
}

export function callOf(udf: ListedUdf, plan: RunPlan): UdfCall {
  const { chosen } = plan;
  const call = plannedCall(udf, plan);
  const [first, second] = plan.inputs.map((input) => input.given);
  const [written] = call?.frames ?? [];
  const args = "args" in chosen ? chosen.args : first?.args;
  const isGiven = (name: string): boolean =>
    args?.some((each) => typeof each !== "string" && each.name === name) === true;
  const replaced = [
    ...(written?.args ?? []).flatMap((each) =>
      typeof each === "string" || isGiven(each.name) ? [] : `the argument ${each.name}`,
    ),
    ...(written && !written.args && chosen.args ? ["the call's own arguments"] : []),
    ...(written && !written.keys && chosen.keys ? ["the call's own keys"] : []),
  ];
  return {
    kind: udf.kind,
    returns: udf.returns,
    declared: udf.declared,
    isApplied: call?.isApplied,
    laterFilters: call?.laterFilters,
    keys: first?.keys,
    otherKeys: second?.keys,
    inputs: plan.inputs.map(({ given: { read, steps } }, side) => ({
      read,
      steps: side === 0 ? [...steps, ...replaced.map(leftOut)] : steps,
    })),
    ...chosen,
    args,
  };
}
