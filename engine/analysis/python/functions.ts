import type { MutableCell } from "../core/cell";
import { type Argument, Call, type Context } from "../core/context";
import { type Site, textAt } from "../core/site";
import { type Items, Model, UserFunction, type Value } from "../core/value";
import { dict, list, NONE, str, tuple, UNKNOWN } from "../core/values";
import type { Decorator, FunctionNode, ParameterNode } from "../syntax/tree";
import { callUnknown, invoke } from "./calls";
import { evaluate } from "./evaluate";
import { executeBlock } from "./execute";
import type { Fork } from "./history";
import type { Run } from "./run";
import { joinAlternatives, Scope } from "./scope";

const MAX_CALL_DEPTH = 24;
const MAX_RECURSION = 6;

/** One call that is being followed. */
export interface Activation {
  callee: Closure;
  caller: Activation | undefined;
  /** The first argument, for `super()`. */
  self: Value | undefined;
  exit: Fork;
  results: Argument[];
  /** For a generator, what it has yielded. */
  yielded: MutableCell<Items<Value>> | undefined;
}

export class Closure extends UserFunction {
  readonly name: string;
  readonly parameters: readonly ParameterNode[];
  readonly returnAnnotation: Site | undefined;
  readonly decorators: readonly Decorator[];

  constructor(
    private readonly run: Run,
    readonly site: FunctionNode,
    readonly scope: Scope,
    private readonly initials: readonly (Value | undefined)[],
  ) {
    super();
    this.name = site.name;
    this.parameters = site.parameters;
    this.returnAnnotation = site.returns;
    this.decorators = site.decorators;
  }

  override attribute(name: string): Value | undefined {
    return name === "__name__" ? str(this.name) : undefined;
  }

  override truth(): boolean {
    return true;
  }

  /** Unknown code may call it. */
  override escape(): void {
    this.forgetShared(this.run);
  }

  override call(call: Call): Value {
    const { run } = this;
    if (!this.canFollow(run)) {
      this.forgetShared(run);
      return callUnknown(call);
    }
    return this.follow(run, this.bindArguments(call), call.nameSite).value;
  }

  results(call: Call): Argument[] {
    const { run } = this;
    if (!this.canFollow(run)) return [{ value: UNKNOWN, site: call.site }];
    return this.follow(run, this.bindArguments(call), call.nameSite).results;
  }

  /** Runs the body with a value for each parameter. */
  follow(run: Run, values: readonly Value[], site: Site): { value: Value; results: Argument[] } {
    const { scope, activation: caller, loop } = run;
    const generated = this.site.generator ? list([]) : undefined;
    const exit = run.history.fork();
    const results: Argument[] = [];
    if (run.muted === 0 && run.unfinished === 0) run.followed.add(this.site);
    run.scope = new Scope("function", this.scope);
    for (const [index, parameter] of this.parameters.entries()) {
      const value = values[index] ?? UNKNOWN;
      run.scope.cell(parameter.name).content = value;
      run.recorder.read(parameter.site, value);
    }
    run.activation = { callee: this, caller, self: values[0], exit, results, yielded: generated?.cell };
    run.loop = undefined;
    run.stack.push(site);
    const alive = executeBlock(run, this.site.body);
    run.stack.pop();
    exit.meet(alive);
    run.scope = scope;
    run.activation = caller;
    run.loop = loop;
    if (alive && !generated) results.push({ value: NONE, site: this.site });
    const returned = results.length === 0 ? UNKNOWN : results.map(({ value }) => value).reduce(joinAlternatives);
    return { value: generated ?? returned, results };
  }

  /** Forgets the variables of outer scopes that a call could rebind. */
  forgetShared(run: Run): void {
    for (const [, names = ""] of textAt(this.site).matchAll(/\b(?:global|nonlocal) +([\w, ]+)/g)) {
      for (const name of names.split(/[, ]+/)) {
        let holder: Scope | undefined = this.scope;
        while (holder && holder.own(name) === undefined) holder = holder.parent;
        if (holder && holder.own(name) !== run.session) run.write(holder.cell(name), UNKNOWN);
      }
    }
  }

  private canFollow(run: Run): boolean {
    let recursion = 0;
    for (let each = run.activation; each; each = each.caller) recursion += Number(each.callee.site === this.site);
    return !run.exhausted && run.stack.length < MAX_CALL_DEPTH && recursion < MAX_RECURSION;
  }

  private bindArguments(call: Call): Value[] {
    return this.parameters.map(({ name, kind }, index) => {
      if (kind === "*") {
        const rest = call.positional.slice(index).map(({ value }) => value);
        return call.morePositional ? tuple([...rest, UNKNOWN], false) : tuple(rest);
      }
      if (kind !== "**") return call.get(kind === "plain" ? index : -1, name) ?? this.initials[index] ?? UNKNOWN;
      const others = [...call.keywords]
        .filter(([keyword]) => !this.parameters.some((parameter) => parameter.name === keyword))
        .map(([keyword, { value }]) => [str(keyword), value] as const);
      return call.moreKeywords ? dict([...others, [str(), UNKNOWN]], false) : dict(others);
    });
  }
}

/** A callable with its first arguments given: a bound method, or the result of `functools.partial`. */
export class BoundCallable extends Model {
  constructor(
    private readonly callee: Value,
    private readonly leading: readonly Value[],
    private readonly keywords: ReadonlyMap<string, Argument> = new Map(),
  ) {
    super();
  }

  override call(call: Call): Value {
    const positional = [
      ...this.leading.map((value) => ({ value, site: call.receiverSite ?? call.site })),
      ...call.positional,
    ];
    const keywords = this.keywords.size === 0 ? call.keywords : new Map([...this.keywords, ...call.keywords]);
    const { context, site, nameSite, receiverSite, morePositional, moreKeywords } = call;
    return invoke(
      this.callee,
      new Call(context, site, nameSite, positional, keywords, receiverSite, morePositional, moreKeywords),
    );
  }

  override escape(context: Context): void {
    for (const value of [this.callee, ...this.leading]) context.escape(value);
  }
}

export function defineFunction(run: Run, node: FunctionNode): Closure {
  const initials = node.parameters.map(({ initial }) => initial && evaluate(run, initial));
  const closure = new Closure(run, node, run.scope, initials);
  if (node.source === run.source && node.name !== "<lambda>") run.defined.set(node.start, closure);
  return closure;
}

export function decorate(run: Run, definition: Value, decorators: readonly Decorator[]): Value {
  return decorators.reduceRight<Value>(
    (value, decorator) => run.call(evaluate(run, decorator.value), [value], decorator),
    definition,
  );
}
