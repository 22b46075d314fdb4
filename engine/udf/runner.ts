import { mkdirSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";
import type { Frame } from "../frames/frame";
import { isLive } from "../frames/live-frame";
import type { SparkTarget } from "../live/messages";
import { removeQuietly, Scratch } from "../storage/scratch";
import type { TaskContext } from "../task-context";
import { TaskQueue, unlessAborted } from "../tasks";
import { UnreadableInput } from "./dispatch";
import { type InputOptions, type PreparedInput, prepareInput } from "./input";
import { Pool } from "./pool";
import { UdfExecution } from "./run";
import type { UdfAnswer, UdfRequest, UdfResult } from "./types";
import type { UdfWorker, WorkerPlace } from "./worker";

export interface RunnerOptions extends WorkerPlace {
  /** One for each core unless given. */
  workers?: number;
  /** The memory limit of one worker, in bytes. */
  memoryLimit?: number;
  groupingBytes?: number;
  /** A worker with the same interpreter and folder that is already starting. */
  started?: UdfWorker;
}

export interface UdfFrames {
  frame: Frame;
  /** A cogroup's second frame. */
  other?: Frame;
}

export interface UdfWork extends TaskContext {
  onPrint?: (text: string) => void;
}

const SAMPLE_ROWS = 100_000;
const GROUPING_BYTES = 400 * 2 ** 20;
const KEPT_INPUTS = 4;
/** A worker takes about 150 MB before it has read a row. */
const MEMORY_FOR_A_WORKER = 2 ** 30;

/** Runs UDFs in one interpreter, one run at a time, and keeps its workers warm in between. */
export class UdfRunner {
  private readonly pool: Pool;
  private readonly scratch = new Scratch();
  private readonly lane = new TaskQueue(1);
  private readonly closing = new AbortController();
  private readonly folders = new WeakMap<UdfResult, string>();
  private inputs: { frame: Frame; key: string; input: PreparedInput; folder: string }[] = [];
  private made = 0;

  constructor(private readonly options: RunnerOptions) {
    const affordable = Math.max(1, Math.floor(totalmem() / MEMORY_FOR_A_WORKER));
    this.pool = new Pool(
      options,
      options.workers ?? Math.min(availableParallelism(), affordable),
      options.started && [options.started],
    );
  }

  /** Starts Python, so that its imports are done by the time that they are needed. */
  warm(): void {
    if (!this.closing.signal.aborted) this.pool.worker(0);
  }

  /** An invalid call throws `InputError`. Anything that the function does, even a crash, is returned as an answer. */
  run(request: UdfRequest, frames: UdfFrames, work: UdfWork = {}): Promise<UdfAnswer> {
    let [read, rows] = [0, 0];
    const onRows = (count: number): void => {
      read += count;
      work.onProgress?.(Math.min(1, read / Math.max(rows, 1)));
    };
    return this.inTurn(request, { ...work, onRows }, async (run) => {
      const answer = await run.load(frames.other !== undefined);
      if ("question" in answer) return answer.question;
      if ("failure" in answer) return run.result({}, answer.failure);
      const attempt = async (copied: boolean): Promise<UdfResult> => {
        const inputs: PreparedInput[] = [];
        for (const [side, frame] of [frames.frame, frames.other ?? []].flat().entries())
          inputs.push(await this.inputOf(frame, side, run, copied));
        [read, rows] = [0, inputs.reduce((sum, input) => sum + input.rows, 0)];
        return run.on(answer.loaded, inputs).catch((error) => {
          const mayCopy = error instanceof UnreadableInput && inputs.some(({ inPlace }) => inPlace);
          return mayCopy && !answer.loaded.needsScript ? attempt(true) : Promise.reject(error);
        });
      };
      return attempt(false);
    });
  }

  /** The same call on the user's Spark: that of a live frame, or else `target`, or else a local one. */
  runOnSpark(
    request: UdfRequest,
    frames: UdfFrames,
    work: UdfWork = {},
    target?: SparkTarget,
    token?: string,
  ): Promise<UdfAnswer> {
    return this.inTurn(request, work, async (run) =>
      (await import("./on-spark")).runOnSpark(run, frames, {
        interpreter: this.options.interpreter,
        cwd: this.options.cwd,
        target,
        token,
      }),
    );
  }

  /** Deletes a result's rows and its replay files. */
  release(result: UdfResult): void {
    const folder = this.folders.get(result);
    if (folder) removeQuietly(folder);
  }

  /** Stops the Python workers permanently. The results stay until `close`. */
  async stop(): Promise<void> {
    this.closing.abort();
    await this.lane.run(undefined, () => this.pool.stop());
  }

  async close(): Promise<void> {
    await this.stop();
    this.scratch.remove();
  }

  private newFolder(): string {
    return join(this.scratch.folder, String(this.made++));
  }

  private inTurn(
    request: UdfRequest,
    work: UdfWork & { onRows?: (count: number) => void },
    act: (run: UdfExecution) => Promise<UdfAnswer>,
  ): Promise<UdfAnswer> {
    const { pool, options } = this;
    const signal = AbortSignal.any([this.closing.signal, work.signal ?? []].flat());
    return this.lane.run(signal, async () => {
      const versions = await unlessAborted(pool.worker(0).ready, signal);
      const folder = this.newFolder();
      mkdirSync(folder);
      const { memoryLimit = totalmem() / 2, groupingBytes = GROUPING_BYTES } = options;
      const resources = { ...work, signal, pool, workers: pool.size, memoryLimit, groupingBytes, folder };
      let answer: UdfAnswer | undefined;
      try {
        answer = await act(new UdfExecution(request, versions, options, resources));
        return answer;
      } finally {
        if (answer && answer.outcome !== "confirm") this.folders.set(answer, folder);
        else removeQuietly(folder);
        this.warm();
      }
    });
  }

  /** A file's rows are kept for the next run. A live frame's are too, for as long as the same `Frame` is given. */
  private async inputOf(
    frame: Frame,
    side: number,
    { request, profile, resources }: UdfExecution,
    copied: boolean,
  ): Promise<PreparedInput> {
    const options: InputOptions = {
      profile,
      parallelism: profile.parallelism ?? availableParallelism(),
      sampleRows: isLive(frame) && request.sampleRows === undefined ? SAMPLE_ROWS : (request.sampleRows ?? null),
      read: request.call.inputs?.[side]?.read,
      copied,
    };
    const key = JSON.stringify(options);
    let kept = this.inputs.find((each) => each.frame === frame && each.key === key);
    if (kept === undefined) {
      const folder = this.newFolder();
      kept = { frame, key, folder, input: await prepareInput(frame, options, folder, { signal: resources.signal }) };
    }
    this.inputs = [kept, ...this.inputs.filter((each) => each !== kept)];
    for (const { folder } of this.inputs.splice(KEPT_INPUTS)) removeQuietly(folder);
    return kept.input;
  }
}
