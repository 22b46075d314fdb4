import { join } from "node:path";
import { createInterface } from "node:readline";
import { type Ending, PYTHON_SOURCES, PythonProcess } from "../../python-process";
import type { TaskContext } from "../../task-context";
import { unlessAborted } from "../../tasks";
import type { SparkRead, SparkTarget, UdfCallPlace } from "../messages";
import { failed } from "./errors";
import type { Channel } from "./probe";
import type { ProbeFailure, Reply } from "./requests";

/** What a worker opens. With a target, a script gets a connected `spark`. */
export type Order = { target?: SparkTarget; token?: string } & (
  | { path: string; name: string; line?: number; text?: string; args?: string[]; udfCall?: UdfCallPlace }
  | { read: SparkRead }
);

export interface Launch {
  interpreter: string;
  cwd?: string;
}

/** Time for Spark to remove its temporary files. */
const GRACE_MILLISECONDS = 5000;
const OPENED = "opened";

/** The probe in a Python of our own. */
export class ProbeWorker implements Channel {
  readonly shared = false;
  /** No timeout is needed: the worker stops when the engine closes its input. */
  readonly lease = Number.MAX_SAFE_INTEGER;
  readonly python: PythonProcess;
  private readonly waiting = new Map<string, (reply: string) => void>();
  private ending: string | undefined;
  private calls = 0;

  constructor(
    private readonly launch: Launch,
    private readonly order: Order,
  ) {
    this.python = new PythonProcess({ ...launch, args: ["-u", join(PYTHON_SOURCES, "framelens_probe_main.py")] });
    createInterface({ input: this.python.child.stdout }).on("line", (line) => {
      // An interpreter's wrapper may print before the probe takes the stream over.
      const [head = "", key = ""] = /^(\w+) (?=\{)/.exec(line) ?? [];
      this.waiting.get(key)?.(line.slice(head.length));
    });
    void this.python.ended.then((ending) => {
      this.ending = JSON.stringify(this.explain(ending));
      for (const answer of this.waiting.values()) answer(this.ending);
    });
  }

  /** Waits until the frame exists. Returns the first later line of the script that would change the frame. */
  async open(doing: string, { signal }: TaskContext): Promise<number | null> {
    const text = await unlessAborted(this.exchange(OPENED, JSON.stringify(this.order)), signal);
    const reply = JSON.parse(text) as Exclude<Reply<{ changedAt: number | null }>, { progress: number }>;
    if ("result" in reply) return reply.result.changedAt;
    await this.close();
    throw failed(doing, { ...reply, details: this.withoutToken(reply.details ?? this.python.errorText) });
  }

  call(message: string): Promise<string> {
    const key = String(++this.calls);
    return this.exchange(key, `${key} ${message}`);
  }

  async close(): Promise<void> {
    await this.python.stop(GRACE_MILLISECONDS);
  }

  private async exchange(key: string, line: string): Promise<string> {
    const reply =
      this.ending ??
      (await new Promise<string>((resolve) => {
        this.waiting.set(key, resolve);
        this.python.child.stdin.write(`${line}\n`);
      }));
    this.waiting.delete(key);
    return reply.startsWith('{"failure"') ? this.withoutToken(reply) : reply;
  }

  private withoutToken(text: string): string {
    const { token } = this.order;
    const tokenForms = token ? [token, JSON.stringify(token).slice(1, -1)] : [];
    return tokenForms.reduce((rest, each) => rest.replaceAll(each, "…"), text).replace(/(;token=)[^;\s"\\]+/g, "$1…");
  }

  private explain({ code, signal, failure }: Ending): ProbeFailure {
    const { interpreter } = this.launch;
    if (failure) {
      const cause = (failure as NodeJS.ErrnoException).code ?? failure.message;
      return {
        failure: `${interpreter} could not be started (${cause}). Choose another interpreter`,
        code: "no-interpreter",
      };
    }
    const details = this.python.errorText;
    const said = details.trim().split("\n").at(-1)?.slice(0, 300);
    const how =
      signal === "SIGKILL" ? "was killed, perhaps because memory ran out" : `ended with ${signal ?? `status ${code}`}`;
    return {
      failure: `${interpreter} ${how}${said ? `, after it printed "${said}"` : ""}`,
      code: "python-ended",
      details,
    };
  }
}
