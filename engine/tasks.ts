import { setImmediate } from "node:timers/promises";
import type { TaskContext } from "./task-context";

const SLICE_MS = 12;
const GRACE_MS = 500;

let lastPause = 0;

/** Lets other requests in during a long computation, and throws once it is cancelled. */
export async function yieldToEventLoop(work: TaskContext = {}): Promise<void> {
  if (performance.now() - lastPause > SLICE_MS) {
    await setImmediate();
    lastPause = performance.now();
  }
  work.signal?.throwIfAborted();
}

/** The same work, reporting within a part of the whole. */
export function phase(work: TaskContext, from: number, to: number): TaskContext {
  const { signal, onProgress } = work;
  return { signal, onProgress: onProgress && ((done) => onProgress(from + (to - from) * done)) };
}

/** Waits for a promise, but no longer than the signal allows. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return promise;
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/** Runs at most so many tasks at a time, in order of arrival. */
export class TaskQueue {
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number) {}

  async run<T>(signal: AbortSignal | undefined, task: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    const turn = new Promise<void>((resolve) => {
      if (this.free-- > 0) resolve();
      else this.waiting.push(resolve);
    });
    try {
      await unlessAborted(turn, signal);
      return await task();
    } finally {
      void turn.then(() => {
        this.free++;
        this.waiting.shift()?.();
      });
    }
  }
}

/**
 * A result that several requests wait for. It outlives its last waiter by a moment, because scrolling cancels one
 * window just before it asks for the next. After a failure or a stop, the next request starts it again.
 */
export class SharedTask<T> {
  /** Set once it has finished. */
  value: T | undefined;
  private running: { result: Promise<T>; controller: AbortController } | undefined;
  private readonly waiters = new Set<{ work: TaskContext }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly start: (work: TaskContext) => Promise<T>) {}

  get idle(): boolean {
    return this.waiters.size === 0;
  }

  async get(work: TaskContext): Promise<T> {
    if (this.value !== undefined) return this.value;
    work.signal?.throwIfAborted();
    clearTimeout(this.timer);
    const waiter = { work };
    this.waiters.add(waiter);
    try {
      return await unlessAborted((this.running ?? this.begin()).result, work.signal);
    } finally {
      this.waiters.delete(waiter);
      if (this.idle && this.running) this.timer = setTimeout(() => this.stop(), GRACE_MS).unref();
    }
  }

  stop(): void {
    clearTimeout(this.timer);
    this.running?.controller.abort();
    this.running = undefined;
  }

  private begin(): { result: Promise<T> } {
    const controller = new AbortController();
    const onProgress = (done: number): void => {
      for (const { work } of this.waiters) work.onProgress?.(done);
    };
    const result = this.start({ signal: controller.signal, onProgress })
      .then((value) => {
        this.value ??= value;
        return this.value;
      })
      .finally(() => {
        if (this.running?.controller === controller) this.running = undefined;
      });
    this.running = { result, controller };
    return this.running;
  }
}
