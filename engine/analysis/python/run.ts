import { basename } from "node:path";
import { type ResolvedProfile, resolveProfile } from "../../forecast/profile";
import { layerFromSparkConf } from "../../forecast/spark-conf";
import { MutableCell } from "../core/cell";
import { type Argument, Call, type Context, type Registry } from "../core/context";
import type { AnalysisHost } from "../core/host";
import type { Library } from "../core/library";
import type { TracedColumn } from "../core/shape";
import type { PythonSource, Site } from "../core/site";
import { type Diagnostic, Trace } from "../core/trace";
import type { Arithmetic, Items, Value } from "../core/value";
import { join, textOf, UNKNOWN } from "../core/values";
import { attributeOf, escapeValue, itemOf, iterate } from "./access";
import { invoke } from "./calls";
import { type Activation, Closure } from "./functions";
import { type Fork, History } from "./history";
import { Modules } from "./modules";
import { binary } from "./operators";
import { Recorder } from "./recorder";
import { Scope } from "./scope";
import { SkippedBranches } from "./skipped-branches";

/** What the libraries add to the language itself. */
export interface Domain {
  libraries: readonly Library[];
  session: Value;
  /** What a name means by convention, where the program never binds it or binds it to something unknown. */
  global(name: string, run: Run): Value | undefined;
  /** A module variable's value in the running kernel, where that says more than `value`. */
  kernelValue(name: string, value: Value, site: Site, run: Run): Value | undefined;
  /** An attribute that overrides the owner's own. */
  attribute(owner: Value, name: string, site: Site, run: Run): Value | undefined;
  /** The argument to assume for a function that the source never calls. */
  parameter(name: string, annotation: Value | undefined, run: Run): Value;
  /** A named tuple. */
  record(fields: { name: string; value: Value }[]): Value;
  /** Sees each call in the source once it has been made. */
  observe(name: string, call: Call, receiver: Value | undefined, result: Value): void;
}

/** Once these are spent, loops are summarised and calls are not followed, so the rest takes linear time. */
const STEPS_PER_STATEMENT = 100_000;
const STEPS_PER_RUN = 400_000;
const MAX_PROFILES = 100;

/** Listed among the imported packages once the program has used a `spark` that it never defined. */
export const IMPLICIT_SESSION = "<spark>";

type Names = ReadonlyMap<string, Value>;

function joinNames(a: Names, b: Names): Names {
  const names = new Set([...a.keys(), ...b.keys()]);
  return new Map([...names].map((name) => [name, join(a.get(name) ?? UNKNOWN, b.get(name) ?? UNKNOWN)]));
}

const profiles = new WeakMap<AnalysisHost["layers"], Map<string, ResolvedProfile>>();

export function knownSettings(conf: Names): (readonly [key: string, value: string])[] {
  return [...conf].flatMap(([key, value]) => {
    const text = textOf(value);
    return text === undefined ? [] : [[key, text] as const];
  });
}

/** Checking a time zone is slow, and most programs of one workspace have the same settings. */
function profileWith(conf: Names, { layers, machineZone }: AnalysisHost): ResolvedProfile {
  const known = knownSettings(conf);
  const key = JSON.stringify([machineZone, known]);
  const made = profiles.get(layers) ?? new Map<string, ResolvedProfile>();
  const profile = made.get(key) ?? resolveProfile([...layers, layerFromSparkConf("code", new Map(known))], machineZone);
  if (made.size > MAX_PROFILES) made.clear();
  profiles.set(layers, made.set(key, profile));
  return profile;
}

/** One pass of the abstract interpreter over one source and what it imports. */
export class Run implements Context {
  readonly history = new History();
  trace = new Trace();
  readonly skipped = new SkippedBranches(this);
  readonly recorder = new Recorder(this);
  readonly modules = new Modules(this);
  /** The functions of the source, by where they start, and those that have been followed. */
  readonly defined = new Map<number, Closure>();
  readonly followed = new Set<Site>();
  /** The calls and imports that led here. */
  readonly stack: Site[] = [];
  /** What the current `escape` has reached, since values may hold each other. */
  readonly escaping = new Set<Value>();
  scope = new Scope("module");
  activation: Activation | undefined;
  loop: { exit: Fork; next: Fork } | undefined;
  /** How many loops enclose this point, in callers too. */
  loops = 0;
  /** Above 0, nothing is reported or recorded. */
  muted = 0;
  /** Above 0, the program catches errors or has checked for their cause. */
  guarded = 0;
  /** Above 0, the code is half typed or is never reached: it is traced, but gets no diagnostics. */
  unfinished = 0;
  /** How often a frame has been handed to a function, whose answer may be about its columns. */
  framesPassed = 0;
  errors = 0;
  depth = 0;
  steps = 0;
  private deadline = STEPS_PER_STATEMENT;
  private readonly registries = new Map<string, MutableCell<Names>>();
  private resolved: { conf: Names; profile: ResolvedProfile } | undefined;

  constructor(
    readonly source: PythonSource,
    readonly host: AnalysisHost,
    readonly domain: Domain,
  ) {}

  get exhausted(): boolean {
    return this.steps > this.deadline;
  }

  renewBudget(steps = STEPS_PER_STATEMENT): void {
    this.deadline = Math.min(this.steps + steps, STEPS_PER_RUN);
  }

