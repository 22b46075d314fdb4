import type { Site } from "../core/site";
import type { Arithmetic, OrderOperator, Parameter, UnaryOperator, Value } from "../core/value";

/** The syntax tree. Every node is also the site of its own text. */

type Node<Type extends string, Fields = unknown> = Site & { readonly type: Type } & Readonly<Fields>;

export type Name = Node<"name", { id: string }>;
export type AttributeNode = Node<"attribute", { owner: ExpressionNode; name: Name }>;
export type CallNode = Node<"call", { callee: ExpressionNode; args: ArgumentNode[] }>;
export type ComparisonOperator = OrderOperator | "in" | "not in" | "is" | "is not";

export interface ArgumentNode {
  keyword?: string;
  star?: "*" | "**";
  value: ExpressionNode;
}

export interface Interpolation {
  value: ExpressionNode;
  conversion: string | undefined;
  format: (string | Interpolation)[];
}

export interface ComprehensionClause {
  target: ExpressionNode;
  iterable: ExpressionNode;
  conditions: ExpressionNode[];
}

export type Comprehension = Node<
  "comprehension",
  { kind: "list" | "set" | "dict"; element: ExpressionNode; clauses: ComprehensionClause[] }
>;

export interface ParameterNode extends Parameter {
  site: Site;
  annotation: ExpressionNode | undefined;
  initial: ExpressionNode | undefined;
}

/** A lambda has one `return` for a body. */
export type FunctionNode = Node<
  "function",
  {
    name: string;
    parameters: ParameterNode[];
    returns: ExpressionNode | undefined;
    decorators: Decorator[];
    body: Statement[];
    generator: boolean;
  }
>;

export type Decorator = Node<"decorator", { value: ExpressionNode }>;

export type ExpressionNode =
  | Name
  | AttributeNode
  | CallNode
  | Comprehension
  | FunctionNode
  | Node<"constant", { value: Value }>
  | Node<"formatted", { parts: (string | Interpolation)[] }>
  | Node<"subscript", { owner: ExpressionNode; key: ExpressionNode }>
  | Node<"slice", { bounds: (ExpressionNode | undefined)[] }>
  | Node<"binary", { operator: Arithmetic; left: ExpressionNode; right: ExpressionNode }>
  | Node<"unary", { operator: UnaryOperator | "not"; operand: ExpressionNode }>
  | Node<"logical", { operator: "and" | "or"; left: ExpressionNode; right: ExpressionNode }>
  | Node<"compare", { left: ExpressionNode; links: { relation: ComparisonOperator; right: ExpressionNode }[] }>
  | Node<"conditional", { test: ExpressionNode; whenTrue: ExpressionNode; whenFalse: ExpressionNode }>
  | Node<"display", { kind: "list" | "tuple" | "set"; items: ExpressionNode[] }>
  /** An entry with no key is a `**`. */
  | Node<"dict", { entries: { key: ExpressionNode | undefined; value: ExpressionNode }[] }>
  | Node<"starred", { value: ExpressionNode }>
  | Node<"named", { target: ExpressionNode; value: ExpressionNode }>
  | Node<"yield", { value: ExpressionNode | undefined; from: boolean }>
  /** Where an expression should be and is not. */
  | Node<"missing">;

export interface Handler {
  caught: ExpressionNode | undefined;
  name: string | undefined;
  body: Statement[];
}

export interface ImportedName {
  name: string;
  alias: string | undefined;
}

export interface MatchCase {
  /** The values that it compares with, where it is only literals and dotted names; none for `case _`. */
  values: ExpressionNode[] | undefined;
  captures: string[];
  guard: ExpressionNode | undefined;
  body: Statement[];
}

export type ClassNode = Node<
  "class",
  { name: string; bases: ExpressionNode[]; decorators: Decorator[]; body: Statement[] }
>;

export type Statement =
  | FunctionNode
  | ClassNode
  | Node<"expression", { value: ExpressionNode }>
  | Node<
      "assign",
      { targets: ExpressionNode[]; value: ExpressionNode | undefined; annotation: ExpressionNode | undefined }
    >
  | Node<"update", { target: ExpressionNode; operator: Arithmetic; value: ExpressionNode }>
  | Node<"return", { value: ExpressionNode | undefined }>
  | Node<"raise" | "assert" | "del", { values: ExpressionNode[] }>
  | Node<"pass" | "break" | "continue">
  | Node<"global" | "nonlocal", { names: string[] }>
  | Node<"import", { names: ImportedName[] }>
  /** `level` counts the leading dots. */
  | Node<"from", { module: string; level: number; names: ImportedName[] | "*" }>
  | Node<"if" | "while", { test: ExpressionNode; body: Statement[]; otherwise: Statement[] }>
  | Node<"for", { target: ExpressionNode; iterable: ExpressionNode; body: Statement[]; otherwise: Statement[] }>
  | Node<"try", { body: Statement[]; handlers: Handler[]; otherwise: Statement[]; final: Statement[] }>
  | Node<"with", { items: { value: ExpressionNode; target: ExpressionNode | undefined }[]; body: Statement[] }>
  | Node<"match", { subject: ExpressionNode; cases: MatchCase[] }>
  /** A line that starts with `%` or `!`. */
  | Node<"magic">
  /** Half-typed code, with what could be made of it. */
  | Node<"broken", { attempt: Statement }>;

export interface Program {
  body: Statement[];
  comments: Site[];
}
