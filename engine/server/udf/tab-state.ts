import { statSync } from "node:fs";
import { InputError } from "../../errors";
import type { FrameSource } from "../../protocol";
import type { TaskContext } from "../../task-context";
import type { UdfRunner } from "../../udf/runner";
import type { UdfResult } from "../../udf/types";
import { closeOpened, type Opened, type Sources } from "../sources";

interface Input {
  stamp: string;
  opened: Opened;
}

/** A result, whose files are kept while the UDF tab or a view uses it. */
interface SharedResult {
  result: UdfResult;
  runner: UdfRunner;
  users: number;
}

/** It differs for another source, and for a file that has been written since. */
function stampOf(source: FrameSource): string {
  const found = source.kind === "file" ? statSync(source.path, { throwIfNoEntry: false }) : undefined;
  return JSON.stringify([source, found?.ino, found?.size, found?.mtimeMs]);
}

function release(lastResult: SharedResult | undefined): void {
  if (lastResult && --lastResult.users === 0) lastResult.runner.release(lastResult.result);
}

/**
 * The inputs and the last result of one UDF's tab. The inputs stay open, since the runner keeps what it made of them.
 */
export class UdfTabState {
  private readonly inputs: (Input | undefined)[] = [];
  private lastResult: SharedResult | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly sources: Sources) {}

  /** A run that was cancelled may take a moment to end, and must not have its inputs closed under it. */
  inTurn<Result>(action: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(action);
    this.queue = result.catch(() => {});
    return result;
  }

  /** With `renew`, a kernel or debugger variable is fetched again, because it may have been reassigned. */
  async open(wanted: FrameSource[], renew: boolean, work: TaskContext): Promise<Opened[]> {
    const all: Opened[] = [];
    for (const [place, source] of wanted.entries()) {
      work.signal?.throwIfAborted();
      const stamp = stampOf(source);
      const isVariable = source.kind === "live" && (source.in === "kernel" || source.in === "debugger");
      let input = this.inputs[place];
      if (input?.stamp !== stamp || (renew && isVariable)) {
        await this.closeInput(place);
        input = { stamp, opened: await this.sources.open(source, work) };
        this.inputs[place] = input;
      }
      if (input.opened.streaming) throw new InputError("A streaming frame has no rows to run a UDF on.");
      all.push(input.opened);
    }
    return all;
  }

  /** After a failure the next run opens its inputs again, in case they were the cause. */
  async closeInputs(): Promise<void> {
    await Promise.all([...this.inputs.keys()].map((place) => this.closeInput(place)));
  }

  keep(result: UdfResult, runner: UdfRunner): void {
    const last = this.lastResult;
    this.lastResult = { result, runner, users: 1 };
    release(last);
  }

  async lend(part: "result" | number, work: TaskContext): Promise<Opened> {
    const { lastResult } = this;
    const input = part === "result" ? undefined : this.inputs[part];
    if (input) return { ...input.opened, close: async () => {} };
    if (part !== "result" || !lastResult?.result.file)
      throw new InputError("That result is no longer available. Run the UDF again.");
    lastResult.users++;
    try {
      const opened = await this.sources.open({ kind: "file", path: lastResult.result.file, options: {} }, work);
      return { ...opened, close: () => closeOpened(opened).finally(() => release(lastResult)) };
    } catch (error) {
      release(lastResult);
      throw error;
    }
  }

  async close(): Promise<void> {
    release(this.lastResult);
    this.lastResult = undefined;
    await this.closeInputs();
  }

  private async closeInput(place: number): Promise<void> {
    const input = this.inputs[place];
    this.inputs[place] = undefined;
    if (input) await closeOpened(input.opened);
  }
}
