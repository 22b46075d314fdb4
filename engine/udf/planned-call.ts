import { InputError } from "../errors";
import { formulaSql, type InputStep } from "../schema/formula";
import { pythonString } from "../schema/quoting";
import { UNKNOWN } from "../schema/spark-type";
import { type ColumnCall, type InputTable, noColumn, type UdfBinding } from "./binding";
import { planned, planSteps, type StepColumn, type StepPlan } from "./steps";
import type { UdfCall } from "./types";

/** A call on its frames after the script's steps. A computed argument is an extra column of the first frame. */
export interface PlannedCall {
  call: ColumnCall;
  plans: StepPlan[];
  /** A computed column has no type yet. */
  tables: InputTable[];
}

/** The function needs a column that only Spark can compute, by running the script. */
export class NeedsSpark extends InputError {
  readonly fault = "needs-spark";

  constructor(functionName: string, { name, madeBy }: StepColumn, reason?: string) {
    const column = madeBy === undefined ? name : `"${name}" from ${madeBy}`;
    super(`${functionName} gets ${column}, which only Spark can compute${reason ? `: ${reason}` : ""}.`);
  }
}

/** The position in the frame of a column that no step has changed. */
export function unchangedPlace({ value }: StepColumn): number | undefined {
  return value?.kind === "column" && value.path.length === 1 ? Number(value.path[0]) : undefined;
}

export function planCall(
  call: UdfCall,
  frames: readonly InputTable[],
  steps: readonly (readonly InputStep[])[],
  leftOut: (step: InputStep, side: number) => boolean = () => false,
): PlannedCall {
  const plans = frames.map(({ columns }, side) =>
    planSteps(
      columns.map(({ name }) => name),
      steps[side] ?? [],
      (step) => leftOut(step, side),
    ),
  );
  const columns = plans[0]?.columns ?? [];
  const before = [...columns];
  const args = call.args?.map((argument) => {
    if (typeof argument === "string") return argument;
    const column = planned(argument, before);
    if (column.missing !== undefined) throw noColumn(column.missing, { name: frames[0]?.name ?? "", columns: before });
    const code = `F.expr(${pythonString(argument.value ? formulaSql(argument.value) : "NULL")})`;
    return { name: argument.name, code, place: columns.push({ ...column, isArgument: true }) - 1 };
  });
  const tables = frames.map((frame, side) => ({
    name: frame.name,
    columns: (plans[side]?.columns ?? []).map((column) => ({
      name: column.isArgument ? "" : column.name,
      type: frame.columns[unchangedPlace(column) ?? -1]?.type ?? UNKNOWN,
    })),
  }));
  return { call: { ...call, args }, plans, tables };
}

/** For each frame, the positions of the columns that the function gets. Throws if one of them needs Spark. */
export function placesTaken(functionName: string, { plans }: PlannedCall, binding: UdfBinding): number[][] {
  return binding.frames.map(({ args, keys }, side) => {
    const places = [...new Set([...args, ...keys].map(({ path }) => path[0] ?? 0))];
    const lacking = places.map((place) => plans[side]?.columns[place]).find((column) => column?.value === null);
    if (lacking) throw new NeedsSpark(functionName, lacking);
    return places;
  });
}

/** Which steps were applied and which were skipped. `reasons` explains why a step that looked simple was skipped. */
export function stepsReport(
  { plans }: PlannedCall,
  steps: readonly (readonly InputStep[])[],
  reasons: ReadonlyMap<InputStep, string> = new Map(),
): { appliedSteps: string[]; skippedSteps: string[] } {
  const skipped = plans.flatMap((plan) => plan.skipped);
  const described = (step: InputStep): string => `${step.code}${reasons.has(step) ? ` (${reasons.get(step)})` : ""}`;
  const isWhole = (step: InputStep): boolean =>
    (step.kind !== "select" && step.kind !== "withColumns") || step.columns.every((each) => each === "*" || each.value);
  return {
    appliedSteps: steps.flat().flatMap((step) => (skipped.includes(step) || !isWhole(step) ? [] : step.code)),
    skippedSteps: [...new Set(skipped.map(described))],
  };
}
