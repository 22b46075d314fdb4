import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";

export const PYTHON_SOURCES = join(process.cwd(), "test", "referee", "python");

/** The Python half of the referee, in one environment. It starts Spark when a request first needs it. */
export class RefereeProcess {
  private readonly child;
  private readonly lines;
  private log = "";
  private last = Promise.resolve();

  /** With `keep`, Spark's answers are kept in that folder, so that a change to the forecast can be tried without it. */
  constructor(
    readonly environment: string,
    readonly connect: boolean,
    readonly folder: string,
    private readonly keep?: string,
  ) {
    const script = join(PYTHON_SOURCES, "referee.py");
    this.child = spawn(pythonProgram(environment), [script, ...(connect ? ["--connect"] : [])], {
      cwd: folder,
      env: { ...process.env, ...SPARK_VARIABLES, PYTHONDONTWRITEBYTECODE: "1" },
    });
    this.child.stderr.on("data", (text) => {
      this.log = (this.log + text).slice(-3000);
    });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  /** Requests take turns, since the probe may ask while another is under way. */
  ask(request) {
    const answer = this.last.then(() => this.exchange(request));
    this.last = answer.catch(() => {});
    return answer;
  }

  private async exchange(request) {
    const line = JSON.stringify(request);
    const keepable = this.keep && request.do === "run";
    const kept =
      keepable && join(this.keep, createHash("sha1").update(`${this.environment}${this.connect}${line}`).digest("hex"));
    if (kept && existsSync(kept)) return JSON.parse(readFileSync(kept, "utf8"));
    this.child.stdin.write(`${line}\n`);
    const { value, done } = await this.lines.next();
    if (done) throw new Error(`The referee's Python ended:\n${this.log}`);
    const { result, fault } = JSON.parse(value);
    if (fault) throw new Error(`The referee could not ${request.do} ${request.case}: ${fault}`);
    if (kept) {
      mkdirSync(this.keep, { recursive: true });
      writeFileSync(kept, JSON.stringify(result));
    }
    return result;
  }

  async stop() {
    if (this.child.exitCode !== null) return;
    this.child.stdin.end();
    await once(this.child, "exit");
  }
}
