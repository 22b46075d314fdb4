import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors";
import { describeCrash } from "./crash";
import type { InputPiece, Loss, Side, TaskAnswer, UdfJob, UdfTask, WorkerFailure } from "./messages";
import type { Pool } from "./pool";
import type { TaskInput } from "./sides";
import { WorkerEnded, type WorkerListener } from "./worker";

/** Splits a job into tasks, and runs them in the workers. */

export interface RunResources extends WorkerListener {
  pool: Pool;
  /** The maximum number of workers to use. */
  workers: number;
  /** For each worker, in bytes. */
  memoryLimit: number;
  /** The maximum bytes that all workers together group in memory. A larger frame is shuffled through files. */
  groupingBytes: number;
  folder: string;
}

export interface Done {
  /** In the order of the tasks. */
  answers: TaskAnswer[];
  failed: { task: UdfTask; failure: WorkerFailure } | undefined;
}

/** Fewer rows are grouped faster by one worker. */
const SHARED_ROWS = 20_000;
const MOST_BUCKETS = 200;
/** A recheck uses a whole batch if that is quick, and otherwise runs for about this long. */
const RECHECK_MS = 300;
const LEAST_RECHECKED_ROWS = 20;

export function resultFolder(resources: Pick<RunResources, "folder">): string {
  return join(resources.folder, "result");
}

function inputBytes({ input, side }: TaskInput): number {
  const share = side.columns.length / Math.max(input.columns.length, 1);
  return input.rows * 8 * (side.columns.length + 2) + 2 * input.bytes * share;
}

/** For each bucket, the side that reads it. */
async function shuffled(
  job: UdfJob,
  { input, side }: TaskInput,
  buckets: number,
  name: string,
  resources: RunResources,
): Promise<Side[]> {
  const fileOf = (partition: number, bucket: number): string =>
    join(resources.folder, `${name}-${partition}-${bucket}.arrows`);
  const all = [...Array(buckets).keys()];
  await resources.pool.each(
    [...input.partitions.entries()],
    resources.workers,
    resources.signal,
    async (worker, [index, pieces], signal) => {
      const files = all.map((bucket) => fileOf(index, bucket));
      const { memoryLimit } = resources;
      const request = { do: "shuffle", side: { ...side, pieces }, files, sessionZone: job.sessionZone, memoryLimit };
      const { unreadable } = await worker.ask<{ unreadable?: string }>(request, { signal });
      if (unreadable !== undefined) throw new UnreadableInput(`Cannot read ${input.name}: ${unreadable}`);
      return true;
    },
  );
  const columns = side.columns.map((column, source) => ({ ...column, source, stored: undefined }));
  return all.map((bucket) => {
    const pieces = input.partitions.map((_, index): InputPiece => ({ path: fileOf(index, bucket), format: "arrow" }));
    return { ...side, columns, pieces };
  });
}

export class UnreadableInput extends InputError {}

async function sidesOfTasks(
  job: UdfJob,
  taskInputs: readonly TaskInput[],
  resources: RunResources,
): Promise<Pick<UdfTask, "sides" | "share">[]> {
  if (!job.grouped) {
    return taskInputs.flatMap(({ input, side }) =>
      input.partitions.map((pieces) => ({ sides: [{ ...side, pieces }], share: [0, 1] })),
    );
  }
  const bytes = taskInputs.reduce((sum, taskInput) => sum + inputBytes(taskInput), 0);
  const hasKeys = taskInputs.some(({ side }) => side.keys.length > 0);
  const isLarge = taskInputs.some(({ input }) => input.rows >= SHARED_ROWS);
  const shares = hasKeys && isLarge ? resources.workers : 1;
  if (!hasKeys || bytes * shares <= resources.groupingBytes) {
    const sides = taskInputs.map(({ input, side }) => ({ ...side, pieces: input.partitions.flat() }));
    return Array.from({ length: shares }, (_, share) => ({ sides, share: [share, shares] }));
  }
  const buckets = Math.min(MOST_BUCKETS, Math.max(shares, Math.ceil((2 * bytes * shares) / resources.groupingBytes)));
  const dealt: Side[][] = [];
  for (const [index, taskInput] of taskInputs.entries())
    dealt.push(await shuffled(job, taskInput, buckets, `shuffle${index}`, resources));
  return Array.from({ length: buckets }, (_, bucket) => ({
    sides: dealt.flatMap((each) => each[bucket] ?? []),
    share: [0, 1],
  }));
}

