import { sep } from "node:path";
import type { Analysis } from "../../analysis/analyse";
import type { PythonSource } from "../../analysis/core/site";
import { usableKernelFrames } from "../../analysis/kernel-frames";
import type { KernelFrames } from "../live-schemas";
import type { ServerContext } from "../server";
import type { ScopedSettings } from "../settings";
import { Documents, type Unit } from "./documents";
import { type AnalysisSettings, MAX_ROUNDS, type Pass, Workspace } from "./workspace/workspace";

/** Long enough to take a burst of keystrokes as one, and short beside the time that an analysis may take. */
const DELAY_MILLISECONDS = 5;
const IDLE_MILLISECONDS = 10_000;

export interface Analysed {
  unit: Unit;
  analysis: Analysis;
  settings: ScopedSettings;
  /** For a notebook whose kernel runs. */
  kernel?: KernelFrames;
}

export interface AnalysisListener {
  /** `unprompted` says that no edit of this unit caused it, so the editor does not know to ask again. */
  analysed(result: Analysed, unprompted: boolean): void;
  replaced(old: Unit, now: Unit | undefined): void;
}

/** Keeps the analysis of each open unit up to date. Data is read in the background, and never waited for. */
export class Analyses {
  readonly documents: Documents;
  readonly workspace = new Workspace((path) => this.documents.all().find(({ source }) => source.path === path)?.source);
  private readonly passes = new WeakMap<Unit, Pass & { stale: boolean; round: number; fetched?: Promise<void> }>();
  private readonly informed = new WeakMap<Analysis, Analysis>();
  private timer: NodeJS.Timeout | undefined;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly context: ServerContext,
    private readonly listener: AnalysisListener,
  ) {
    const { connection, settings, liveSchemas } = context;
    this.documents = new Documents(connection, (old, now) => {
      if (old) listener.replaced(old, now);
      if (old && !now) liveSchemas.set(old.uri, undefined);
      const path = (old ?? now)?.source.path;
      this.invalidate((pass) => path !== undefined && pass.paths.has(path));
    });
    settings.onDidChange(() => this.invalidate(() => true));
    liveSchemas.onDidChange((uri) => {
      const unit = this.documents.find(uri);
      this.invalidate((pass) => unit !== undefined && pass === this.passes.get(unit));
    });
  }

  async of(uri: string): Promise<Analysed | undefined> {
    const settings = await this.context.settings.forFile(this.documents.find(uri)?.source.path);
    const unit = this.documents.find(uri);
    if (unit === undefined) return undefined;
    const old = this.passes.get(unit);
    if (old && !old.stale) return { unit, analysis: old.analysis, settings };
    const pass = this.workspace.pass(unit.source, this.settingFor(unit, settings));
    const round = old?.waiting ? old.round + 1 : 0;
    const fetched = pass.waiting && round < MAX_ROUNDS ? this.fetchFor(unit, pass) : undefined;
    this.passes.set(unit, { ...pass, stale: false, round, fetched });
    const result = { unit, analysis: pass.analysis, settings };
    this.listener.analysed(result, old !== undefined);
    return result;
  }

  /**
   * The same, with the kernel's frames where the code gives no schema. A kernel may be behind the code, so this is good
   * enough to show but not to find fault by.
   */
  async withKernel(uri: string): Promise<Analysed | undefined> {
    const result = await this.of(uri);
    const kernel = result && this.context.liveSchemas.get(result.unit.uri);
    if (result === undefined || kernel === undefined) return result;
    const { unit, settings } = result;
    const kernelFrames = usableKernelFrames(result.analysis, kernel.frames);
    if (kernelFrames.size === 0) return { ...result, kernel };
    const analysis =
      this.informed.get(result.analysis) ??
      this.workspace.pass(unit.source, { ...this.settingFor(unit, settings), kernelFrames }).analysis;
    this.informed.set(result.analysis, analysis);
    return { ...result, analysis, kernel };
  }

  /** The same, once the schemas of the files that it reads are known. It does not wait for their facts. */
  async withSchemas(
    uri: string,
    isEnough = ({ reads }: Analysis): boolean => reads.length > 0,
  ): Promise<Analysed | undefined> {
    const first = await this.of(uri);
    const pass = first && this.passes.get(first.unit);
    if (pass?.round === 0 && !isEnough(pass.analysis)) await pass.fetched;
    return this.withKernel(uri);
  }

  /** The same, once the data has answered all that the analysis asks. */
  async settled(uri: string): Promise<Analysed | undefined> {
    for (;;) {
      const result = await this.of(uri);
      const fetched = result && this.passes.get(result.unit)?.fetched;
      if (fetched === undefined) return result;
      await fetched;
    }
  }

  /** What an edit would make of a unit, with every fact that the data can give. Nothing is published. */
  async ofRevision({ unit, settings }: Analysed, source: PythonSource): Promise<Analysis> {
    clearTimeout(this.idle);
    const analysis = await this.workspace.settled(source, this.settingFor(unit, settings));
    this.releaseWhenIdle();
    return analysis;
  }

  /** Something on disk was made, changed or removed. */
  changedOnDisk(changed: readonly string[]): void {
    const touches = (path: string): boolean => changed.some((each) => each === path || each.startsWith(path + sep));
    this.workspace.data.forget(touches);
    this.invalidate(({ paths }) => [...paths].some(touches));
  }

  stop(): Promise<void> {
    clearTimeout(this.timer);
    clearTimeout(this.idle);
    return this.workspace.data.stop();
  }

  private settingFor(unit: Unit, { layers, folder, ignoredCodes }: ScopedSettings): AnalysisSettings {
    const session = this.context.liveSchemas.get(unit.uri)?.layers;
    return { layers: session ? [...layers, ...session] : layers, root: folder, ignoredCodes };
  }

  private async fetchFor(unit: Unit, { fetch }: Pass): Promise<void> {
    clearTimeout(this.idle);
    await fetch();
    this.invalidate((pass) => pass === this.passes.get(unit));
    this.releaseWhenIdle();
  }

  private releaseWhenIdle(): void {
    clearTimeout(this.idle);
    this.idle = setTimeout(() => void this.workspace.data.release(), IDLE_MILLISECONDS).unref();
  }

  private invalidate(isStale: (pass: Pass) => boolean): void {
    for (const unit of this.documents.all()) {
      const pass = this.passes.get(unit);
      if (pass && isStale(pass)) pass.stale = true;
    }
    this.timer ??= setTimeout(() => void this.catchUp(), DELAY_MILLISECONDS);
  }

  /** The unit that was edited goes first, and requests get their turn between one unit and the next. */
  private async catchUp(): Promise<void> {
    this.timer = undefined;
    const units = this.documents.all();
    const next = units.find((unit) => !this.passes.has(unit)) ?? units.find((unit) => this.passes.get(unit)?.stale);
    if (next === undefined) return;
    await this.of(next.uri);
    this.invalidate(() => false);
  }
}
