import { basename } from "node:path";
import { CancellationError, Diagnostic, languages, type OutputChannel, type Uri, ViewColumn, window } from "vscode";
import {
  END_TRIAL,
  type FrameSource,
  OPEN_TRIAL,
  RUN_TRIAL,
  type TrialAction,
  type TrialInputs,
  type TrialRun,
  type UdfAnswer,
  type UdfError,
} from "../../engine/protocol";
import type { RequestOptions } from "../engine";
import { pythonRemedies, type Remedy, requireTrust } from "../faults";
import type { Framelens } from "../framelens";
import type { InspectorTab } from "../inspector/inspectors";
import type { Subject } from "../inspector/subject";
import { clusterRemedies, sparkTarget } from "../live/cluster";
import { withCancellableProgress } from "../notifications";
import { debugBatch } from "./debug";
import { callOf, caveatOf, type Plan } from "./plan";
import { Questions } from "./questions";
import { Script } from "./script";

/** What all trials share. */
export interface Bench extends Framelens {
  output: OutputChannel;
  trials: Set<Trial>;
}

let trialCount = 0;

/** One UDF in one tab, through all its runs. To open the tab's frame is to run the function. */
export class Trial {
  readonly id = ++trialCount;
  private readonly problems = languages.createDiagnosticCollection();
  private readonly inputTabs: InspectorTab[] = [];
  private plan: Plan | undefined;
  private tab: InspectorTab | undefined;
  private answer: UdfAnswer | undefined;
  private confirmed: string | undefined;
  private next = { onSpark: false, renew: false };
  private isAsking = false;
  private hasPrinted = false;

  constructor(
    private readonly bench: Bench,
    private script: Script,
    readonly name: string,
    private line: number,
  ) {
    bench.trials.add(this);
  }

  get uri(): Uri {
    return this.script.uri;
  }

  /** Asks what must be asked, and runs. With `anew` the user chooses the input and columns again. */
  async start(anew = false): Promise<void> {
    if (this.isAsking) return;
    this.isAsking = true;
    try {
      if (anew || this.plan === undefined) {
        const script = await Script.read(this.bench.engine, this.uri);
        const udf = script.find(this.name, this.line);
        this.plan = await new Questions(this.bench, script, udf, (inputs) => this.openInputs(inputs)).plan(this.plan);
      }
    } catch (error) {
      if (this.tab === undefined) this.end();
      if (error instanceof CancellationError) return;
      throw error;
    } finally {
      this.isAsking = false;
    }
    this.next = { onSpark: false, renew: true };
    const isNew = this.tab === undefined;
    this.tab = this.bench.inspectors.show(this.subject());
    if (isNew) this.tab.onDidClose(() => this.tabClosed());
  }

  /** Only a click runs it on Spark, where a run costs money. */
  rerun(next: Partial<Trial["next"]> = {}): void {
    this.next = { onSpark: false, renew: false, ...next };
    this.tab?.reload();
  }

  print(text: string): void {
    const { output } = this.bench;
    if (!this.hasPrinted) {
      output.appendLine(`--- ${this.name}, ${new Date().toLocaleTimeString()}`);
      // A run that a save began must not push the panel open again and again.
      if (this.next.renew) output.show(true);
    }
    this.hasPrinted = true;
    output.append(text);
  }

  /** Questions that are still open decide: their answers open another tab, and to dismiss them ends the trial. */
  private tabClosed(): void {
    this.tab = undefined;
    if (!this.isAsking) this.end();
  }

  private end(): void {
    this.bench.trials.delete(this);
    this.problems.dispose();
    for (const tab of this.inputTabs) tab.close();
    const { engine } = this.bench;
    if (engine.processId !== undefined) engine.ask(END_TRIAL, { trial: this.id }).catch(() => {});
  }

  private subject(): Subject {
    return {
      key: `trial ${this.id}`,
      name: `${this.name}()`,
      place: basename(this.uri.fsPath),
      resource: this.uri,
      rerunsCode: true,
      source: (_options, work) => this.run(work),
      remedies: (fault, details) => this.remedies(fault, details),
      act: (action) => this.act(action),
    };
  }

  private remedies(fault: string | undefined, details: unknown): Remedy[] {
    if (fault === undefined) return [];
    const own = (this.next.onSpark ? clusterRemedies : pythonRemedies)(fault);
    return own.length > 0 ? own : (this.plan?.inputs[0]?.remedies?.(fault, details) ?? []);
  }

