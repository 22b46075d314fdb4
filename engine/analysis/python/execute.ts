import { textAt } from "../core/site";
import type { Value } from "../core/value";
import { NONE, UNKNOWN } from "../core/values";
import type { ExpressionNode, Statement } from "../syntax/tree";
import { assign, remove } from "./assign";
import { defineClass, enter } from "./classes";
import { executeFor, executeIf, executeMatch, executeTry, executeWhile } from "./control";
import { evaluate } from "./evaluate";
import { decorate, defineFunction } from "./functions";
import { binary } from "./operators";
import type { Run } from "./run";

export type StatementOf<Type extends Statement["type"]> = Statement & { type: Type };

const EXITS = /^(?:sys\.exit|exit|quit|os\._exit|dbutils\.notebook\.exit)\(/;
const EXPECTS_ERROR = /raises|suppress|throws/i;

/** Whether the statement is a call that ends the program. */
export function isExit(node: Statement): boolean {
  return (
    node.type === "expression" &&
    node.value.type === "call" &&
    EXITS.test(node.source.text.slice(node.start, node.start + 24))
  );
}

/** Runs statements, and says whether control can reach their end. */
export function executeBlock(run: Run, body: readonly Statement[]): boolean {
  const { guarded } = run;
  const alive = body.every((statement) => execute(run, statement));
  run.guarded = guarded;
  return alive;
}

/** Runs a module. A statement that fails does not stop the next, which may be in another cell or half typed. */
export function executeModule(run: Run, body: readonly Statement[]): void {
  const { guarded } = run;
  for (const statement of body) {
    if (run.stack.length === 0) run.renewBudget();
    if (!run.protect(() => execute(run, statement))) forgetNames(run, statement);
  }
  run.guarded = guarded;
}

/** Makes unknown every variable that a statement mentions. */
function forgetNames(run: Run, statement: Statement): void {
  for (const name of new Set(textAt(statement).match(/[\p{ID_Start}_]\p{ID_Continue}*(?=[\s,]*[=,[])/gu))) {
    if (run.scope.own(name) !== undefined) run.bind(name, UNKNOWN);
  }
}

function execute(run: Run, node: Statement): boolean {
  run.steps++;
  run.recorder.first = undefined;
  switch (node.type) {
    case "expression":
      evaluate(run, node.value);
      return !isExit(node);
    case "assign":
      executeAssignment(run, node);
      return true;
    case "update":
      executeUpdate(run, node);
      return true;
    case "function":
      run.bind(node.name, decorate(run, defineFunction(run, node), node.decorators));
      return true;
    case "class":
      run.bind(node.name, decorate(run, defineClass(run, node), node.decorators));
      return true;
    case "return": {
      const value = node.value ? evaluate(run, node.value) : NONE;
      if (!run.activation?.yielded) run.activation?.results.push({ value, site: node.value ?? node });
      run.activation?.exit.arrive();
      return false;
    }
    case "raise":
    case "assert":
      for (const value of node.values.slice(0, 1)) evaluate(run, value);
      return node.type === "assert";
    case "del":
      for (const target of node.values) remove(run, target);
      return true;
    case "break":
    case "continue":
      run.loop?.[node.type === "break" ? "exit" : "next"].arrive();
      return false;
    case "global":
    case "nonlocal":
      for (const name of node.names) run.scope.borrow(name, node.type);
      return true;
    case "import":
    case "from":
    case "magic":
      run.modules.execute(node);
      return true;
    case "if":
      return executeIf(run, node);
    case "while":
      return executeWhile(run, node);
    case "for":
      return executeFor(run, node);
    case "try":
      return executeTry(run, node);
    case "match":
      return executeMatch(run, node);
    case "with":
      return executeWith(run, node);
    case "broken":
      return executeBroken(run, node.attempt);
    case "pass":
      return true;
  }
}

function executeAssignment(run: Run, node: StatementOf<"assign">): void {
  if (node.value === undefined) return;
  let value = evaluate(run, node.value);
  if (value.kind === "unknown" && node.annotation)
    value = run.domain.parameter("", annotationOf(run, node.annotation), run);
  for (const target of node.targets) assign(run, target, value, node);
}

/** The class that an annotation names, seen through quotes, `Optional` and `| None`. */
export function annotationOf(run: Run, node: ExpressionNode): Value {
  if (node.type === "binary") return node.right.type === "constant" ? annotationOf(run, node.left) : UNKNOWN;
  if (node.type === "subscript") return textAt(node.owner).endsWith("Optional") ? annotationOf(run, node.key) : UNKNOWN;
  if (node.type === "name" || node.type === "attribute") return evaluate(run, node);
  if (node.type !== "constant" || node.value.kind !== "str") return UNKNOWN;
  const [first = "", ...rest] = node.value.value?.split(".") ?? [];
  return rest.reduce((owner, name) => run.attribute(owner, name, node), run.scope.find(first) ?? UNKNOWN);
}

function executeUpdate(run: Run, node: StatementOf<"update">): void {
  const [old, operand] = [evaluate(run, node.target), evaluate(run, node.value)];
  if (old.kind === "list" && node.operator === "+") {
    run.call(run.attribute(old, "extend", node), [operand], node);
    return;
  }
  const value = binary(run, node.operator, old, operand, node);
  // Others may hold the same object, and see it change.
  if (old.kind !== "tuple") run.escape(old);
  run.muted += Number(node.target.type !== "name");
  assign(run, node.target, value, node);
  run.muted -= Number(node.target.type !== "name");
}

function executeWith(run: Run, node: StatementOf<"with">): boolean {
  for (const { value, target } of node.items) {
    const entered = enter(run, evaluate(run, value), value);
    if (target) assign(run, target, entered, node);
  }
  if (!node.items.some(({ value }) => EXPECTS_ERROR.test(textAt(value)))) return executeBlock(run, node.body);
  const fork = run.history.fork();
  fork.arrive();
  run.guarded++;
  const alive = executeBlock(run, node.body);
  run.guarded--;
  return fork.meet(alive);
}

/** Half-typed code is run so that hover and completion work in it, but nothing is concluded from it. */
function executeBroken(run: Run, attempt: Statement): boolean {
  run.unfinished++;
  const value = "value" in attempt ? attempt.value : undefined;
  if (value) evaluate(run, value);
  const targets = attempt.type === "assign" ? attempt.targets : attempt.type === "update" ? [attempt.target] : [];
  for (const target of targets) assign(run, target, UNKNOWN, target);
  if (attempt.type === "return") run.activation?.results.push({ value: UNKNOWN, site: attempt });
  run.unfinished--;
  return true;
}
