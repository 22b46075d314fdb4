import type { Site } from "../core/site";
import { Model, type Value } from "../core/value";
import { joinAll, list, samples, sequence, UNKNOWN } from "../core/values";
import type { ExpressionNode } from "../syntax/tree";
import { deleteItem, setItem } from "./access";
import { evaluate, tailOf } from "./evaluate";
import { viewOf } from "./recorder";
import type { Run } from "./run";
import { present } from "./scope";

function unpack(run: Run, targets: readonly ExpressionNode[], value: Value, statement: Site): void {
  const { items, complete } = run.iterate(value);
  const star = targets.findIndex(({ type }) => type === "starred");
  const extra = items.length - targets.length;
  const exact = complete && (star < 0 ? extra === 0 : extra >= -1);
  for (const [index, target] of targets.entries()) {
    if (target.type === "starred") {
      const rest = exact ? list(items.slice(index, index + extra + 1)) : sequence("list", samples(items));
      assign(run, target.value, rest, statement);
    } else {
      const item = exact ? items[star >= 0 && index > star ? index + extra : index] : joinAll(items);
      assign(run, target, item ?? UNKNOWN, statement);
    }
  }
}

/** Changes what a subscript or attribute names, and notes the change where its owner is a frame. */
function change(run: Run, target: ExpressionNode, action: (owner: Value, key: Value) => void): void {
  if (target.type !== "attribute" && target.type !== "subscript") return;
  const owner = present(evaluate(run, target.owner));
  const before = viewOf(owner);
  if (before && target.type === "subscript")
    run.recorder.noteColumnScope(tailOf(target, target.owner), "text", [before]);
  action(owner, target.type === "subscript" ? evaluate(run, target.key) : UNKNOWN);
  run.recorder.changed(target.owner, owner, before);
}

export function assign(run: Run, target: ExpressionNode, given: Value, statement: Site & { type?: string }): void {
  const isGlobal = target.type === "name" && run.scope.kind === "module";
  const value = (isGlobal && run.domain.kernelValue(target.id, given, target, run)) || given;
  if (target.type === "name") {
    run.bind(target.id, value);
    if (statement.type === "assign" || statement.type === "named") run.recorder.bound(statement, target, value);
    else run.recorder.read(target, value);
  } else if (target.type === "display") {
    unpack(run, target.items, value, statement);
  } else if (target.type === "subscript") {
    change(run, target, (owner, key) => setItem(run, owner, key, value, target.key));
  } else if (target.type === "attribute") {
    change(run, target, (owner) => {
      if (owner instanceof Model) owner.setAttribute?.(target.name.id, value, target.name, run);
    });
    run.recorder.read(target.name, value);
  }
}

export function remove(run: Run, target: ExpressionNode): void {
  if (target.type === "name") run.bind(target.id, UNKNOWN);
  else if (target.type === "display") for (const item of target.items) remove(run, item);
  else if (target.type === "subscript") change(run, target, (owner, key) => deleteItem(run, owner, key, target.key));
  else assign(run, target, UNKNOWN, target);
}
