/** How a long task is cancelled, and how it reports its progress. */
export interface TaskContext {
  /** Aborting interrupts the query, and the promise rejects with the signal's reason. */
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (done: number) => void;
}
