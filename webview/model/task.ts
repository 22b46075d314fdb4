import { batch, signal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { messageOf } from "../../engine/protocol";
import { type RequestContext, RequestError } from "./host";

export const CANCELLED = "Cancelled.";

/** An async task where only the latest run counts. Starting a new run cancels the old one and discards its result. */
export class Task<Value> {
  readonly value = signal<Value | undefined>(undefined);
  readonly error = signal<string | undefined>(undefined);
  /** The recovery actions offered with the error. */
  readonly recoveryActions = signal<string[]>([]);
  readonly running = signal(false);
  /** From 0 to 1, where the work tells. */
  readonly progress = signal<number | undefined>(undefined);
  private current: AbortController | undefined;

  /** Gives the value, or undefined if the run failed or was cancelled. The last value stays until then. */
  async run(start: (work: RequestContext) => Promise<Value>): Promise<Value | undefined> {
    this.current?.abort();
    const run = new AbortController();
    this.current = run;
    batch(() => {
      this.running.value = true;
      this.error.value = undefined;
      this.recoveryActions.value = [];
      this.progress.value = undefined;
    });
    const onProgress = (done: number): void => {
      if (!run.signal.aborted) this.progress.value = done;
    };
    const outcome = await start({ signal: run.signal, onProgress }).then(
      (value) => ({ value, error: undefined, recoveryActions: [] }),
      (error) => ({
        value: undefined,
        error: messageOf(error),
        recoveryActions: error instanceof RequestError ? error.recoveryActions : [],
      }),
    );
    if (run.signal.aborted) return undefined;
    batch(() => {
      this.value.value = outcome.value;
      this.error.value = outcome.error;
      this.recoveryActions.value = outcome.recoveryActions;
      this.running.value = false;
    });
    return outcome.value;
  }

  /** Drops the last outcome. */
  forget(): void {
    this.value.value = undefined;
    this.error.value = undefined;
  }

  cancel(): void {
    this.current?.abort();
    this.running.value = false;
  }
}

/** A new, empty task whenever the inputs change, so that a stale result is never shown. */
export function useTask<Value>(
  start: ((work: RequestContext) => Promise<Value>) | undefined,
  inputs: unknown[],
): Task<Value> {
  // biome-ignore-start lint/correctness/useExhaustiveDependencies: the caller names the inputs
  const task = useMemo(() => new Task<Value>(), inputs);
  useEffect(() => {
    if (start) void task.run(start);
    return () => task.cancel();
  }, [task]);
  // biome-ignore-end lint/correctness/useExhaustiveDependencies: the caller names the inputs
  return task;
}
