import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ResolvedProfile } from "../forecast/profile";
import { once } from "../once";
import { PYTHON_SOURCES } from "../python-process";
import { parseSparkType } from "../schema/ddl";
import { diffSchemas, sparkDiffField } from "../schema/diff";
import { pythonString } from "../schema/quoting";
import { applySteps } from "./apply-steps";
import { bind, callCode, type InputTable, takesColumns, type UdfBinding } from "./binding";
import { describeCrash } from "./crash";
import { type Done, NOT_RECHECKED, planTasks, type RunResources, recheck, resultFolder, runTasks } from "./dispatch";
import { groupFindings, type InputUsage, lossFindings, mostSevereFirst, refusalFindings } from "./findings";
import type { PreparedInput } from "./input";
import type { LoadAnswer, Loaded, UdfJob, UdfSettings, UdfTask, Versions, WorkerFailure } from "./messages";
import type { PlannedCall } from "./planned-call";
import { installedProfile, settingsOf } from "./settings";
import { type TaskInput, taskInputsOf } from "./sides";
import { parseReturnType } from "./spark-json";
import { stepsCode } from "./steps";
import type { UdfCall, UdfError, UdfReplay, UdfRequest, UdfResult, UdfUnit } from "./types";
import { type UdfWorker, WorkerEnded, type WorkerPlace } from "./worker";

const MOST_UNITS = 1000;

function keptUnits(units: readonly UdfUnit[]): UdfUnit[] {
  if (units.length <= MOST_UNITS) return [...units];
  const top = (by: "milliseconds" | "bytesIn"): UdfUnit[] =>
    units.toSorted((a, b) => b[by] - a[by]).slice(0, MOST_UNITS / 2);
  const kept = new Set([...top("milliseconds"), ...top("bytesIn")]);
  return units.filter((unit) => kept.has(unit));
}

function diffField({ name, spark }: UdfBinding["columns"][number]): ReturnType<typeof sparkDiffField> {
  try {
    return sparkDiffField(name, parseSparkType(spark));
  } catch {
    // `dtypes` leaves the names of nested fields unquoted.
    return { name, type: spark };
  }
}

/** One run of one function: loads it, then computes its result. */
export class UdfExecution {
  readonly profile: ResolvedProfile;
  readonly settings: UdfSettings;
  readonly pickle: string;
  private readonly file: string;
  private schemas: UdfWorker["schemas"] = {};
  private readonly began = performance.now();

  constructor(
    readonly request: UdfRequest,
    private readonly versions: Versions,
    private readonly place: WorkerPlace,
    readonly resources: RunResources,
  ) {
    this.profile = installedProfile(request.profile, versions);
    this.settings = settingsOf(this.profile, request.conf);
    this.pickle = join(resources.folder, "function.pickle");
    this.file = resolve(place.cwd, request.function.file);
  }

  async load(twoFrames: boolean, forCluster = false): Promise<LoadAnswer> {
    const { request, resources, file, pickle } = this;
    const { memoryLimit } = resources;
    if (request.call.returns !== undefined) parseReturnType(request.call.returns);
    const call = { ...request.call, inputs: undefined, twoFrames };
    const argv = [file, ...(request.scriptArguments ?? [])];
    const asked = {
      function: { ...request.function, file },
      call,
      confirmed: request.confirmed,
      forCluster,
      pickle,
      argv,
    };
    const worker = resources.pool.worker(0);
    this.schemas = worker.schemas;
    try {
      return await worker.ask<LoadAnswer>({ do: "load", ...asked, ...this.settings, memoryLimit }, resources);
    } catch (error) {
      if (!(error instanceof WorkerEnded)) throw error;
      return { failure: describeCrash(error, memoryLimit, { file, line: request.function.line ?? 1 }) };
    }
  }

  /** A result with no rows. `known` has the fields that are already known. */
  result(known: Partial<UdfResult>, failure?: WorkerFailure, replay: UdfReplay | null = null): UdfResult {
    return {
      outcome: failure ? "fails" : "ok",
      kind: null,
      code: null,
      versions: this.versions,
      rows: null,
      sampledRows: null,
      appliedSteps: [],
      skippedSteps: [],
      calls: null,
      columns: [],
      file: null,
      argumentColumns: 0,
      diff: [],
      unit: "partition",
      unitCount: 0,
      units: [],
      milliseconds: Math.round(performance.now() - this.began),
      findings: [],
      error: failure ? errorOf(failure, replay, known.skippedSteps ?? [], this.request.call) : null,
      ...known,
    };
  }

  failure(loaded: Loaded, stage: WorkerFailure["stage"], type: string, message: string): WorkerFailure {
    return { stage, type, message, file: this.file, line: loaded.line, trace: [] };
  }

  /** What is known of the result before any row is read. `tables` are the frames before the script's steps. */
  outline(
    loaded: Loaded,
    binding: UdfBinding,
    tables: readonly InputTable[],
    planned: PlannedCall,
  ): Partial<UdfResult> {
    const { function: target, call } = this.request;
    const schema = pythonString(call.returns ?? loaded.returns);
    const before = tables[0]?.columns.map(({ name, type }) => sparkDiffField(name, type)) ?? [];
    const [df = "", other = ""] = ["df", "other"].map(
      (name, side) => name + stepsCode(call.inputs?.[side]?.steps ?? [], planned.plans[side] ?? { skipped: [] }),
    );
    return {
      kind: loaded.kind,
      code: callCode(loaded.kind, binding, planned.tables, { function: target.name, schema, frames: [df, other] }),
      columns: binding.columns,
      diff: diffSchemas(before, binding.columns.map(diffField)),
      unit: binding.grouped ? "group" : "partition",
    };
  }

