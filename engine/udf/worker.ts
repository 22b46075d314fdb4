import { join } from "node:path";
import { createInterface } from "node:readline";
import { InputError, messageOf } from "../errors";
import { type Ending, PYTHON_SOURCES, PythonProcess } from "../python-process";
import { unlessAborted } from "../tasks";
import type { Versions } from "./messages";
import { parseReturnType, toSparkJson } from "./spark-json";

export interface WorkerPlace {
  interpreter: string;
  cwd: string;
}

export interface WorkerListener {
  signal?: AbortSignal;
  onPrint?: (text: string) => void;
  onRows?: (count: number) => void;
}

interface WorkerMessage {
  printed: string;
  rowsRead: number;
  ddl?: string;
  /** The last message of a worker that exceeded its memory limit. */
  stack?: string;
  answer?: unknown;
  /** It exits after this answer. */
  last?: boolean;
  badCall?: string;
  error?: string;
}

/** The worker ended in the middle of a request. */
export class WorkerEnded extends Error {
  constructor(
    readonly ending: Ending,
    readonly errorText: string,
  ) {
    super(`Python ended with ${ending.signal ?? `status ${ending.code}`}.`);
  }
}

/** As in Spark: strings have the same hash in every worker, and each worker uses one core. */
const VARIABLES = { PYTHONHASHSEED: "0", OMP_NUM_THREADS: "1" };

/** For each request. The worker limits only `print`, and cannot see what C code or a child process writes. */
const MOST_PRINTED_CHARACTERS = 1_000_000;

/** One Python with PySpark, pandas and pyarrow imported. It takes one request at a time. */
export class UdfWorker {
  readonly ready: Promise<Versions>;
  /** The schemas that the engine parsed for it. A replay needs them, because it runs without the engine. */
  readonly schemas: Record<string, unknown> = Object.create(null);
  alive = true;
  private readonly python: PythonProcess;
  private pending: { resolve(answer: unknown): void; reject(error: Error): void } | undefined;
  private listener: WorkerListener = {};
  private room = MOST_PRINTED_CHARACTERS;

  constructor({ interpreter, cwd }: WorkerPlace) {
    const args = [join(PYTHON_SOURCES, "framelens_udf_worker.py")];
    const unset = Object.entries(VARIABLES).filter(([name]) => process.env[name] === undefined);
    this.python = new PythonProcess({ interpreter, args, cwd, variables: Object.fromEntries(unset) });
    createInterface({ input: this.python.child.stdout }).on("line", (line) => this.receive(line));
    this.python.child.stderr.on("data", (text: string) => this.print(text));
    void this.python.ended.then((ending) => {
      this.alive = false;
      this.pending?.reject(new WorkerEnded(ending, this.python.errorText));
    });
    this.ready = this.answer<Versions>().catch((error: unknown) => {
      this.kill();
      const cause =
        error instanceof WorkerEnded &&
        (error.ending.failure?.message ?? (error.errorText.trim().split("\n").at(-1) || error.message));
      if (cause !== false) throw new InputError(`${interpreter} did not start: ${cause}`);
      throw Object.assign(new InputError(`${interpreter}: ${messageOf(error)}`), { fault: "missing-package" });
    });
    this.ready.catch(() => {});
  }

  /** Aborting ends the worker, since nothing else stops a loop in C. */
  async ask<Answer>(request: object, listener: WorkerListener): Promise<Answer> {
    await unlessAborted(this.ready, listener.signal);
    listener.signal?.throwIfAborted();
    if (!this.alive) throw new WorkerEnded(await this.python.ended, this.python.errorText);
    this.listener = listener;
    this.room = MOST_PRINTED_CHARACTERS;
    this.python.errorText = "";
    const answer = this.answer<Answer>();
    answer.catch(() => {});
    this.send(request);
    try {
      return await unlessAborted(answer, listener.signal);
    } finally {
      this.listener = {};
      if (this.pending) this.kill();
    }
  }

  kill(): void {
    this.alive = false;
    this.python.kill();
  }

  async stop(): Promise<void> {
    this.kill();
    await this.python.ended;
  }

  private answer<Answer>(): Promise<Answer> {
    return new Promise<Answer>((resolve, reject) => {
      this.pending = { resolve, reject };
    }).finally(() => {
      this.pending = undefined;
    });
  }

  private send(message: object): void {
    this.python.child.stdin.write(`${JSON.stringify(message)}\n`);
  }

  private print(text: string): void {
    if (this.room < 0) return;
    const shown = text.slice(0, this.room);
    this.room -= text.length;
    this.listener.onPrint?.(this.room < 0 ? `${shown}\n[The rest of the output is left out.]\n` : shown);
  }

  private receive(line: string): void {
    let message: WorkerMessage;
    try {
      message = JSON.parse(line);
    } catch {
      // A `sitecustomize` may print before the worker takes over stdout, and a crash may truncate a line.
      return;
    }
    if (message.printed) this.print(message.printed);
    if (message.rowsRead) this.listener.onRows?.(message.rowsRead);
    if (message.stack !== undefined) this.python.errorText = message.stack;
    if (message.ddl !== undefined) this.send(this.parsed(message.ddl));
    if (message.last) this.kill();
    if (message.answer !== undefined) this.pending?.resolve(message.answer);
    if (message.badCall !== undefined) this.pending?.reject(new InputError(message.badCall));
    if (message.error !== undefined) this.pending?.reject(new Error(message.error));
  }

  private parsed(ddl: string): object {
    try {
      const answer = { type: toSparkJson(parseReturnType(ddl)) };
      this.schemas[ddl] = answer;
      return answer;
    } catch (error) {
      return { error: messageOf(error) };
    }
  }
}
