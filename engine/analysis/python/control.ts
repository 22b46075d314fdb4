import { textAt } from "../core/site";
import { joinAll, UNKNOWN } from "../core/values";
import type { Handler, Statement } from "../syntax/tree";
import { assign } from "./assign";
import { decide, evaluate } from "./evaluate";
import { executeBlock, isExit, type StatementOf } from "./execute";
import type { Fork } from "./history";
import { among } from "./operators";
import type { Run } from "./run";

/** Branches and loops. Each function says whether control can go on past its statement. */

const MAX_WHILE_ROUNDS = 200;
/** A summarised loop runs its body twice, so only this many levels may. */
const MAX_REPEATED_LEVELS = 4;
/** Errors that no frame raises. */
const UNRELATED_ERRORS =
  /^(?:[\s(),]|(?:Import|ModuleNotFound|FileNotFound|OS|IO|ZeroDivision|Name|Timeout|Connection)Error|KeyboardInterrupt|StopIteration)+$/;

const LEAVES = /\b(?:return|continue|break)\b/;
const FAILING_STATUS = /\(-?[1-9]\d*\)$/;

/** Runs each alternative from the same state, and joins them. */
function branch(run: Run, alternatives: readonly (() => boolean)[]): boolean[] {
  const fork = run.history.fork();
  const alive = alternatives.map((alternative) => {
    const survives = alternative();
    if (survives) fork.arrive();
    fork.rewind();
    return survives;
  });
  fork.meet(false);
  return alive;
}

export function executeIf(run: Run, node: StatementOf<"if" | "while">): boolean {
  const { truth, guards } = decide(run, node.test);
  if (truth !== undefined) {
    run.skipped.pass(truth ? node.otherwise : node.body);
    return executeBlock(run, run.skipped.take(truth ? node.body : node.otherwise));
  }
  run.guarded += Number(guards);
  const alive = branch(
    run,
    [node.body, node.otherwise].map((body) => () => executeBlock(run, run.skipped.take(body))),
  );
  // After an early exit, the check guards the rest of the block.
  if (!alive.includes(false)) run.guarded -= Number(guards);
  return alive.includes(true);
}

export function executeMatch(run: Run, node: StatementOf<"match">): boolean {
  const subject = evaluate(run, node.subject);
  const alternatives: (() => boolean)[] = [];
  const exhaustive = node.cases.some(({ values, captures, guard, body }) => {
    const candidates = values?.map((value) => evaluate(run, value));
    const matches = candidates && (candidates.length === 0 || among(subject, candidates));
    if (matches === false) return false;
    alternatives.push(() => {
      for (const name of captures) run.bind(name, values ? subject : UNKNOWN);
      return executeBlock(run, body);
    });
    return matches === true && guard === undefined;
  });
  return branch(run, exhaustive ? alternatives : [...alternatives, () => true]).includes(true);
}

function isImport({ type }: Statement): boolean {
  return type === "import" || type === "from";
}

/** Whether a handler only logs or cleans up, and the program fails all the same. */
function failsAnyway(body: readonly Statement[]): boolean {
  const last = body.at(-1);
  if (last === undefined || body.some((statement) => LEAVES.test(textAt(statement)))) return false;
  return last.type === "raise" || (isExit(last) && FAILING_STATUS.test(textAt(last)));
}

function catchesFrameErrors({ caught, body }: Handler): boolean {
  return (caught === undefined || !UNRELATED_ERRORS.test(textAt(caught))) && !failsAnyway(body);
}

export function executeTry(run: Run, node: StatementOf<"try">): boolean {
  const catches = Number(node.handlers.some(catchesFrameErrors));
  const done = run.history.fork();
  const interrupted = run.history.fork();
  interrupted.arrive();
  run.guarded += catches;
  let alive = node.body.every((statement, index) => {
    if (index > 0 && !run.exhausted) interrupted.arrive();
    return executeBlock(run, [statement]);
  });
  run.guarded -= catches;
  interrupted.arrive();
  alive &&= executeBlock(run, node.otherwise);
  // Imports are assumed to succeed, so the fallback for a missing package is skipped.
  if (node.handlers.length > 0 && !(alive && node.body.some(isImport) && node.body.every(isImportOrFlag))) {
    if (alive) done.arrive();
    interrupted.meet(false);
    const handlers = node.handlers.map(({ name, body }) => () => {
      if (name !== undefined) run.bind(name, UNKNOWN);
      return executeBlock(run, body);
    });
    alive = done.meet(branch(run, handlers).includes(true));
  }
  return executeBlock(run, node.final) && alive;
}

function isImportOrFlag(statement: Statement): boolean {
  return isImport(statement) || (statement.type === "assign" && statement.value?.type === "constant");
}

function round(run: Run, exit: Fork, body: readonly Statement[]): boolean {
  const { loop } = run;
  const next = run.history.fork();
  run.loop = { exit, next };
  run.loops++;
  const alive = executeBlock(run, body);
  run.loops--;
  run.loop = loop;
  return next.meet(alive);
}

/**
 * Stands for any number of rounds. The first pass learns what a round changes; only the second, which starts from
 * a state that holds for every round, is reported.
 */
function summarise(run: Run, pass: () => boolean): void {
  for (const muted of run.loops < MAX_REPEATED_LEVELS ? [1, 0] : [0]) {
    const fork = run.history.fork();
    fork.arrive();
    run.muted += muted;
    const alive = pass();
    run.muted -= muted;
    fork.meet(alive);
  }
}

export function executeFor(run: Run, node: StatementOf<"for">): boolean {
  const iterable = evaluate(run, node.iterable);
  let { items, complete } = run.iterate(iterable);
  const exit = run.history.fork();
  let alive = true;
  let done = 0;
  for (; complete && alive && done < items.length && !run.exhausted; done++) {
    assign(run, node.target, items[done] ?? UNKNOWN, node);
    alive = round(run, exit, node.body);
    // A loop over a list goes by position, and so sees what its body does to the list.
    if (iterable.kind === "list" && iterable.cell.content.items !== items)
      ({ items, complete } = run.iterate(iterable));
  }
  if (alive && (!complete || done < items.length)) {
    const item = joinAll(complete ? items.slice(done) : items);
    summarise(run, () => {
      assign(run, node.target, item, node);
      return round(run, exit, node.body);
    });
  }
  return exit.meet(alive && executeBlock(run, node.otherwise));
}

export function executeWhile(run: Run, node: StatementOf<"if" | "while">): boolean {
  const exit = run.history.fork();
  const exits = (): number => exit.arrivals + (run.activation?.exit.arrivals ?? 0);
  const exitsBefore = exits();
  let { truth } = decide(run, node.test);
  let alive = true;
  for (let done = 0; truth && alive && done < MAX_WHILE_ROUNDS && exits() === exitsBefore && !run.exhausted; done++) {
    alive = round(run, exit, node.body);
    if (alive) ({ truth } = decide(run, node.test));
  }
  if (alive && truth !== false) {
    summarise(run, () => {
      evaluate(run, node.test);
      return round(run, exit, node.body);
    });
    alive = node.test.type !== "constant";
  }
  return exit.meet(alive && executeBlock(run, node.otherwise));
}
