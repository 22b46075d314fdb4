import { textAt } from "../core/site";
import type { Value } from "../core/value";
import { UNKNOWN } from "../core/values";
import type { ClassNode } from "../syntax/tree";
import { Instance, ownerOf, type UserClass } from "./classes";
import { annotationOf } from "./execute";
import { Closure } from "./functions";
import { viewOf } from "./recorder";
import type { Run } from "./run";

/** Follows the functions that the program defines and never calls, with only what holds for any caller. */

const CHANGED_ATTRIBUTE =
  /(?<=\.)\w+(?=\s*(?:[-+|,:]?=(?!=)|\[.*\]\s*=(?!=)|\.(?:append|extend|add|update|insert|remove|pop|setdefault)\(|\..*inplace|,.*=))/g;
const FILLED_NAME = /\b\w+(?=\.(?:append|extend|add|update|setdefault)\(|\[[^\]\n]*\] *=[^=])/g;
/** With unknown arguments every branch of every helper is taken, and little is learned, so the budget is small. */
const LEAST_STEPS = 1000;

function assumedArguments(run: Run, callee: Closure, self?: Value): Value[] {
  const { scope } = run;
  run.scope = callee.scope;
  const values = callee.parameters.map(({ name, kind, annotation }, index) => {
    if (index === 0 && self) return self;
    if (kind === "*" || kind === "**") return UNKNOWN;
    return run.domain.parameter(name, annotation && annotationOf(run, annotation), run);
  });
  run.scope = scope;
  return values;
}

const changedByClass = new WeakMap<ClassNode, string[]>();

/** The attributes that the methods other than `__init__` seem to assign to or change. */
function changedAttributes(node: ClassNode): string[] {
  let names = changedByClass.get(node);
  if (names === undefined) {
    const methods = node.body.filter((each) => each.type === "function" && each.name !== "__init__");
    names = [...new Set(methods.map(textAt).join("\n").match(CHANGED_ATTRIBUTE))];
    changedByClass.set(node, names);
  }
  return names;
}

/** An object as `__init__` leaves it, less whatever its other methods may change. */
function assumedInstance(run: Run, type: UserClass): Instance {
  const instance = new Instance(type);
  const start = type.lookUp("__init__");
  run.muted++;
  if (start instanceof Closure) start.follow(run, assumedArguments(run, start, instance), start.site);
  run.muted--;
  for (const name of type.takesFields ? type.fieldNames() : []) instance.setAttribute(name, UNKNOWN, type.node, run);
  for (const name of type.lineage.flatMap(({ node }) => changedAttributes(node))) {
    const current = instance.attributes.own(name) ?? type.lookUp(name);
    if (current && current !== run.session && !(current instanceof Closure))
      instance.setAttribute(name, UNKNOWN, type.node, run);
  }
  return instance;
}

function assumedSelf(run: Run, method: Closure): Value | undefined {
  const type = ownerOf(method);
  const decorators = method.decorators.map(textAt);
  if (type === undefined || decorators.includes("@staticmethod")) return undefined;
  if (decorators.includes("@classmethod")) return type;
  return method.name === "__init__" ? new Instance(type) : assumedInstance(run, type);
}

/** Any function may have run before, so what one can change is unknown. */
function forgetSharedState(run: Run): void {
  for (const callee of run.defined.values()) callee.forgetShared(run);
  const filled = new Set(run.source.text.match(FILLED_NAME));
  for (const [name, { content }] of run.scope.cells) {
    if (content && (viewOf(content)?.kind === "pandas" || filled.has(name))) run.escape(content);
  }
}

export function followUncalled(run: Run): void {
  const { text } = run.source;
  const pending = (): Closure[] => [...run.defined.values()].filter(({ site }) => !run.followed.has(site));
  // Functions that nothing refers to go first, so that their helpers are seen with real arguments.
  const named = ({ name }: Closure): number => Number(text.indexOf(name) !== text.lastIndexOf(name));
  if (pending().length > 0) forgetSharedState(run);
  for (let batch = pending(); batch.length > 0; batch = pending()) {
    const ranked = batch.reverse().map((callee) => ({ callee, rank: named(callee) }));
    for (const { callee, rank } of ranked.sort((a, b) => a.rank - b.rank)) {
      if (run.followed.has(callee.site)) continue;
      run.followed.add(callee.site);
      // An entry point gets a budget for the whole file, and any other function one for its own length.
      run.renewBudget(
        LEAST_STEPS + (rank === 0 && !ownerOf(callee) ? text.length : callee.site.end - callee.site.start),
      );
      const fork = run.history.fork();
      run.protect(() => callee.follow(run, assumedArguments(run, callee, assumedSelf(run, callee)), callee.site));
      fork.rewind();
    }
  }
}
