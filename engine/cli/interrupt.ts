import { constants } from "node:os";
import { Worker } from "node:worker_threads";
import { watchTemporaryFolders } from "../storage/scratch";

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/**
 * How long open frames get to close, and how long the main thread gets to do that and exit. The first is less than a
 * database waits for a cancelled query, so frames that close in time have left no thread at work.
 */
const CLOSE_MS = 400;
const EXIT_MS = 700;

/**
 * A busy main thread runs no signal handler. `breakOnSigint` lets another thread take Ctrl+C instead: it tells the main
 * thread, and if the process is still there a moment later, removes the temporary folders and ends it.
 */
const WATCHDOG = `
const { existsSync, renameSync, rmSync } = require("node:fs");
const { join } = require("node:path");
const { runInNewContext } = require("node:vm");
const { parentPort, receiveMessageOnPort } = require("node:worker_threads");

function isInterruptedWithin(time) {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  try {
    runInNewContext("Atomics.wait(cell, 0, 0, time)", { cell, time }, { breakOnSigint: true });
    return false;
  } catch (error) {
    if (error.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") return true;
    throw error;
  }
}

// The folder is moved first, so that the main thread cannot use half of it.
function remove({ path, unlessContains }) {
  const moved = path + "-stopped";
  renameSync(path, moved);
  if (unlessContains && existsSync(join(moved, unlessContains))) renameSync(moved, path);
  else rmSync(moved, { recursive: true, force: true });
}

isInterruptedWithin(Infinity);
parentPort.postMessage("SIGINT");
const deadline = Date.now() + ${EXIT_MS};
while (isInterruptedWithin(Math.max(0, deadline - Date.now())));
for (let next; (next = receiveMessageOnPort(parentPort)); ) {
  try {
    remove(next.message);
  } catch {}
}
process.kill(process.pid, "SIGINT");
`;

const closers: (() => Promise<unknown>)[] = [];
let stopping: Promise<never> | undefined;

/** `process.exit` would wait for a thread on which DuckDB is still planning a query, and a signal does not. */
function endBy(signal: NodeJS.Signals, status: number): void {
  try {
    process.emit("exit", status);
  } finally {
    process.removeAllListeners(signal);
    process.kill(process.pid, process.platform === "win32" ? "SIGKILL" : signal);
  }
}

function statusOf(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

/** Ends the process, unless it has exited by itself in a moment. */
export function endSoon(signal: NodeJS.Signals): void {
  setTimeout(() => endBy(signal, statusOf(signal)), CLOSE_MS);
}

function stop(signal: NodeJS.Signals): void {
  const status = statusOf(signal);
  stopping ??= new Promise(() => {
    endSoon(signal);
    void Promise.allSettled(closers.map((close) => close())).then(() => process.exit(status));
  });
}

function startWatching(): void {
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  const watchdog = new Worker(WATCHDOG, { eval: true, execArgv: [], env: {} });
  // Without the thread, the handlers above still work.
  watchdog.on("message", stop).on("error", () => {});
  watchdog.unref();
  watchTemporaryFolders((folder) => watchdog.postMessage(folder));
}

/** Runs a command's work and then `close`. Ctrl+C ends the process within a second, and leaves no temporary file. */
export async function interruptible<T>(work: () => Promise<T>, close: () => Promise<unknown>): Promise<T> {
  if (closers.push(close) === 1) startWatching();
  try {
    return await work();
  } finally {
    await (stopping ?? close());
  }
}
