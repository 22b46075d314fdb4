import { basename } from "node:path";
import {
  CancellationError,
  Diagnostic,
  DiagnosticSeverity,
  languages,
  type OutputChannel,
  type Uri,
  ViewColumn,
  window,
  workspace,
} from "vscode";
import {
  CLOSE_UDF_TAB,
  type FrameSource,
  OPEN_UDF_INPUTS,
  RUN_UDF,
  type RunUdfParams,
  type UdfAnswer,
  type UdfError,
  type UdfInputsParams,
  type UdfTabAction,
  type UdfTabSwitches,
  type UdfTabView,
} from "../../engine/protocol";
import type { RequestOptions } from "../engine";
import { faultOf, pythonActions, type RecoveryAction, requireTrust } from "../faults";
import type { Framelens } from "../framelens";
import type { InspectorTab } from "../inspector/inspectors";
import type { Subject } from "../inspector/subject";
import { clusterActions, sparkTarget } from "../live/cluster";
import { askForArguments, scriptArguments } from "../live/script-arguments";
import { withCancellableProgress } from "../notifications";
import { debugBatch } from "./debug";
import { type CodeNow, chosenInput, scriptInput, scriptOffer, type UdfTabInput } from "./inputs";
import { adviceOnSpark, NOT_RUN_SINCE_SAVE, notesOn } from "./notes";
import { callOf, plannedCall, type RunPlan } from "./plan";
import { liveFrames, Questions } from "./questions";
import { Script } from "./script";

/** What all UDF tabs share. */
export interface UdfServices extends Framelens {
  output: OutputChannel;
  udfTabs: Set<UdfTab>;
}

/** `renew` says that a click began the run, and `reopen` that a script's frame is to be made again. */
const AFTER_SAVE = { onSpark: false, renew: false, reopen: false };

let tabCount = 0;

/** One UDF in one tab, through all its runs. Opening the tab's frame runs the function. */
export class UdfTab {
  readonly id = ++tabCount;
  private readonly problems = languages.createDiagnosticCollection();
  private readonly inputTabs: InspectorTab[] = [];
  private plan: RunPlan | undefined;
  private tab: InspectorTab | undefined;
  private view: UdfTabView | undefined;
  /** The code as the last run read it. */
  private code: Omit<CodeNow, "side"> | undefined;
  /** The switches changed in this tab. The others follow the settings. */
  private switched: Partial<UdfTabSwitches> = {};
  private confirmed: string | undefined;
  private next = AFTER_SAVE;
  private sources: string | undefined;
  private isAsking = false;
  private hasPrinted = false;

  constructor(
    private readonly services: UdfServices,
    private script: Script,
    readonly name: string,
    private line: number,
  ) {
    services.udfTabs.add(this);
  }

  get uri(): Uri {
    return this.script.uri;
  }

  /** Prompts for anything missing, then runs. With `askAgain` the user chooses the input and columns again. */
  async start(line: number, askAgain = false): Promise<void> {
    if (this.isAsking) return;
    this.line = line;
    this.isAsking = true;
    try {
      if (askAgain || this.plan === undefined) {
        const script = await Script.read(this.services.engine, this.uri);
        const udf = script.find(this.name, this.line);
        this.plan = await new Questions(this.services, script, udf, (inputs) => this.openInputs(inputs)).plan(
          this.plan,
        );
      }
    } catch (error) {
      if (this.tab === undefined) this.end();
      if (error instanceof CancellationError) return;
      throw error;
    } finally {
      this.isAsking = false;
    }
    this.next = { ...AFTER_SAVE, renew: true };
    const isNew = this.tab === undefined;
    this.tab = this.services.inspectors.show(this.subject());
    if (isNew) this.tab.onDidClose(() => this.tabClosed());
  }

  /** Only a click runs it on Spark, where a run costs money. */
  private rerun(next: Partial<UdfTab["next"]> = {}): void {
    this.next = { ...AFTER_SAVE, ...next };
    this.tab?.reload();
  }

  saved(): void {
    const notes = this.view?.notes.filter((note) => note !== NOT_RUN_SINCE_SAVE) ?? [];
    if (this.switches.runOnSave) this.rerun();
    else this.update({ notes: [NOT_RUN_SINCE_SAVE, ...notes] });
  }

