import { type Argument, Call } from "../core/context";
import { FrameModel } from "../core/shape";
import { Model, type Value } from "../core/value";
import { textOf, UNKNOWN } from "../core/values";
import type { CallNode } from "../syntax/tree";
import { attributeOf, HARMLESS } from "./access";
import { evaluate, tailOf } from "./evaluate";
import { Closure } from "./functions";
import { viewOf } from "./recorder";
import type { Run } from "./run";
import { present } from "./scope";

const STEPS_PER_FRAME = 12;
const MAX_COLUMNS = 20_000;
const NO_KEYWORDS: ReadonlyMap<string, Argument> = new Map();

export function argumentsOf(call: Call): readonly Argument[] {
  return call.keywords.size === 0 ? call.positional : [...call.positional, ...call.keywords.values()];
}

/** A call that cannot be followed may change any of its arguments. */
export function callUnknown(call: Call): Value {
  for (const { value } of argumentsOf(call)) call.context.escape(value);
  return UNKNOWN;
}

export function invoke(callee: Value, call: Call): Value {
  if (callee === HARMLESS) return HARMLESS;
  const result = callee instanceof Model && callee.call ? (callee.call(call) ?? UNKNOWN) : callUnknown(call);
  const width = viewOf(result)?.shape.columns.length;
  // Making a frame is the slowest step to analyse, and slower for a wide one.
  call.context.spend(width === undefined ? 1 : STEPS_PER_FRAME + (width >> 4));
  return width !== undefined && width > MAX_COLUMNS ? UNKNOWN : result;
}

function readArguments(run: Run, node: CallNode, callee: Value): Call {
  // A library's model never sees `HARMLESS` or an `OptionalFrame`, which only the interpreter needs.
  const plain = (value: Value): Value =>
    callee instanceof Closure ? value : value === HARMLESS ? UNKNOWN : present(value);
  const positional: Argument[] = [];
  let keywords: Map<string, Argument> | undefined;
  let morePositional = false;
  let moreKeywords = false;
  for (const { keyword, star, value: site } of node.args) {
    const value = plain(evaluate(run, site));
    if (keyword !== undefined) {
      keywords ??= new Map();
      keywords.set(keyword, { value, site });
    } else if (star === "**") {
      const entries = value.kind === "dict" && value.cell.content.complete ? value.cell.content.items : undefined;
      moreKeywords ||= entries === undefined;
      keywords ??= new Map();
      for (const [key, item] of entries ?? []) {
        const name = textOf(key);
        if (name === undefined) moreKeywords = true;
        else keywords.set(name, { value: plain(item), site });
      }
    } else if (star === "*") {
      const { items, complete } = run.iterate(value);
      morePositional ||= !complete;
      if (!morePositional) for (const item of items) positional.push({ value: plain(item), site });
    } else if (!morePositional) {
      positional.push({ value, site });
    }
  }
  const method = node.callee.type === "attribute" ? node.callee : undefined;
  const name = method?.name ?? node.callee;
  return new Call(run, node, name, positional, keywords ?? NO_KEYWORDS, method?.owner, morePositional, moreKeywords);
}

export function evaluateCall(run: Run, node: CallNode): Value {
  const { recorder } = run;
  const method = node.callee.type === "attribute" ? node.callee : undefined;
  const receiver = method && present(evaluate(run, method.owner));
  const callee =
    method && receiver ? attributeOf(run, receiver, method.name.id, method.name) : evaluate(run, node.callee);
  const call = readArguments(run, node, callee);
  const behind = recorder.behind(receiver);
  const views = behind ? [behind] : [];
  for (const { value } of argumentsOf(call)) {
    const view = viewOf(value);
    if (view === undefined) continue;
    views.push(view);
    run.framesPassed++;
  }
  if (views.length > 0) recorder.noteColumnScope(tailOf(node, node.callee), "text", views);
  const { first } = recorder;
  const result = invoke(callee, call);
  recorder.first = first;
  recorder.made(call.nameSite, result, views[0]);
  if (receiver instanceof FrameModel) recorder.changed(call.nameSite, receiver, behind);
  run.domain.observe(method?.name.id ?? (node.callee.type === "name" ? node.callee.id : ""), call, receiver, result);
  return result;
}
