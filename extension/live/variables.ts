import { posix } from "node:path";
import { type CancellationToken, type Disposable, debug, ProgressLocation, type Uri, window } from "vscode";
import {
  counted,
  type Evaluated,
  type Evaluation,
  FIND_FRAMES,
  type FoundFrame,
  type LiveLibrary,
  messageOf,
  type PythonHost,
} from "../../engine/protocol";
import { faultOf, liveFault, pythonActions, type RecoveryAction, requireTrust } from "../faults";
import type { Framelens } from "../framelens";
import type { InspectorTab } from "../inspector/inspectors";
import type { Subject } from "../inspector/subject";
import { Debuggers, RESUMED } from "./debugger";
import { KERNEL_GONE, Kernels } from "./kernel";

const LIBRARIES: Record<LiveLibrary, string> = {
  pandas: "pandas",
  series: "pandas Series",
  arrow: "Arrow",
  spark: "Spark",
  "pandas-on-spark": "pandas on Spark",
};

const OPEN_AGAIN: RecoveryAction = { title: "Open Again", run: (tab) => tab?.reload() };

/** A notebook, or the program that is paused. */
export type Owner = Uri | "debugger";

function describe({ library, rows, columns }: FoundFrame): string {
  const size = rows === null || columns === null ? [] : `${counted(rows, "row")} × ${counted(columns, "column")}`;
  return [LIBRARIES[library], size].flat().join(" · ");
}

/** The frames that kernels and paused programs hold. */
export class Variables implements Disposable {
  readonly kernels = new Kernels();
  readonly debuggers = new Debuggers();
  /** By their subjects' keys. */
  private readonly tabs = new Map<string, InspectorTab>();
  /** The notebook or the debug session that each subject was last read from, by its key. */
  private readonly pythons = new Map<string, string>();

  constructor(private readonly framelens: Framelens) {
    this.kernels.onDidEnd((notebook) => this.lose(notebook, KERNEL_GONE));
    this.debuggers.onDidMove(({ session, message }) => this.lose(session, message));
  }

  /** Answers the engine. */
  async evaluate(evaluation: Evaluation, token: CancellationToken): Promise<Evaluated> {
    const { host, expression } = evaluation;
    try {
      requireTrust();
      if (host.in === "debugger") return { text: await this.debuggers.evaluate(host, expression) };
      return { text: await this.kernels.evaluate(host.notebook, evaluation, token) };
    } catch (error) {
      return { fault: faultOf(error).fault === "untrusted" ? "untrusted" : host.in, message: messageOf(error) };
    }
  }

  find(owner: Owner, token?: CancellationToken): Promise<FoundFrame[]> {
    return this.framelens.engine.ask(FIND_FRAMES, this.hostOf(owner), { token });
  }

  /** Lets the user choose among the frames there. */
  async pick(
    owner: Owner,
    placeHolder: string,
    wanted: (frame: FoundFrame) => boolean = () => true,
  ): Promise<string | undefined> {
    const progress = { location: ProgressLocation.Window, title: "Looking for frames" };
    const found = (await window.withProgress(progress, () => this.find(owner))).filter(wanted);
    if (found.length === 0) {
      const where =
        owner === "debugger" ? "in the selected stack frame" : "in the kernel yet. Run the cell that makes one";
      throw liveFault("no-variable", `There is no matching frame ${where}.`);
    }
    const items = found.map((frame) => ({ label: frame.name, description: describe(frame) }));
    return (await window.showQuickPick(items, { placeHolder, matchOnDescription: true }))?.label;
  }

  subject(owner: Owner, name: string): Subject {
    const key = `${owner} ${name}`;
    const resource = owner === "debugger" ? debug.activeDebugSession?.workspaceFolder?.uri : owner;
    return {
      key,
      name,
      place: owner === "debugger" ? "the paused program" : posix.basename(owner.path),
      resource,
      hasNoFile: owner === "debugger",
      source: () => {
        const host = this.hostOf(owner);
        this.pythons.set(key, host.in === "kernel" ? host.notebook : host.session);
        return { kind: "live", ...host, name, settingsPath: resource?.fsPath };
      },
      recoveryActions: (fault) =>
        fault === "frame-changed" ? [OPEN_AGAIN] : fault === "untrusted" ? pythonActions(fault) : [],
    };
  }

  show(owner: Owner, name: string): void {
    requireTrust();
    const subject = this.subject(owner, name);
    const tab = this.framelens.inspectors.show(subject);
    this.tabs.set(subject.key, tab);
    tab.onDidClose(() => this.tabs.delete(subject.key));
  }

  dispose(): void {
    this.kernels.dispose();
    this.debuggers.dispose();
  }

  private hostOf(owner: Owner): PythonHost {
    requireTrust();
    const host =
      owner === "debugger" ? this.debuggers.paused() : ({ in: "kernel", notebook: owner.toString() } as const);
    if (host === undefined) throw liveFault("debugger", RESUMED);
    return host;
  }

  private lose(python: string, message: string): void {
    for (const [key, tab] of this.tabs) if (this.pythons.get(key) === python) tab.lose(message);
  }
}
