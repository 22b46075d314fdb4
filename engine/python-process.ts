import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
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

interface Watchdog {
  /** For the worker's environment, by which all that it starts can be found. */
  mark: string;
  watch(pid: number): void;
  /** Has it end what is left, as it does when this process dies. */
  release(): void;
}

/** Windows needs none: there a child ends with this process, and `framelens_lifetime.py` ties the rest to the child. */
function startWatchdog(interpreter: string, cwd: string | undefined, env: NodeJS.ProcessEnv): Watchdog | undefined {
  if (process.platform === "win32") return undefined;
  const secret = randomBytes(8).toString("hex");
  const args = ["-I", "-S", join(PYTHON_SOURCES, "framelens_watchdog.py"), secret];
  const child = spawn(interpreter, args, { cwd, env, detached: true, stdio: ["pipe", "ignore", "ignore"] });
  // The worker fails for the same cause, and reports it.
  child.on("error", () => {}).stdin?.on("error", () => {});
  child.unref();
  return {
    mark: `${child.pid}-${secret}`,
    watch: (pid) => child.stdin?.write(`${pid}\n`),
    release: () => child.stdin?.end(),
  };
}

/** The user's Python, and all that it starts, such as a JVM. They end with this process, even where it is killed. */
export class PythonProcess {
  readonly child: ChildProcessWithoutNullStreams;
  /** It never rejects. */
  readonly ended: Promise<Ending>;
  /** The end of what it wrote to standard error. */
  errorText = "";
  private readonly watchdog: Watchdog | undefined;

  constructor({ interpreter, args, cwd, variables }: PythonCall) {
    // The editor sets this for the engine; a program that the user's code starts must not inherit it.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined, PYTHONIOENCODING: "utf-8", ...variables };
    this.watchdog = startWatchdog(interpreter, cwd, env);
    const marked = { ...env, FRAMELENS_WATCHDOG: this.watchdog?.mark };
    this.child = spawn(interpreter, args, {
      cwd,
      env: marked,
      detached: process.platform !== "win32",
      windowsHide: true,
    });
    if (this.child.pid === undefined) this.watchdog?.release();
    else this.watchdog?.watch(this.child.pid);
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
    this.watchdog?.release();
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