  private get switches(): UdfTabSwitches {
    const settings = workspace.getConfiguration("framelens.udf", this.uri);
    return {
      recheck: settings.get("recheck") !== false,
      runOnSave: settings.get("runOnSave") !== false,
      ...this.switched,
    };
  }

  private update(changes: Partial<UdfTabView>): void {
    this.view &&= { ...this.view, switches: this.switches, ...changes };
    if (this.view) this.tab?.post({ type: "udfTab", view: this.view });
  }

  print(text: string): void {
    const { output } = this.services;
    if (!this.hasPrinted) {
      output.appendLine(`--- ${this.name}, ${new Date().toLocaleTimeString()}`);
      // A run that a save began must not push the panel open again and again.
      if (this.next.renew) output.show(true);
    }
    this.hasPrinted = true;
    output.append(text);
  }

  /** If a prompt is still open, answering it opens a new tab, and dismissing it cleans up. */
  private tabClosed(): void {
    this.tab = undefined;
    if (!this.isAsking) this.end();
  }

  private end(): void {
    this.services.udfTabs.delete(this);
    this.problems.dispose();
    for (const tab of this.inputTabs) tab.close();
    const { engine } = this.services;
    if (engine.processId !== undefined) engine.ask(CLOSE_UDF_TAB, { udfTab: this.id }).catch(() => {});
  }

  private subject(): Subject {
    return {
      key: `udfTab ${this.id}`,
      name: `${this.name}()`,
      place: basename(this.uri.fsPath),
      resource: this.uri,
      rerunsCode: true,
      source: (_options, work) => this.run(work),
      recoveryActions: (fault, details) => this.recoveryActions(fault, details),
      act: (action) => this.act(action),
    };
  }

  private recoveryActions(fault: string | undefined, details: unknown): RecoveryAction[] {
    if (fault === undefined) return [];
    if (fault === "needs-spark") {
      const offer = this.code && scriptOffer({ ...this.code, side: 0 });
      return offer ? [{ title: offer.title, run: () => this.act({ action: "runScript" }) }] : [];
    }
    const own = (this.next.onSpark ? clusterActions : pythonActions)(fault);
    return own.length > 0 ? own : (this.plan?.inputs[0]?.given.subject.recoveryActions?.(fault, details) ?? []);
  }

  private async inputsOf(subjects: Subject[], work: RequestOptions): Promise<UdfInputsParams> {
    const inputs = await Promise.all(subjects.map((subject) => subject.source({}, work)));
    return { udfTab: this.id, inputs, settingsPath: this.uri.fsPath };
  }

  private async openInputs(subjects: Subject[]): Promise<string[][]> {
    const title = `Opening ${subjects.map(({ name }) => name).join(" and ")}`;
    return withCancellableProgress(title, async (_, token) => {
      try {
        return await this.services.engine.ask(OPEN_UDF_INPUTS, await this.inputsOf(subjects, { token }), { token });
      } catch (error) {
        throw token.isCancellationRequested ? new CancellationError() : error;
      }
    });
  }

  private async run(work: RequestOptions): Promise<FrameSource> {
    const { plan, services } = this;
    const { onSpark, renew, reopen } = this.next;
    if (plan === undefined) throw new CancellationError();
    this.next = { ...this.next, reopen: false };
    const subjects = (): Subject[] => plan.inputs.map(({ given }) => given.subject);
    const names = (): string[] => subjects().map(({ name }) => name);
    const { switches } = this;
    this.view = { inputs: names(), onSpark, file: this.uri.fsPath, notes: [], switches, cellLines: null, answer: null };
    this.update({});
    this.problems.clear();
    this.hasPrinted = false;
    requireTrust();
    const script = await Script.read(services.engine, this.uri);
    const udf = script.find(this.name, this.line);
    const live = renew && plan.inputs.some(({ from }) => from === "kernel") ? await liveFrames(services, script) : [];
    if (work.token?.isCancellationRequested) throw new CancellationError();
    const code = { script, call: plannedCall(udf, plan), live, side: 0 };
    this.code = code;
    const notes = plan.inputs.flatMap((input, side) => input.follow({ ...code, side }, renew) ?? []);
    this.update({ inputs: names() });
    const request: RunUdfParams = {
      ...(await this.inputsOf(subjects(), work)),
      function: script.functionOf(udf),
      call: callOf(udf, plan),
      conf: script.listing.conf,
      confirmed: this.confirmed,
      renew,
      reopen,
      recheck: switches.recheck,
      scriptArguments: scriptArguments(this.uri),
      target: onSpark ? sparkTarget(this.uri) : undefined,
    };
    const answer = await services.engine.ask<UdfAnswer>(RUN_UDF, request, work).catch((error) => {
      if (faultOf(error).fault === "needs-spark") error.message += ` ${adviceOnSpark(code)}`;
      throw error;
    });
    if (work.token?.isCancellationRequested) throw new CancellationError();
    // A tab that shows the script's frame must not keep the one that has just been closed.
    const sources = JSON.stringify(request.inputs);
    if (reopen || sources !== this.sources) for (const tab of this.inputTabs) tab.reload();
    this.sources = sources;
    this.script = script;
    this.line = udf.line;
    const cellLines = script.listing.cells?.map(({ line }) => line) ?? null;
    const allNotes = [...(this.view?.notes ?? []), ...notes, ...notesOn(answer, code, plan.inputs)];
    this.update({ notes: allNotes, fix: code.call?.fix?.title, cellLines, answer });
    if (answer.outcome === "ok") return { kind: "udfTab", udfTab: this.id, part: "result" };
    if (answer.outcome === "fails" && answer.error) await this.underline(answer.error);
    throw new Error(`${this.name} gave no result.`);
  }