  private async inputsOf(subjects: Subject[], work: RequestOptions): Promise<TrialInputs> {
    const inputs = await Promise.all(subjects.map((subject) => subject.source({}, work)));
    return { trial: this.id, inputs, settingsPath: this.uri.fsPath };
  }

  private async openInputs(subjects: Subject[]): Promise<string[][]> {
    const title = `Opening ${subjects.map(({ name }) => name).join(" and ")}`;
    return withCancellableProgress(title, async (_, token) => {
      try {
        return await this.bench.engine.ask(OPEN_TRIAL, await this.inputsOf(subjects, { token }), { token });
      } catch (error) {
        throw token.isCancellationRequested ? new CancellationError() : error;
      }
    });
  }

  private async run(work: RequestOptions): Promise<FrameSource> {
    const { plan, bench, tab } = this;
    const { onSpark, renew } = this.next;
    if (plan === undefined) throw new CancellationError();
    const view = { inputs: plan.inputs.map(({ name }) => name), onSpark, file: this.uri.fsPath };
    tab?.post({ type: "trial", view: { ...view, caveat: null, cellLines: null, answer: null } });
    this.problems.clear();
    this.hasPrinted = false;
    requireTrust();
    const script = await Script.read(bench.engine, this.uri);
    const udf = script.find(this.name, this.line);
    const request: TrialRun = {
      ...(await this.inputsOf(plan.inputs, work)),
      function: script.functionOf(udf),
      call: callOf(udf, plan),
      conf: script.listing.conf,
      confirmed: this.confirmed,
      renew,
      target: onSpark ? sparkTarget(this.uri) : undefined,
    };
    const answer = await bench.engine.ask<UdfAnswer>(RUN_TRIAL, request, work);
    if (work.token?.isCancellationRequested) throw new CancellationError();
    this.script = script;
    this.line = udf.line;
    this.answer = answer;
    const cellLines = script.listing.cells?.map(({ line }) => line) ?? null;
    tab?.post({ type: "trial", view: { ...view, caveat: caveatOf(udf, plan), cellLines, answer } });
    if (answer.outcome === "ok") return { kind: "trial", trial: this.id, part: "result" };
    if (answer.outcome === "fails" && answer.error) await this.underline(answer.error);
    throw new Error(`${this.name} gave no result.`);
  }

  private async underline({ file, line, type, message, batch }: UdfError): Promise<void> {
    const { uri, range } = await this.script.locate(file, line);
    const problem = new Diagnostic(range, `${type}: ${message}${batch ? ` (in ${batch.label})` : ""}`);
    problem.source = "Run UDF";
    this.problems.set(uri, [problem]);
  }

  private async act(request: TrialAction): Promise<void> {
    const { answer } = this;
    switch (request.action) {
      case "runHere":
      case "runOnSpark":
        return this.rerun({ onSpark: request.action === "runOnSpark", renew: true });
      case "confirm":
        if (answer?.outcome === "confirm") this.confirmed = answer.token;
        return this.rerun(this.next);
      case "change":
        return this.start(true);
      case "showOutput":
        return this.bench.output.show(true);
      case "showInput":
        return this.showInput(request.index);
      case "goTo":
        return this.goTo(request.file, request.line);
      case "debug":
        requireTrust();
        if (answer?.outcome === "fails" && answer.error?.replay)
          await debugBatch(this.name, answer.error.replay, this.uri);
    }
  }

  private async goTo(file: string, line: number): Promise<void> {
    const { uri, range } = await this.script.locate(file, line);
    const shown = window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
    await window.showTextDocument(uri, { selection: range, viewColumn: shown?.viewColumn ?? ViewColumn.One });
  }

  private showInput(part: number): void {
    const input = this.plan?.inputs[part];
    if (input === undefined) return;
    if (!input.rerunsCode) {
      this.bench.inspectors.show(input, ViewColumn.One);
      return;
    }
    // The script has run once for this trial, and need not run again.
    const lent: Subject = {
      ...input,
      key: `trial ${this.id} ${part}`,
      source: () => ({ kind: "trial", trial: this.id, part }),
    };
    this.inputTabs.push(this.bench.inspectors.show(lent, ViewColumn.One));
  }
}
