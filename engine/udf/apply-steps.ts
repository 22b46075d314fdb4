import { statSync } from "node:fs";
import { join } from "node:path";
import { parseSparkType } from "../schema/ddl";
import { type Formula, type InputStep, operandsOf, withColumnsReplaced } from "../schema/formula";
import { bind } from "./binding";
import { UnreadableInput } from "./dispatch";
import type { InputColumn, PreparedInput } from "./input";
import type { ComputeAnswer, InputPiece, Loaded } from "./messages";
import { NeedsSpark, type PlannedCall, placesTaken, planCall, stepsReport, unchangedPlace } from "./planned-call";
import type { UdfExecution } from "./run";
import { readerBatchRows } from "./sides";
import { withSparkJson } from "./spark-json";
import type { StepPlan } from "./steps";
import type { UdfResult } from "./types";

/** Applies the script's steps and computes its arguments in the workers. The resulting files replace the input. */

export interface Stepped extends PlannedCall, Pick<UdfResult, "appliedSteps" | "skippedSteps"> {
  inputs: PreparedInput[];
}

type NotExact = Extract<ComputeAnswer, { notExact: unknown }>["notExact"];

function placesRead(formula: Formula | null | undefined): number[] {
  if (!formula) return [];
  return formula.kind === "column" ? [Number(formula.path[0])] : operandsOf(formula).flatMap(placesRead);
}

/** The input with the column names that it has after the steps. A computed column has no values yet. */
function renamed(input: PreparedInput, plan: StepPlan): PreparedInput {
  const columns = plan.columns.map((column): InputColumn => {
    const stored = input.columns[unchangedPlace(column) ?? -1];
    const readFrom = placesRead(column.value).flatMap((place) => input.columns[place]?.name ?? []);
    const name = column.isArgument ? "" : column.name;
    return { ...(stored ?? { source: -1, type: { kind: "void" }, wallZone: "UTC" }), name, readFrom };
  });
  const keyCount = (all: InputColumn[]): number => all.filter(({ isFolderKey }) => isFolderKey).length;
  const dropsKey = keyCount(columns) < keyCount(input.columns);
  return { ...input, columns, layout: dropsKey ? "rows" : input.layout };
}

async function computed(
  run: UdfExecution,
  input: PreparedInput,
  plan: StepPlan,
  taken: number[],
  stem: string,
): Promise<PreparedInput | NotExact> {
  const { resources, profile, settings } = run;
  const result = renamed(input, plan);
  const made = taken.flatMap((place) => plan.columns[place] ?? []);
  if (plan.tests.length === 0 && made.every((column) => unchangedPlace(column) !== undefined)) return result;
  const conditions = plan.tests.flatMap((test) => ("condition" in test ? test.condition : []));
  const places = [...new Set([...conditions, ...made.map(({ value }) => value)].flatMap(placesRead))];
  const read = places.flatMap((place) => input.columns[place] ?? []);
  const unread = input.findings.find(
    ({ effect, certain, column }) =>
      effect === "fails" && certain && (column === null || read.some(({ name }) => name === column)),
  );
  if (unread) return { ...result, findings: [{ ...unread, column: null }] };
  const onRead = (formula: Formula): Formula =>
    withColumnsReplaced(formula, ([place, ...fields]) => ({
      kind: "column",
      path: [String(places.indexOf(Number(place))), ...fields],
    }));
  // Spark inlines computed columns in the UDF's arguments, so without a filter the UDF still reads the scan directly.
  const isScan =
    input.layout === "scan" &&
    plan.tests.length === 0 &&
    input.columns.every((each) => !each.isFolderKey || read.includes(each));
  const request = {
    batchRows: isScan ? readerBatchRows(settings.conf) : undefined,
    hasStatistics: input.layout === "scan",
    do: "compute",
    tests: plan.tests.map((test) =>
      "condition" in test ? { condition: onRead(test.condition) } : { limit: test.limit },
    ),
    values: made.map(({ value }) => value && onRead(value)),
    sessionZone: profile.sessionZone,
    conf: settings.conf,
    memoryLimit: resources.memoryLimit,
  };
  const columns = read.map((column) => withSparkJson(column, input.name));
  const partitions = input.partitions.length > 0 ? input.partitions : [[]];
  const fileOf = (index: number): string => join(resources.folder, `${stem}-${index}.arrows`);
  let [rows, types, notExact] = [0, [] as string[], undefined as NotExact | undefined];
  await resources.pool.each(
    [...partitions.entries()],
    resources.workers,
    resources.signal,
    async (worker, [index, pieces], signal) => {
      const answer = await worker.ask<ComputeAnswer>(
        { ...request, side: { columns, pieces }, file: fileOf(index) },
        { signal },
      );
      if ("unreadable" in answer) throw new UnreadableInput(`Cannot read ${input.name}: ${answer.unreadable}`);
      if ("notExact" in answer) notExact ??= answer.notExact;
      else [rows, types] = [rows + answer.rows, answer.types];
      return notExact === undefined;
    },
  );
  if (notExact) return notExact;
  const typed = result.columns.map((column, place): InputColumn => {
    const source = taken.indexOf(place);
    if (source < 0) return { ...column, isFolderKey: false };
    const type = column.source < 0 ? parseSparkType(types[source] ?? "") : column.type;
    return { name: column.name, readFrom: column.readFrom, source, type, wallZone: profile.sessionZone };
  });
  const files = partitions.map((_, index): InputPiece => ({ path: fileOf(index), format: "arrow" }));
  const bytes = files.reduce((sum, { path }) => sum + statSync(path).size, 0);
  return {
    ...result,
    columns: typed,
    partitions: files.map((file) => [file]),
    rows,
    bytes,
    layout: isScan ? "scan" : "rows",
  };
}

export async function applySteps(run: UdfExecution, loaded: Loaded, given: readonly PreparedInput[]): Promise<Stepped> {
  const { call } = run.request;
  const steps = given.map((input, side) => [...input.readSteps, ...(call.inputs?.[side]?.steps ?? [])]);
  const reasons = new Map<InputStep, string>();
  // With several partitions, Spark does not guarantee which rows a limit keeps.
  const leftOut = (step: InputStep, side: number): boolean =>
    reasons.has(step) || (step.kind === "limit" && (given[side]?.partitions.length ?? 0) > 1);
  for (;;) {
    const known = reasons.size;
    const plannedCall = planCall(call, given, steps, leftOut);
    const binding = bind(loaded, plannedCall.call, plannedCall.tables, run.profile);
    const taken = binding.refusal ? [] : placesTaken(loaded.name, plannedCall, binding);
    const inputs: PreparedInput[] = [];
    for (const [side, input] of given.entries()) {
      const [plan, places] = [plannedCall.plans[side], taken[side]];
      if (plan === undefined) continue;
      const result = places ? await computed(run, input, plan, places, `steps${side}`) : renamed(input, plan);
      if (!("reason" in result)) inputs.push(result);
      else {
        const [test, column] = [plan.tests[result.test ?? -1], plan.columns[places?.[result.value ?? -1] ?? -1]];
        if (column) throw new NeedsSpark(loaded.name, column, result.reason);
        if (test) reasons.set(test.step, result.reason);
      }
    }
    if (reasons.size === known) return { ...plannedCall, ...stepsReport(plannedCall, steps, reasons), inputs };
  }
}
