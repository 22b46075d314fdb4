import { type Site, textAt } from "../core/site";
import { textOf } from "../core/values";
import { blocksOf, statementAt } from "../syntax/enclosing";
import { parse } from "../syntax/parse";
import type { CallNode, ExpressionNode, Statement } from "../syntax/tree";
import { callNamedAt } from "./call-editor";

/** A finding is reported at its call, and some fixes come just after that call. This finds them in the text. */

const NULLABLE_DTYPE = /^(?:["'](?:U?Int\d+|boolean)["']|(?:\w+\.)?(?:U?Int\d+|Boolean)Dtype\(\))$/;

function stringIn(node: ExpressionNode | undefined): string | undefined {
  return node?.type === "constant" ? textOf(node.value) : undefined;
}

export function methodOf(node: ExpressionNode | undefined): string | undefined {
  return node?.type === "call" && node.callee.type === "attribute" ? node.callee.name.id : undefined;
}

function lambdaResult(node: ExpressionNode | undefined): ExpressionNode | undefined {
  const [only] = node?.type === "function" ? node.body : [];
  return only?.type === "return" ? only.value : undefined;
}

/** The method calls that follow a call in its chain. */
export function chainAfter(name: Site): CallNode[] {
  const found = callNamedAt(name);
  const calls: CallNode[] = [];
  for (let at = (found?.around.length ?? 0) - 2; found && at >= 0; at -= 2) {
    const call = found.around[at];
    if (call?.type !== "call" || call.callee.type !== "attribute" || call.callee !== found.around[at + 1]) break;
    calls.push(call);
  }
  return calls;
}

/** The column in `frame["a"].astype("Int32")`. */
function castColumn(node: ExpressionNode | undefined): string | undefined {
  if (node?.type !== "call" || node.callee.type !== "attribute" || methodOf(node) !== "astype") return undefined;
  const [{ owner }, dtype] = [node.callee, node.args[0]?.value];
  return owner.type === "subscript" && dtype && NULLABLE_DTYPE.test(textAt(dtype)) ? stringIn(owner.key) : undefined;
}

function castBy(call: ExpressionNode | undefined): string[] {
  if (call?.type === "conditional") return castBy(call.whenTrue);
  if (call?.type !== "call") return [];
  const first = call.args[0]?.value;
  if (methodOf(call) === "pipe") return castBy(lambdaResult(first));
  if (methodOf(call) === "assign")
    return call.args.flatMap(({ keyword, value }) =>
      keyword && castColumn(lambdaResult(value)) === keyword ? keyword : [],
    );
  if (methodOf(call) !== "astype" || first?.type !== "dict") return [];
  return first.entries.flatMap(({ key, value }) => (NULLABLE_DTYPE.test(textAt(value)) ? (stringIn(key) ?? []) : []));
}

function statementsAfter(statement: Statement, block: readonly Statement[]): Statement[] {
  if (block.includes(statement)) return block.slice(block.indexOf(statement) + 1);
  const outer = block.find(({ start, end }) => start <= statement.start && statement.end <= end);
  return outer ? blocksOf(outer).flatMap((inner) => statementsAfter(statement, inner)) : [];
}

/** The same in the lines that directly follow `pdf = ….toPandas()` and each set a column of `pdf`. */
function castBelow(name: Site, end: number): string[] {
  const { body } = parse(name.source);
  const statement = statementAt(body, name.start);
  const frame = statement?.type === "assign" && statement.value?.end === end ? statement.targets[0] : undefined;
  const columns: string[] = [];
  for (const next of statement && frame ? statementsAfter(statement, body) : []) {
    const target = next.type === "assign" ? next.targets[0] : undefined;
    if (next.type !== "assign" || target?.type !== "subscript" || textAt(target.owner) !== textAt(frame ?? name)) break;
    const column = castColumn(next.value);
    if (column !== undefined && next.value && textAt(next.value).startsWith(textAt(target))) columns.push(column);
  }
  return columns;
}

/** The columns that get a nullable dtype straight after the conversion of this name. */
export function castToNullable(name: Site): Set<string> {
  const chain = chainAfter(name);
  const last = chain.at(-1) ?? callNamedAt(name)?.node;
  return new Set([...chain.flatMap(castBy), ...(last ? castBelow(name, last.end) : [])]);
}

/** The columns that the chain after the read of this name drops, or replaces by a cast. */
export function castOrDropped(name: Site): Set<string> {
  return new Set(
    chainAfter(name).flatMap((call) => {
      const [first, second] = call.args.map(({ value }) => value);
      if (methodOf(call) === "drop") return call.args.flatMap(({ value }) => stringIn(value) ?? []);
      const casts = methodOf(call) === "withColumn" && /^(?:try_)?cast$/.test(methodOf(second) ?? "");
      return casts ? (stringIn(first) ?? []) : [];
    }),
  );
}

/** The columns that the chain after the read of this name takes from a second read. */
export function readAgain(name: Site): Set<string> {
  const assigned = chainAfter(name)
    .filter((call) => methodOf(call) === "assign")
    .flatMap(({ args }) =>
      args.flatMap(({ value }) => (value.type === "dict" ? value.entries.map((each) => each.value) : value)),
    );
  return new Set(
    assigned.flatMap((value) =>
      value.type === "subscript" && methodOf(value.owner) === textAt(name) ? (stringIn(value.key) ?? []) : [],
    ),
  );
}
