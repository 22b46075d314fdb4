import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";
import {
  type DuckDBConnection,
  DuckDBInstance,
  type DuckDBMaterializedResult,
  type DuckDBValue,
} from "@duckdb/node-api";
import { messageOf } from "../errors";
import type { TaskContext } from "../task-context";
import { TaskQueue, unlessAborted } from "../tasks";
import { Callbacks } from "./callbacks";
import { escapeGlob, quoteText } from "./sql";

export type Row = DuckDBValue[];

/**
 * A query runs on one of libuv's four threads, and DuckDB's own threads join in. Long queries may take only three of
 * the four, in all frames together, so that a window always finds one.
 */
const LANES = { rows: new TaskQueue(2), view: new TaskQueue(2), statistics: new TaskQueue(2) };
const LONG_QUERIES = new TaskQueue(3);

export type Priority = keyof typeof LANES;

const MEGABYTE = 2 ** 20;
/** The footers of more files than this would take more memory than reading them again takes time. */
const CACHED_FOOTERS = 200;
const POLL_MS = 40;
/** DuckDB ignores an interrupt while it plans a query. After this long, a cancelled query is left to end by itself. */
const ABANDON_MS = 500;
const THREADS = Math.min(availableParallelism(), 8);
const FIRST_MEMORY_LIMIT = Math.max(256, 96 * THREADS) * MEGABYTE;

const SETTINGS = {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
  allow_community_extensions: "false",
  // The operating system caches files already, and outside our memory.
  enable_external_file_cache: "false",
  threads: String(THREADS),
  memory_limit: `${FIRST_MEMORY_LIMIT}B`,
};

const withCallbacks = new WeakSet<DuckDBInstance>();

/** A DuckDB that can reach nothing but one frame's files and its temporary folder, and cannot be told otherwise. */
export class Database {
  private readonly active = new Set<Promise<unknown>>();
  private readonly closing = new AbortController();
  /** One frame's statistics take one place in their lane, so that a slow file does not hold up another. */
  private readonly statistics = new TaskQueue(1);
  private memoryLimit = FIRST_MEMORY_LIMIT;

  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly files: readonly string[],
    private readonly folders: readonly string[],
    readonly callbacks: Callbacks,
    private readonly ownsInstance = true,
  ) {}

  static async open(
    files: readonly string[],
    scratch: string,
    others: readonly string[] = [],
    callbacks = new Callbacks(),
  ): Promise<Database> {
    const folders = [scratch, ...others];
    const instance = await DuckDBInstance.create(":memory:", { ...SETTINGS, temp_directory: join(scratch, "spill") });
    const list = (paths: readonly string[]): string =>
      `[${[...new Set([...paths, ...paths.map(escapeGlob)])].map(quoteText).join(", ")}]`;
    const connection = await instance.connect();
    await connection.run(`
      SET GLOBAL TimeZone = 'UTC';
      SET GLOBAL Calendar = 'gregorian';
      SET GLOBAL parquet_metadata_cache = ${files.length <= CACHED_FOOTERS};
      SET GLOBAL enable_geoparquet_conversion = false;
      SET allowed_paths = ${list(files)};
      SET allowed_directories = ${list(folders)};
      SET enable_external_access = false;
      SET allowed_configs = ['memory_limit', 'enable_progress_bar', 'enable_progress_bar_print'];
      SET lock_configuration = true`);
    connection.closeSync();
    return new Database(instance, files, folders, callbacks);
  }

  /** A second database that reaches all that this one does, and more. The two share their `callbacks`. */
  widened(scratch: string, others: readonly string[] = []): Promise<Database> {
    return Database.open(this.files, scratch, [...this.folders, ...others], this.callbacks);
  }

  /** The same database for one more frame, which can close it without harm to the others. */
  shared(): Database {
    return new Database(this.instance, this.files, this.folders, this.callbacks, false);
  }

  async query(sql: string, priority: Priority, work: TaskContext = {}): Promise<Row[]> {
    return (await this.result(sql, priority, work)).getRows();
  }

  /** The rows as DuckDB's own vectors. */
  async result(sql: string, priority: Priority, work: TaskContext = {}): Promise<DuckDBMaterializedResult> {
    const queues = {
      rows: [LANES.rows],
      view: [LANES.view, LONG_QUERIES],
      statistics: [this.statistics, LANES.statistics, LONG_QUERIES],
    }[priority];
    const result = queues.reduceRight(
      (task, queue) => () => queue.run(work.signal, task),
      () => this.runWithinMemory(sql, work),
    )();
    this.active.add(result);
    try {
      return await result;
    } finally {
      this.active.delete(result);
    }
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.active);
    if (this.ownsInstance) this.instance.closeSync();
  }

  /** Sorts and groups spill to disk. What cannot spill, such as a huge cell, gets more memory and another try. */
  private async runWithinMemory(sql: string, work: TaskContext): Promise<DuckDBMaterializedResult> {
    for (;;) {
      const limit = this.memoryLimit;
      try {
        return await this.run(sql, work);
      } catch (error) {
        const outOfMemory = /Out of Memory Error(?!: failed to offload)/.test(messageOf(error));
        if (!outOfMemory || limit * 4 > totalmem()) throw error;
        this.memoryLimit = Math.max(this.memoryLimit, limit * 2);
        await this.run(`SET memory_limit = '${this.memoryLimit}B'`, {});
      }
    }
  }

  private async run(sql: string, work: TaskContext): Promise<DuckDBMaterializedResult> {
    const signals = [work.signal, this.closing.signal];
    const throwIfStopped = (): void => {
      for (const signal of signals) signal?.throwIfAborted();
    };
    throwIfStopped();
    const connection = await this.instance.connect();
    const abandon = new AbortController();
    let polls = 0;
    // DuckDB forgets an interrupt that comes before the query has begun, so it is sent again and again.
    const timer = setInterval(() => {
      if (!signals.some((signal) => signal?.aborted)) return report(connection, work);
      connection.interrupt();
      if (++polls * POLL_MS >= ABANDON_MS) abandon.abort();
    }, POLL_MS);
    const execute = async (): Promise<DuckDBMaterializedResult> => {
      try {
        if (!withCallbacks.has(this.instance) && Callbacks.areUsedBy(sql)) {
          this.callbacks.register(connection);
          withCallbacks.add(this.instance);
        }
        if (work.onProgress)
          await connection.run("SET enable_progress_bar_print = false; SET enable_progress_bar = true");
        return await connection.run(sql);
      } finally {
        clearInterval(timer);
        connection.closeSync();
      }
    };
    return unlessAborted(execute(), abandon.signal).finally(throwIfStopped);
  }
}

function report(connection: DuckDBConnection, { onProgress }: TaskContext): void {
  const percentage = onProgress ? connection.progress.percentage : 0;
  if (percentage > 0) onProgress?.(Math.min(1, percentage / 100));
}
