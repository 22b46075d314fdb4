import type { Site } from "../core/site";
import type { Arithmetic, Comparison, Parameter, UnaryOperator, Value } from "../core/value";

/** The syntax tree. Every node is also the site of its own text. */

type Node<Type extends string, Fields = unknown> = Site & { readonly type: Type } & Readonly<Fields>;

export type Name = Node<"name", { id: string }>;
export type Attribute = Node<"attribute", { owner: Expression; name: Name }>;
export type CallNode = Node<"call", { callee: Expression; args: ArgumentNode[] }>;
export type Relation = Comparison | "in" | "not in" | "is" | "is not";

export interface ArgumentNode {
  keyword?: string;
  star?: "*" | "**";
  value: Expression;
}

export interface Interpolation {
  value: Expression;
  conversion: string | undefined;
  format: (string | Interpolation)[];
}

export interface ComprehensionClause {
  target: Expression;
  iterable: Expression;
  conditions: Expression[];
}

export type Comprehension = Node<
  "comprehension",
  { kind: "list" | "set" | "dict"; element: Expression; clauses: ComprehensionClause[] }
>;

export interface ParameterNode extends Parameter {
  site: Site;
  annotation: Expression | undefined;
  initial: Expression | undefined;
}

/** A lambda has one `return` for a body. */
export type FunctionNode = Node<
  "function",
  {
    name: string;
    parameters: ParameterNode[];
    returns: Expression | undefined;
    decorators: Decorator[];
    body: Statement[];
    generator: boolean;
  }
>;

export type Decorator = Node<"decorator", { value: Expression }>;

export type Expression =
  | Name
  | Attribute
  | CallNode
  | Comprehension
  | FunctionNode
  | Node<"constant", { value: Value }>
  | Node<"formatted", { parts: (string | Interpolation)[] }>
  | Node<"subscript", { owner: Expression; key: Expression }>
  | Node<"slice", { bounds: (Expression | undefined)[] }>
  | Node<"binary", { operator: Arithmetic; left: Expression; right: Expression }>
  | Node<"unary", { operator: UnaryOperator | "not"; operand: Expression }>
  | Node<"logical", { operator: "and" | "or"; left: Expression; right: Expression }>
  | Node<"compare", { left: Expression; links: { relation: Relation; right: Expression }[] }>
  | Node<"conditional", { test: Expression; whenTrue: Expression; whenFalse: Expression }>
  | Node<"display", { kind: "list" | "tuple" | "set"; items: Expression[] }>
  /** An entry with no key is a `**`. */
  | Node<"dict", { entries: { key: Expression | undefined; value: Expression }[] }>
  | Node<"starred", { value: Expression }>
  | Node<"named", { target: Expression; value: Expression }>
  | Node<"yield", { value: Expression | undefined; from: boolean }>
  /** Where an expression should be and is not. */
  | Node<"missing">;

export interface Handler {
  caught: Expression | undefined;
  name: string | undefined;
  body: Statement[];
}

export interface ImportedName {
  name: string;
  alias: string | undefined;
}

export interface MatchCase {
  /** The values that it compares with, where it is only literals and dotted names; none for `case _`. */
  values: Expression[] | undefined;
  captures: string[];
  guard: Expression | undefined;
  body: Statement[];
}

export type ClassNode = Node<
  "class",
  { name: string; bases: Expression[]; decorators: Decorator[]; body: Statement[] }
>;

export type Statement =
  | FunctionNode
  | ClassNode
  | Node<"expression", { value: Expression }>
  | Node<"assign", { targets: Expression[]; value: Expression | undefined; annotation: Expression | undefined }>
  | Node<"update", { target: Expression; operator: Arithmetic; value: Expression }>
  | Node<"return", { value: Expression | undefined }>
  | Node<"raise" | "assert" | "del", { values: Expression[] }>
  | Node<"pass" | "break" | "continue">
  | Node<"global" | "nonlocal", { names: string[] }>
  | Node<"import", { names: ImportedName[] }>
  /** `level` counts the leading dots. */
  | Node<"from", { module: string; level: number; names: ImportedName[] | "*" }>
  | Node<"if" | "while", { test: Expression; body: Statement[]; otherwise: Statement[] }>
  | Node<"for", { target: Expression; iterable: Expression; body: Statement[]; otherwise: Statement[] }>
  | Node<"try", { body: Statement[]; handlers: Handler[]; otherwise: Statement[]; final: Statement[] }>
  | Node<"with", { items: { value: Expression; target: Expression | undefined }[]; body: Statement[] }>
  | Node<"match", { subject: Expression; cases: MatchCase[] }>
  /** A line that starts with `%` or `!`. */
  | Node<"magic">
  /** Half-typed code, with what could be made of it. */
  | Node<"broken", { attempt: Statement }>;

export interface Program {
  body: Statement[];
  comments: Site[];
}