export async function planTasks(
  job: UdfJob,
  taskInputs: readonly TaskInput[],
  rechecked: boolean,
  resources: RunResources,
): Promise<UdfTask[]> {
  mkdirSync(resultFolder(resources), { recursive: true });
  return (await sidesOfTasks(job, taskInputs, resources)).map((task, index) => ({
    ...task,
    job,
    index,
    result: join(resultFolder(resources), `part-${String(index).padStart(6, "0")}.parquet`),
    position: join(resources.folder, `position-${index}`),
    recheckPrefix: rechecked ? join(resources.folder, `recheck-${index}`) : undefined,
  }));
}

/** The first task that fails cancels the others, as in Spark. */
export async function runTasks(tasks: readonly UdfTask[], resources: RunResources): Promise<Done> {
  const { pool, workers, memoryLimit } = resources;
  const answers: TaskAnswer[] = [];
  let failed: Done["failed"];
  await pool.each(tasks, workers, resources.signal, async (worker, task, signal) => {
    const answer = await worker
      .ask<TaskAnswer>({ do: "run", ...task, memoryLimit }, { ...resources, signal })
      .catch((error) => {
        if (!(error instanceof WorkerEnded)) throw error;
        return {
          rows: 0,
          units: [],
          unitCount: 0,
          calls: undefined,
          losses: [],
          recheckBatches: null,
          failure: describeCrash(error, memoryLimit, task.job, task.position),
        };
      });
    answers[task.index] = answer;
    if (answer.failure) failed ??= { task, failure: answer.failure };
    return !answer.failure;
  });
  if (failed?.failure.unreadable)
    throw new UnreadableInput(`Cannot read ${failed.task.sides[0]?.pieces[0]?.path}: ${failed.failure.message}`);
  return { answers: answers.filter(Boolean), failed };
}

export interface Rechecked {
  losses: Loss[];
  /** Unknown after a crash. */
  calls: number | undefined;
}

export const NOT_RECHECKED: Rechecked = { losses: [], calls: 0 };

/** Calls the function again, to see whether its result depends on batch boundaries or overflows inside the function. */
export async function recheck(
  tasks: readonly UdfTask[],
  { answers }: Done,
  resources: RunResources,
): Promise<Rechecked> {
  const [task] = tasks;
  const saved = answers.flatMap((answer) => answer.recheckBatches ?? []);
  if (task === undefined || saved.length === 0 || task.sides.length > 1 || task.job.kind === "plain")
    return NOT_RECHECKED;
  const first = task.job.grouped ? undefined : saved.find((each) => each.first)?.first;
  const { riskiest } = saved.reduce((a, b) => (b.overflowScore > a.overflowScore ? b : a));
  if (first === undefined && riskiest === undefined) return NOT_RECHECKED;
  const units = answers.flatMap((answer) => answer.units);
  const total = (of: "rowsIn" | "milliseconds"): number => units.reduce((sum, unit) => sum + unit[of], 0);
  const affordable = Math.floor((total("rowsIn") * RECHECK_MS) / total("milliseconds"));
  const mostRows = Math.max(LEAST_RECHECKED_ROWS, affordable);
  try {
    const request = { do: "recheck", ...task, first, riskiest, mostRows, memoryLimit: resources.memoryLimit };
    return await resources.pool.worker(0).ask<Rechecked>(request, { signal: resources.signal });
  } catch (error) {
    // The run itself succeeded, so a failure on the recheck's batches is ignored.
    if (error instanceof WorkerEnded) return { losses: [], calls: undefined };
    throw error;
  }
}