  private async underline({ file, line, type, message, batch, certain }: UdfError): Promise<void> {
    const { uri, range } = await this.script.locate(file, line);
    const problem = new Diagnostic(range, `${type}: ${message}${batch ? ` (in ${batch.label})` : ""}`);
    if (!certain) {
      problem.severity = DiagnosticSeverity.Warning;
      problem.message += ". Your code may never pass these rows to it.";
    }
    problem.source = "Run UDF";
    this.problems.set(uri, [problem]);
  }

  private async act(request: UdfTabAction): Promise<void> {
    const answer = this.view?.answer;
    switch (request.action) {
      case "runHere":
      case "runOnSpark":
        return this.rerun({ onSpark: request.action === "runOnSpark", renew: true });
      case "confirm":
        if (answer?.outcome === "confirm") this.confirmed = answer.token;
        return this.rerun(this.next);
      case "change":
        return this.start(this.line, true);
      case "runScript":
        this.replaceInputs((_, code) => scriptInput(code));
        return this.rerun({ renew: true, reopen: true });
      case "takeSteps":
        this.replaceInputs(({ from, given }, code) =>
          from === "choice" ? chosenInput(given.subject, code, true) : undefined,
        );
        return this.rerun({ renew: true });
      case "setArguments":
        if (await askForArguments(this.uri)) this.rerun({ renew: true });
        return;
      case "switch":
        this.switched = { ...this.switched, ...request.switches };
        return this.update({});
      case "fix":
        return this.applyFix();
      case "showOutput":
        return this.services.output.show(true);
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

  private replaceInputs(replace: (input: UdfTabInput, code: CodeNow) => UdfTabInput | undefined): void {
    const { plan, code } = this;
    if (plan && code) plan.inputs = plan.inputs.map((input, side) => replace(input, { ...code, side }) ?? input);
  }

  /** The edits are those of the text as it is now, which may have changed since the run. */
  private async applyFix(): Promise<void> {
    const script = await Script.read(this.services.engine, this.uri);
    const fix = this.plan && plannedCall(script.find(this.name, this.line), this.plan)?.fix;
    if (fix) await script.edit(fix.edits);
    this.rerun({ renew: true });
  }

  private async goTo(file: string, line: number): Promise<void> {
    const { uri, range } = await this.script.locate(file, line);
    const shown = window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
    await window.showTextDocument(uri, { selection: range, viewColumn: shown?.viewColumn ?? ViewColumn.One });
  }

  private showInput(part: number): void {
    const input = this.plan?.inputs[part]?.given.subject;
    if (input === undefined) return;
    if (!input.rerunsCode) {
      this.services.inspectors.show(input, ViewColumn.One);
      return;
    }
    // The script has run once for this UDF tab, and need not run again.
    const lent: Subject = {
      ...input,
      key: `udfTab ${this.id} ${part}`,
      source: () => ({ kind: "udfTab", udfTab: this.id, part }),
    };
    this.inputTabs.push(this.services.inspectors.show(lent, ViewColumn.One));
  }
}
