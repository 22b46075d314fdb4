import type { Site } from "../core/site";
import {
  type Arithmetic,
  type BinaryOperator,
  type Items,
  Model,
  type OrderOperator,
  type Sequence,
  type UnaryOperator,
  type Value,
} from "../core/value";
import {
  bool,
  float,
  hashOf,
  int,
  isSequence,
  itemsOf,
  lengthOf,
  numberOf,
  outlineOf,
  samples,
  sequence,
  str,
  UNKNOWN,
} from "../core/values";
import type { ComparisonOperator } from "../syntax/tree";
import { mergedDicts } from "./dicts";
import { percentFormat } from "./formatting";
import type { Run } from "./run";
import { OptionalFrame, present } from "./scope";
import { concatenated, MAX_ITEMS, setOperation } from "./sequences";
import { boundedText, MAX_TEXT } from "./strings";
import { scalarArithmetic } from "./times";

type Truth = boolean | undefined;

const MAX_INT = 2n ** 256n;
const MAX_EQUALITY_DEPTH = 4;

function floorDivide(a: bigint, b: bigint): bigint {
  return a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
}

const INTEGER_RESULTS: Partial<Record<Arithmetic, (a: bigint, b: bigint) => bigint | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "//": (a, b) => (b === 0n ? undefined : floorDivide(a, b)),
  "%": (a, b) => (b === 0n ? undefined : a - floorDivide(a, b) * b),
  "**": (a, b) => (b > 256n ? undefined : a ** b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => (b < 0n || b > 256n ? undefined : a << b),
  ">>": (a, b) => (b < 0n ? undefined : a >> b),
};

const FLOAT_RESULTS: Partial<Record<Arithmetic, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "//": (a, b) => Math.floor(a / b),
  "%": (a, b) => a - Math.floor(a / b) * b,
  "**": (a, b) => a ** b,
};

export function truthOf(value: Value): Truth {
  switch (value.kind) {
    case "none":
      return false;
    case "bool":
    case "int":
    case "str":
      return value.value === undefined ? undefined : Boolean(value.value);
    case "float":
      return value.value === undefined ? undefined : value.value !== 0;
    case "model":
      return value.truth?.();
    case "unknown":
    case "scalar":
      return undefined;
    default: {
      const length = lengthOf(value.cell.content);
      return length === undefined ? undefined : length > 0;
    }
  }
}

