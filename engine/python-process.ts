import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { join } from "node:path";

/** The folder of our Python sources. The build puts a copy beside its bundles. */
export const PYTHON_SOURCES = join(__dirname, "python");

const KEPT_ERROR_CHARACTERS = 8000;

export interface PythonCall {
  interpreter: string;
  args: string[];
  cwd?: string;
  /** Added to this process's own. */
  variables?: NodeJS.ProcessEnv;
}

export interface Ending {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** Why it could not be started. */
  failure?: Error;
}

const running = new Set<PythonProcess>();

process.on("exit", () => {
  for (const python of running) python.kill();
});

/**
 * The user's Python, and all that it starts, such as a JVM. Nothing can end it where this process is itself killed,
 * so a script must also exit once its standard input closes.
 */
export class PythonProcess {
  readonly child: ChildProcessWithoutNullStreams;
  /** It never rejects. */
  readonly ended: Promise<Ending>;
  /** The end of what it wrote to standard error. */
  errorText = "";

  constructor({ interpreter, args, cwd, variables }: PythonCall) {
    // The editor sets this for the engine; a program that the user's code starts must not inherit it.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined, PYTHONIOENCODING: "utf-8", ...variables };
    this.child = spawn(interpreter, args, { cwd, env, detached: process.platform !== "win32", windowsHide: true });
    running.add(this);
    // A write to a Python that has died is reported through `ended`.
    this.child.stdin.on("error", () => {});
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.errorText = (this.errorText + text).slice(-KEPT_ERROR_CHARACTERS);
    });
    this.child.once("exit", () => this.kill());
    this.ended = new Promise((resolve) => {
      this.child.once("error", (failure) => resolve({ code: null, signal: null, failure }));
      this.child.once("close", (code, signal) => resolve({ code, signal }));
    });
  }

  /** Closes its input, and kills it unless it has ended within the time. */
  async stop(graceMilliseconds = 0): Promise<Ending> {
    this.child.stdin.end();
    const timer = setTimeout(() => this.kill(), graceMilliseconds);
    return this.ended.finally(() => clearTimeout(timer));
  }

  kill(): void {
    const { pid, exitCode } = this.child;
    if (!running.delete(this) || pid === undefined) return;
    if (process.platform !== "win32") killGroup(pid);
    else if (exitCode === null) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
    // A process that left the group could hold the pipes open for ever.
    setTimeout(() => {
      this.child.stdout.destroy();
      this.child.stderr.destroy();
    }, 1000).unref();
  }
}

function killGroup(leader: number): void {
  try {
    process.kill(-leader, "SIGKILL");
  } catch {
    // Every process of the group has ended.
  }
}
