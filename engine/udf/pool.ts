import { setTimeout } from "node:timers/promises";
import { unlessAborted } from "../tasks";
import { UdfWorker, type WorkerPlace } from "./worker";

/** A run that finishes within this time starts no more workers. */
const PATIENCE_MS = 100;

/** Warm workers, one for each core, started as they are needed. */
export class Pool {
  constructor(
    private readonly place: WorkerPlace,
    readonly size: number,
    private readonly workers: UdfWorker[] = [],
  ) {}

  /** Worker 0 loads the functions. One that has ended is replaced. */
  worker(index: number): UdfWorker {
    const known = this.workers[index];
    const worker = known?.alive ? known : new UdfWorker(this.place);
    this.workers[index] = worker;
    return worker;
  }

  /**
   * Processes the items in order, on a limited number of workers. If `act` returns false or throws, the remaining items
   * are skipped, and the running ones are aborted through their signal.
   */
  async each<Item>(
    items: readonly Item[],
    most: number,
    signal: AbortSignal | undefined,
    act: (worker: UdfWorker, item: Item, signal: AbortSignal) => Promise<boolean>,
  ): Promise<void> {
    const waiting = [...items];
    const [stop, emptied] = [new AbortController(), new AbortController()];
    const forward = (): void => stop.abort();
    signal?.throwIfAborted();
    signal?.addEventListener("abort", forward);
    stop.signal.addEventListener("abort", () => emptied.abort());
    const errors: unknown[] = [];
    const lane = async (index: number): Promise<void> => {
      try {
        if (index > 0 && !this.workers[index]?.alive) await setTimeout(PATIENCE_MS, null, { signal: emptied.signal });
        if (index > 0) await unlessAborted(this.worker(index).ready, emptied.signal);
      } catch {
        // The other workers have already done all the work.
        return;
      }
      try {
        for (let item = waiting.shift(); item !== undefined && !stop.signal.aborted; item = waiting.shift()) {
          if (waiting.length === 0) emptied.abort();
          if (!(await act(this.worker(index), item, stop.signal))) stop.abort();
        }
      } catch (error) {
        if (!stop.signal.aborted) errors.push(error);
        stop.abort();
      }
    };
    await Promise.all(Array.from({ length: Math.min(most, this.size, items.length) }, (_, index) => lane(index)));
    signal?.removeEventListener("abort", forward);
    signal?.throwIfAborted();
    if (errors.length > 0) throw errors[0];
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.stop()));
  }
}
