import type { Site } from "../core/site";
import type { ExpressionNode, Program, Statement } from "./tree";

export type AnyNode = Statement | ExpressionNode;

/** These lead out of the tree. */
const NOT_CHILDREN = new Set(["source", "site"]);

function isNode(value: object): value is AnyNode {
  return "type" in value && "source" in value;
}

/** The nodes directly within a node, through the lists and records that hold them. */
export function childrenOf(holder: object): AnyNode[] {
  if (isNode(holder) && holder.type === "constant") return [];
  return Object.entries(holder).flatMap(([key, value]: [string, unknown]) => {
    if (typeof value !== "object" || value === null || NOT_CHILDREN.has(key)) return [];
    return isNode(value) ? [value] : childrenOf(value);
  });
}

/** A definition's decorators stand before it, and belong to it. */
export function extentOf(node: AnyNode): Site {
  const first = "decorators" in node ? node.decorators[0] : undefined;
  return { source: node.source, start: Math.min(first?.start ?? node.start, node.start), end: node.end };
}

/** The nodes that hold an offset, or end at it, from a statement of the module inwards. */
export function enclosing({ body }: Program, offset: number): AnyNode[] {
  const path: AnyNode[] = [];
  const holds = (node: AnyNode): boolean => extentOf(node).start <= offset && offset <= node.end;
  for (let node = (body as AnyNode[]).find(holds); node; node = childrenOf(node).findLast(holds)) path.push(node);
  return path;
}

const BLOCKS = ["body", "otherwise", "final"] as const;

export function blocksOf(statement: Statement): readonly Statement[][] {
  const own = BLOCKS.flatMap((key) => (key in statement ? [(statement as Record<typeof key, Statement[]>)[key]] : []));
  const clauses = statement.type === "try" ? statement.handlers : statement.type === "match" ? statement.cases : [];
  return [...own, ...clauses.map(({ body }) => body)];
}

/** The innermost statement around an offset. */
export function statementAt(body: readonly Statement[], offset: number): Statement | undefined {
  const found = body.find(({ start, end }) => start <= offset && offset <= end);
  return found && (statementAt(blocksOf(found).flat(), offset) ?? found);
}