  get session(): Value {
    return this.domain.session;
  }

  sessionVariable(accepts: (name: string) => boolean): string | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.parent) {
      for (const [name, { content }] of scope.cells) {
        if (content === this.session && this.scope.find(name) === content && accepts(name)) return name;
      }
    }
    return this.scope.find("spark") === undefined && this.modules.packages.has(IMPLICIT_SESSION) ? "spark" : undefined;
  }

  get inLoop(): boolean {
    return this.loops > 0;
  }

  get isQuiet(): boolean {
    return this.muted > 0;
  }

  get profile(): ResolvedProfile {
    const conf = this.names("conf").content;
    if (this.resolved?.conf !== conf) {
      this.resolved = { conf, profile: profileWith(conf, this.host) };
    }
    return this.resolved.profile;
  }

  conf(key: string): Value | undefined {
    return this.names("conf").content.get(key);
  }

  names(registry: string): MutableCell<Names> {
    let cell = this.registries.get(registry);
    if (cell === undefined) {
      cell = new MutableCell(new Map(), joinNames, 0);
      this.registries.set(registry, cell);
    }
    return cell;
  }

  registry(name: string): Registry {
    const cell = this.names(name);
    return {
      get: (key) => cell.content.get(key),
      set: (key, value) => this.write(cell, new Map(cell.content).set(key, value)),
      delete: (key) => this.write(cell, new Map([...cell.content].filter(([other]) => other !== key))),
      clear: () => this.write(cell, new Map()),
    };
  }

  write<Content>(cell: MutableCell<Content>, content: Content): void {
    this.history.write(cell, content);
  }

  bind(name: string, value: Value | undefined): void {
    this.write(this.scope.cell(name), value);
  }

  call(callee: Value, args: readonly Value[], site: Site, keywords: ReadonlyMap<string, Value> = new Map()): Value {
    const named = new Map([...keywords].map(([name, value]) => [name, { value, site }]));
    const positional = args.map((value) => ({ value, site }));
    return invoke(callee, new Call(this, site, site, positional, named));
  }

  results(callee: Value, args: readonly Value[], site: Site): Argument[] {
    const fork = this.history.fork();
    const positional = args.map((value) => ({ value, site }));
    const call = new Call(this, site, site, positional, new Map());
    const results = callee instanceof Closure ? callee.results(call) : [{ value: invoke(callee, call), site }];
    fork.rewind();
    return results;
  }

  attribute(owner: Value, name: string, site: Site): Value {
    return attributeOf(this, owner, name, site);
  }

  item(holder: Value, key: Value, site: Site): Value {
    return itemOf(this, holder, key, site);
  }

  binary(operator: Arithmetic, left: Value, right: Value, site: Site): Value {
    return binary(this, operator, left, right, site);
  }

  namedTuple(fields: { name: string; value: Value }[]): Value {
    return this.domain.record(fields);
  }

  implicitGlobal(name: string): Value | undefined {
    return this.domain.global(name, this);
  }

  hasFrame(value: Value): boolean {
    return this.recorder.behind(value) !== undefined;
  }

  iterate(value: Value): Items<Value> {
    return iterate(this, value);
  }

  escape(value: Value): void {
    escapeValue(this, value);
  }

  traces(site: Site): boolean {
    return this.muted === 0 && site.source === this.source && !this.host.diagnosticsOnly;
  }

  asLoop<Result>(action: () => Result): Result {
    this.loops++;
    const result = action();
    this.loops--;
    return result;
  }

  spend(steps: number): void {
    this.steps += steps;
  }

  quietly<Result>(action: () => Result): Result {
    this.muted++;
    const result = action();
    this.muted--;
    return result;
  }

  raises(action: () => void): boolean {
    const { errors } = this;
    this.quietly(action);
    return this.errors > errors;
  }

  report(problem: Diagnostic): void {
    if (problem.severity === "error") this.errors++;
    if (this.muted > 0 || this.unfinished > 0 || (problem.severity === "error" && this.guarded > 0)) return;
    if (problem.site.source === this.source) {
      const fixes = problem.fixes?.filter(({ edits }) => edits.every(({ site }) => site.source === this.source));
      this.trace.diagnostics.push({ ...problem, fixes });
      return;
    }
    // Advice on another file's code is given in that file.
    const site = this.stack.findLast(({ source }) => source === this.source);
    if (site === undefined || problem.severity === "info" || this.modules.importing > 0) return;
    const message = `In ${basename(problem.site.source.path)}: ${problem.message}`;
    this.trace.diagnostics.push({ code: problem.code, severity: problem.severity, site, message });
  }

  mention(site: Site, column: TracedColumn): void {
    if (this.traces(site)) this.trace.mentions.push({ site, column });
  }

  /** Runs one top-level piece of the program. A bug in the analysis, or a stack overflow, loses only that piece. */
  protect(action: () => void): boolean {
    const { scope, activation, loop, loops, muted, guarded, unfinished, depth, trace } = this;
    const calls = this.stack.length;
    const { importing } = this.modules;
    try {
      action();
      return true;
    } catch (fault) {
      trace.faults.push(fault);
      Object.assign(this, { scope, activation, loop, loops, muted, guarded, unfinished, depth, trace });
      this.stack.length = calls;
      this.escaping.clear();
      this.modules.importing = importing;
      return false;
    }
  }
}