  async on(loaded: Loaded, given: readonly PreparedInput[]): Promise<UdfResult> {
    const { request, profile, settings } = this;
    const stepped = await applySteps(this, loaded, given);
    const { inputs, appliedSteps, skippedSteps } = stepped;
    const binding = bind(loaded, stepped.call, inputs, profile);
    const taskInputs = taskInputsOf(loaded, binding, inputs, profile, settings.conf);
    const use = this.useOf(loaded, binding);
    const read = taskInputs
      .flatMap(({ findings }) => findings)
      .filter(({ effect, column }) => effect === "fails" || column === null || use.uses(column));
    const sampledRows = given.find(({ sampled }) => sampled)?.rows ?? null;
    const outline = {
      ...this.outline(loaded, binding, given, stepped),
      sampledRows,
      appliedSteps,
      skippedSteps,
      findings: mostSevereFirst(read),
    };
    const unread = read.find(({ effect, certain }) => effect === "fails" && certain);
    if (unread) return this.result(outline, this.failure(loaded, "read", "SparkException", unread.message));
    const refusal = taskInputs.find((each) => each.refusal)?.refusal;
    if (refusal) return this.result(outline, this.failure(loaded, "read", "UnsupportedOperationException", refusal));
    if (binding.refusal)
      return this.result(outline, this.failure(loaded, "load", binding.refusal.type, binding.refusal.message));

    const job = this.jobOf(loaded, binding, taskInputs);
    const resources = loaded.needsScript ? { ...this.resources, workers: 1 } : this.resources;
    const tasks = await planTasks(job, taskInputs, request.recheck !== false, resources);
    const done = await runTasks(tasks, resources);
    const { answers, failed } = done;
    const rechecked = failed ? NOT_RECHECKED : await recheck(tasks, done, resources);
    const units = answers.flatMap((answer) => answer.units);
    const findings = mostSevereFirst([
      ...refusalFindings(failed?.failure ?? null),
      ...read,
      ...lossFindings([...answers.flatMap(({ losses }) => losses), ...rechecked.losses], loaded.name, use, !failed),
      ...(binding.grouped ? groupFindings(units, profile, settings.conf) : []),
    ]).map((finding) => (skippedSteps.length > 0 ? { ...finding, certain: false } : finding));
    const total = (of: "rows" | "unitCount" | "calls"): number =>
      answers.reduce((sum, answer) => sum + (answer[of] ?? 0), 0);
    // A failure cancels the other tasks before they report their counts.
    const isCounted = answers.every(({ calls }) => calls !== undefined) && (!failed || tasks.length === 1);
    const calls = isCounted && rechecked.calls !== undefined ? { run: total("calls"), checks: rechecked.calls } : null;
    const measured = { ...outline, findings, calls, units: keptUnits(units), unitCount: total("unitCount") };
    if (failed) return this.result(measured, failed.failure, loaded.needsScript ? null : this.replayOf(failed));
    const argumentColumns = binding.grouped ? 0 : job.ahead.length;
    return this.result({ ...measured, rows: total("rows"), file: resultFolder(resources), argumentColumns });
  }

  private useOf({ kind, fields, returns }: Loaded, { frames }: UdfBinding): InputUsage {
    const keys = frames.flatMap((frame) => frame.keys.map(({ stored }) => stored.join(".")));
    const named = new Set([...keys, ...fields.map(({ name }) => name)]);
    const pickled = once(() => readFileSync(this.pickle));
    // A pickle stores each name and string of the function's code after its length.
    const isInCode = (name: Buffer): boolean => pickled().includes(Buffer.concat([Buffer.of(name.length), name]));
    return {
      uses: (column) => takesColumns(kind) || named.has(column) || isInCode(Buffer.from(column)),
      returnsInstants: /\btimestamp\b/.test(returns),
    };
  }

  private jobOf(loaded: Loaded, binding: UdfBinding, [first]: readonly TaskInput[]): UdfJob {
    const { evalType, kind, line, paths, variables } = loaded;
    const args = this.request.withArguments && takesColumns(kind) ? (binding.frames[0]?.args ?? []) : [];
    const ahead = binding.grouped ? binding.keys : [...new Map(args.map((each) => [String(each.path), each])).values()];
    return {
      ...this.settings,
      ...{ evalType, kind, line, paths, variables },
      file: this.file,
      pickle: this.pickle,
      sessionZone: this.profile.sessionZone,
      batchRows: this.profile.batchRows,
      grouped: binding.grouped,
      resultName: binding.resultName,
      ahead: first ? ahead.map(first.reference) : [],
      keepRows: this.request.keepRows,
    };
  }

  private replayOf({ task, failure }: NonNullable<Done["failed"]>): UdfReplay | null {
    if (!failure.position) return null;
    const { folder } = this.resources;
    const path = join(folder, "replay.json");
    const again: UdfTask = { ...task, result: join(folder, "replayed.parquet"), position: undefined };
    const job = { ...task.job, schemas: this.schemas };
    writeFileSync(path, JSON.stringify({ ...again, job, only: failure.position.number }));
    const { interpreter, cwd } = this.place;
    return { python: interpreter, program: join(PYTHON_SOURCES, "framelens_udf_replay.py"), args: [path], cwd };
  }
}

function errorOf(failure: WorkerFailure, replay: UdfReplay | null, skippedSteps: string[], call: UdfCall): UdfError {
  const { stage, type, message, file, line, trace, position } = failure;
  const batch = position ? { label: position.label, rows: position.rows, firstRow: position.firstRow } : null;
  const laterFilters = stage === "load" || stage === "read" ? [] : (call.laterFilters ?? []);
  const certain = stage === "load" || skippedSteps.length + laterFilters.length === 0;
  return { stage, type, message, file, line, trace, batch, replay, certain, laterFilters };
}
