/** Puts the code that Collect Safely chose into a script or a notebook, in place of the `toPandas()` that is there. */

import type { SourceEdit } from "../core/problem";
import { contains, type PythonSource, type Site, textAt } from "../core/site";
import { lineOf } from "../lines";
import { type AnyNode, childrenOf, enclosing } from "../syntax/enclosing";
import { parse } from "../syntax/parse";
import type { CallNode, ExpressionNode } from "../syntax/tree";
import { scopesAt } from "./bindings";
import { Imports } from "./imports";

/** A `toPandas()` call of the user's. */
export interface Collecting {
  call: Site;
  /** What it is called on, as one expression. */
  frame: string;
  /** The variable that takes its value, where the statement does nothing else. */
  result: string | null;
  /** Whether the frame is made of a function's own variables. */
  isLocal: boolean;
  /** Whether code that stands before the statement can take its place. */
  isReplaceable: boolean;
}

export interface Placement {
  /** Code in which `placeholder` stands for the frame, so that no name of the user's is taken for a library's. */
  template: string;
  placeholder: string;
  frame: string;
  result: string;
  /** Whether it is a loop, in which `result` holds one batch at a time. */
  loops: boolean;
}

/** A call inside one of these runs many times, or perhaps never. */
const DECIDING = new Set<AnyNode["type"]>(["function", "comprehension", "conditional", "logical", "while"]);

function nodesIn(node: AnyNode): AnyNode[] {
  return [node, ...childrenOf(node).flatMap(nodesIn)];
}

function receiverOf(node: AnyNode): ExpressionNode | undefined {
  const callee = node.type === "call" && node.args.length === 0 ? node.callee : undefined;
  return callee?.type === "attribute" && callee.name.id === "toPandas" ? callee.owner : undefined;
}

/** Measuring a frame evaluates its expression several times, which is safe only for a chain of methods. */
function isChain(node: ExpressionNode): boolean {
  if (node.type === "call") return node.callee.type === "attribute" && isChain(node.callee);
  return node.type === "attribute" || node.type === "subscript" ? isChain(node.owner) : node.type === "name";
}

function indentOf(statement: Site): string {
  return /^\s*/.exec(textAt(lineOf(statement)))?.[0] ?? "";
}

/** The statement's `toPandas()` that the cursor is in, or else its first. Those of its blocks are not its own. */
export function collectingIn(statement: AnyNode, cursor: number): Collecting | undefined {
  const { source } = statement;
  const block = "body" in statement ? statement.body : "cases" in statement ? statement.cases[0]?.body : undefined;
  const end = block?.[0]?.start ?? statement.end;
  const calls = nodesIn(statement).filter((node): node is CallNode => node.end <= end && !!receiverOf(node));
  const call = calls.findLast(({ start, end }) => start <= cursor && cursor <= end) ?? calls[0];
  const receiver = call && receiverOf(call);
  if (!call || !receiver) return undefined;

  const path = enclosing(parse(source), call.end).filter((node) => contains(statement, node) && contains(node, call));
  const startsLine = statement.start === lineOf(statement).start + indentOf(statement).length;
  const runsOnce = !path.some(({ type }) => DECIDING.has(type)) && !/^elif\b/.test(textAt(statement));
  const isPlain = statement.type === "assign" && statement.value === call && statement.annotation === undefined;
  const target = isPlain && statement.targets.length === 1 ? statement.targets[0] : undefined;
  const locals = new Set(
    scopesAt(source, call.start)
      .slice(1)
      .flatMap((scope) => scope.map(({ name }) => name)),
  );
  const text = textAt(receiver);
  return {
    call,
    frame: /[\r\n]/.test(text) ? `(${text})` : text,
    result: target?.type === "name" ? target.id : null,
    isLocal: nodesIn(receiver).some((node) => node.type === "name" && locals.has(node.id)),
    isReplaceable: startsLine && runsOnce && isChain(receiver),
  };
}

function written({ template, placeholder, frame }: Placement, imports: Imports, indent: string): string {
  const lines = imports.adapt(template).split("\n");
  return lines.map((line) => line && indent + line.replaceAll(placeholder, () => frame)).join("\n");
}

function insertAt(source: PythonSource, offset: number, text: string): SourceEdit {
  return { site: { source, start: offset, end: offset }, text };
}

/** Replaces the call. After a loop the variable is deleted, so that no later line takes the last batch for the whole. */
export function replaceCall(statement: Site, collecting: Collecting, placement: Placement): SourceEdit[] {
  const { result, loops } = placement;
  const ending = `\ndel ${result}  # This had only one batch at a time. Move the lines that use it into the loop.`;
  const template = placement.template + (loops ? ending : "");
  const imports = new Imports(statement.source, statement.start);
  const indent = indentOf(statement);
  const code = written({ ...placement, template, frame: collecting.frame }, imports, indent).slice(indent.length);
  const own =
    collecting.result === null
      ? [insertAt(statement.source, statement.start, `${code}\n${indent}`), { site: collecting.call, text: result }]
      : [{ site: statement, text: code }];
  return [...imports.edits(), ...own];
}

/** The code goes where the frame was read: after the statement that makes it, or before the one that uses it. */
export function insertBeside(statement: Site, isAfter: boolean, placement: Placement): SourceEdit[] {
  const { source, start, end } = statement;
  const imports = new Imports(source, isAfter ? end : start);
  const code = written(placement, imports, indentOf(statement));
  const own = isAfter
    ? insertAt(source, lineOf({ source, start: end, end }).end, `\n${code}`)
    : insertAt(source, lineOf(statement).start, `${code}\n`);
  return [...imports.edits(), own];
}

/** The text of a new cell that follows the code up to an offset, and the edits of the cells above it. */
export function newCell(
  source: PythonSource,
  after: number,
  placement: Placement,
): { text: string; edits: SourceEdit[] } {
  // Just past the cell, so that a function at its end is out of scope.
  const imports = new Imports(source, after + 1);
  const text = written(placement, imports, "");
  const edits = imports.edits();
  const above = edits.filter(({ site }) => site.start <= after);
  const own = edits.filter((edit) => !above.includes(edit)).map((edit) => `${edit.text.trim()}\n`);
  return { text: own.join("") + text, edits: above };
}