export function negate(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

export function allOf(truths: readonly Truth[]): Truth {
  return truths.includes(false) ? false : truths.includes(undefined) ? undefined : true;
}

export function anyOf(truths: readonly Truth[]): Truth {
  return negate(allOf(truths.map(negate)));
}

function asNumber(value: Value): Value {
  return value.kind === "bool" ? int(value.value === undefined ? undefined : Number(value.value)) : value;
}

function isNumber(value: Value): boolean {
  return value.kind === "int" || value.kind === "float" || value.kind === "bool";
}

function arithmetic(operator: Arithmetic, left: Value, right: Value): Value {
  const [a, b] = [asNumber(left), asNumber(right)];
  const integral = INTEGER_RESULTS[operator];
  if (a.kind === "int" && b.kind === "int" && integral && !(operator === "**" && (b.value ?? 0n) < 0n)) {
    const result = a.value === undefined || b.value === undefined ? undefined : integral(a.value, b.value);
    if (left.kind === "bool" && right.kind === "bool" && "&|^".includes(operator)) {
      return bool(result === undefined ? undefined : result !== 0n);
    }
    return int(result !== undefined && result < MAX_INT && result > -MAX_INT ? result : undefined);
  }
  const [x, y] = [numberOf(a), numberOf(b)];
  return float(x === undefined || y === undefined ? undefined : FLOAT_RESULTS[operator]?.(x, y));
}

function repeated(value: Sequence, times: number | undefined): Value {
  const { items, complete } = value.cell.content;
  const [count, length] = [times === undefined ? undefined : Math.max(0, times), lengthOf(value.cell.content)];
  const total = count === undefined || length === undefined ? undefined : count * length;
  if (!complete || total === undefined || total > MAX_ITEMS) return sequence(value.kind, samples(items, total));
  return sequence(value.kind, {
    items: Array.from({ length: total }, (_, index) => items[index % items.length] ?? UNKNOWN),
    complete,
  });
}

function plainBinary(operator: Arithmetic, left: Value, right: Value): Value | undefined {
  if (isNumber(left) && isNumber(right)) return arithmetic(operator, left, right);
  if (left.kind === "scalar" || right.kind === "scalar") return scalarArithmetic(operator, left, right);
  if (operator === "*" && left.kind === "int") return plainBinary(operator, right, left);
  if (left.kind === "str") {
    if (operator === "%") return percentFormat(left.value, right);
    if (operator === "+" && right.kind === "str") return boundedText(outlineOf(left) + outlineOf(right));
    if (operator !== "*" || right.kind !== "int") return undefined;
    const times = Math.max(0, numberOf(right) ?? Number.POSITIVE_INFINITY);
    return str(
      left.value !== undefined && times * (left.value.length || 1) < MAX_TEXT ? left.value.repeat(times) : undefined,
    );
  }
  if (left.kind === "dict" && right.kind === "dict" && operator === "|") return mergedDicts([left, right]);
  if (left.kind === "set" && isSequence(right)) return setOperation(operator, left.cell.content, right.cell.content);
  if (isSequence(left) && operator === "*" && right.kind === "int") return repeated(left, numberOf(right));
  if (operator === "+" && isSequence(left) && right.kind === left.kind) {
    return sequence(left.kind, concatenated([left.cell.content, right.cell.content]));
  }
  return undefined;
}

function modelBinary(run: Run, operator: BinaryOperator, a: Value, b: Value, site: Site): Value | undefined {
  const left = a.kind === "unknown" ? UNKNOWN : present(a);
  const right = b.kind === "unknown" ? UNKNOWN : present(b);
  const direct = left instanceof Model ? left.binary?.(operator, right, false, site, run) : undefined;
  return direct ?? (right instanceof Model ? right.binary?.(operator, left, true, site, run) : undefined);
}

export function binary(run: Run, operator: Arithmetic, left: Value, right: Value, site: Site): Value {
  if (left.kind === "str" && operator === "%") return percentFormat(left.value, right);
  const modelled = left instanceof Model || right instanceof Model;
  return (modelled ? modelBinary(run, operator, left, right, site) : plainBinary(operator, left, right)) ?? UNKNOWN;
}

export function unary(run: Run, operator: UnaryOperator | "not", operand: Value, site: Site): Value {
  if (operator === "not") return bool(negate(truthOf(operand)));
  if (operand instanceof Model) return operand.unary?.(operator, site, run) ?? UNKNOWN;
  if (!isNumber(operand)) return UNKNOWN;
  if (operator === "~") return arithmetic("-", int(-1), operand);
  return arithmetic("*", int(operator === "-" ? -1 : 1), operand);
}

export function equal(a: Value, b: Value, depth = 0): Truth {
  const [first, second] = [hashOf(a), hashOf(b)];
  if (first !== undefined && second !== undefined) return first === second;
  if ([a, b].some(({ kind }) => kind === "unknown" || kind === "model")) return undefined;
  // A dict's keys are modelled as a list, and may equal a set.
  if ([a.kind, b.kind].sort().join() === "list,set") return undefined;
  if (a.kind !== b.kind) return isNumber(a) || isNumber(b) ? undefined : false;
  const [left, right] = [itemsOf(a), itemsOf(b)];
  if (!left || !right || depth > MAX_EQUALITY_DEPTH) return undefined;
  if (a.kind === "set")
    return allOf([...left.map((item) => among(item, right)), ...right.map((item) => among(item, left))]);
  return (
    left.length === right.length && allOf(left.map((item, index) => equal(item, right[index] ?? UNKNOWN, depth + 1)))
  );
}

export function among(item: Value, items: readonly Value[]): Truth {
  return anyOf(items.map((each) => equal(item, each, 1)));
}

export function isAmong(item: Value, content: Items<Value>): Truth {
  return content.complete ? among(item, content.items) : undefined;
}

function orderOfTuples(a: readonly Value[] | undefined, b: readonly Value[] | undefined): number | undefined {
  // Every item must have an order, since a sort takes one comparison with the first key as proof for all.
  const signs =
    a?.length === b?.length
      ? a?.map((item, at) => (isSequence(item) ? undefined : order(item, b?.[at] ?? UNKNOWN)))
      : undefined;
  return signs?.every((sign) => sign !== undefined) ? (signs.find((sign) => sign !== 0) ?? 0) : undefined;
}

/** Below, at or above 0, or undefined where the order is unknown. */
export function order(a: Value, b: Value): number | undefined {
  if (a.kind === "tuple" && b.kind === "tuple") return orderOfTuples(itemsOf(a), itemsOf(b));
  const [x, y] = [a, b].map((value) => (value.kind === "str" ? value.value : numberOf(asNumber(value))));
  if (x === undefined || y === undefined || typeof x !== typeof y) return undefined;
  return x < y ? -1 : x > y ? 1 : x === y ? 0 : undefined;
}

function identical(a: Value, b: Value): Truth {
  if ([a, b].some((value) => value.kind === "unknown" || value instanceof OptionalFrame)) return undefined;
  if (a.kind !== b.kind) return false;
  return a.kind === "none" || a.kind === "bool" ? equal(a, b) : undefined;
}

function contained(run: Run, item: Value, holder: Value): Truth {
  const own = holder instanceof Model ? holder.contains?.(item) : undefined;
  if (own) return truthOf(own);
  if (holder.kind !== "str") return isAmong(item, holder.kind === "set" ? holder.cell.content : run.iterate(holder));
  return item.kind === "str" && item.value !== undefined ? holder.value?.includes(item.value) : undefined;
}

const ORDERINGS: Record<Exclude<OrderOperator, "==" | "!=">, (sign: number) => boolean> = {
  "<": (sign) => sign < 0,
  "<=": (sign) => sign <= 0,
  ">": (sign) => sign > 0,
  ">=": (sign) => sign >= 0,
};

export function compare(run: Run, relation: ComparisonOperator, left: Value, right: Value, site: Site): Value {
  if (relation === "is") return bool(identical(left, right));
  if (relation === "is not") return bool(negate(identical(left, right)));
  if (relation === "in") return bool(contained(run, left, right));
  if (relation === "not in") return bool(negate(contained(run, left, right)));
  if (left instanceof Model || right instanceof Model) return modelBinary(run, relation, left, right, site) ?? UNKNOWN;
  // An unknown operand may be a column or an array, whose comparisons give no bool.
  if (left.kind === "unknown" || right.kind === "unknown") return UNKNOWN;
  if (relation === "==") return bool(equal(left, right));
  if (relation === "!=") return bool(negate(equal(left, right)));
  const sign = order(left, right);
  return bool(sign === undefined ? undefined : ORDERINGS[relation](sign));
}
