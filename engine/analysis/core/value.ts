import type { PythonType } from "../../schema/pandas-type";
import type { MutableCell } from "./cell";
import type { Call, Context } from "./context";
import type { Site } from "./site";

/** What is known of a Python value. A `value` of undefined is any value of that class. */
export type Value =
  | { readonly kind: "unknown" | "none" }
  | { readonly kind: "bool"; readonly value: boolean | undefined }
  | { readonly kind: "int"; readonly value: bigint | undefined }
  | { readonly kind: "float"; readonly value: number | undefined }
  | Text
  | Scalar
  | Sequence
  | Dict
  | Model;

export interface Text {
  readonly kind: "str";
  readonly value: string | undefined;
  /** What stands between the quotes, where that is the value letter for letter: offsets into one hold for the other. */
  readonly site?: Site;
  /** Where only parts of the value are known: those, with a `GAP` for each of the others. */
  readonly outline?: string;
}

/** Bytes, a date, datetime, time, timedelta or Decimal. */
export interface Scalar {
  readonly kind: "scalar";
  readonly type: PythonType;
  /** As the grid would show it, such as `2024-03-01T12:00:00`. */
  readonly text: string | undefined;
}

export interface Items<Item> {
  readonly items: readonly Item[];
  /** False where `items` are only samples of what it may hold: there may be more, fewer or none, in any order. */
  readonly complete: boolean;
  /** The true number of items, where that is known though they are not. */
  readonly length?: number;
}

/** Generators, `zip`, `map` and the like are lists too. */
export interface Sequence {
  readonly kind: "list" | "tuple" | "set";
  readonly cell: MutableCell<Items<Value>>;
}

export interface Dict {
  readonly kind: "dict";
  readonly cell: MutableCell<Items<readonly [key: Value, value: Value]>>;
}

export type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "@" | "&" | "|" | "^" | "<<" | ">>";
export type OrderOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = Arithmetic | OrderOperator;
export type UnaryOperator = "-" | "+" | "~";

/**
 * Any other object: a frame, a column, a module, a function. A library contributes subclasses, which define the
 * operations that they know. One that is left out, or that returns undefined, gives unknown.
 */
export abstract class Model {
  /** A getter, since a field would have to be set on each of the many short-lived models. */
  get kind(): "model" {
    return "model";
  }

  /** `site` is the attribute's name. */
  attribute?(name: string, site: Site, context: Context): Value | undefined;
  setAttribute?(name: string, value: Value, site: Site, context: Context): void;
  call?(call: Call): Value | undefined;
  /** `site` is the key. A slice is a `Slice`, and several keys are a tuple. */
  item?(key: Value, site: Site, context: Context): Value | undefined;
  setItem?(key: Value, value: Value, site: Site, context: Context): void;
  deleteItem?(key: Value, context: Context): void;
  /** `reflected` says that this is the right operand, and that the left one gave no result. */
  binary?(operator: BinaryOperator, other: Value, reflected: boolean, site: Site, context: Context): Value | undefined;
  unary?(operator: UnaryOperator, site: Site, context: Context): Value | undefined;
  /** What a loop over it gives. It serves `len` and `in` too. */
  iterate?(context: Context): Items<Value> | undefined;
  /** What `len` gives, where that is not the number of things that a loop over it gives. */
  len?(): number | undefined;
  /** What `in` says, where that is not about the things that a loop over it gives. */
  contains?(item: Value): Value | undefined;
  /** What `if` makes of it. */
  truth?(): boolean | undefined;
  /** What `str()` and f-strings make of it. */
  text?(): string | undefined;
  /** What `isinstance` says, given the class. */
  isInstance?(type: Value): boolean | undefined;
  /** What is known of a value that is this on one path and `other` on another. */
  join?(other: Model): Value | undefined;
  /** Unknown code was given it: forget whatever that code could change. */
  escape?(context: Context): void;
}

export class Slice extends Model {
  /** A bound that is left out is None. */
  constructor(
    readonly start: Value,
    readonly stop: Value,
    readonly step: Value,
  ) {
    super();
  }
}

export interface Parameter {
  readonly name: string;
  readonly kind: "plain" | "keywordOnly" | "*" | "**";
  readonly annotation: Site | undefined;
}

/** A `def` or `lambda` of the analysed program. Call it through `Context`. */
export abstract class UserFunction extends Model {
  /** `<lambda>` for a lambda, as `__name__` has it. */
  abstract readonly name: string;
  abstract readonly parameters: readonly Parameter[];
  abstract readonly returnAnnotation: Site | undefined;
  /** Each decorator, from its `@` to the end of its expression. */
  abstract readonly decorators: readonly Site[];
  /** From `def` or `lambda` to the end of the body. */
  abstract readonly site: Site;
}
