import type { Call } from "../core/context";
import { Native, NativeClass } from "../core/library";
import { type Items, Model, type Value } from "../core/value";
import {
  BYTES,
  bool,
  float,
  int,
  isSequence,
  itemsOf,
  joinAll,
  lengthOf,
  list,
  NONE,
  numberOf,
  samples,
  sequence,
  str,
  textOf,
  tuple,
  UNKNOWN,
} from "../core/values";
import { HARMLESS } from "./access";
import { Descriptor, Instance, ownerOf, SuperObject } from "./classes";
import { dictFrom, entriesGiven } from "./dicts";
import { formatted, represented, shown } from "./formatting";
import { Closure } from "./functions";
import { allOf, anyOf, truthOf } from "./operators";
import { viewOf } from "./recorder";
import { kept, MAX_ITEMS, setOf, sortedItems, unordered } from "./sequences";
import { STRING_METHODS } from "./strings";

/** A longer range is summarised: loops over it are about data, and not about columns. */
const MAX_RANGE = MAX_ITEMS / 2;
const SPECIAL_FLOATS: Record<string, number> = { nan: Number.NaN, inf: Infinity, infinity: Infinity };
const CLASS_NAMES = ["bool", "int", "float", "str", "list", "tuple", "set", "dict"];

export function itemsAt(call: Call, position: number): Items<Value> {
  const value = call.get(position);
  return value ? call.context.iterate(value) : { items: [], complete: true };
}

/** Tuples of the items that stand side by side. */
function zipped(parts: readonly Items<Value>[]): Items<Value> {
  const length = Math.min(...parts.map((part) => lengthOf(part) ?? Number.NaN));
  if (parts.length === 0 || length === 0) return { items: [], complete: true };
  if (Number.isNaN(length) || length > MAX_ITEMS) {
    return samples([tuple(parts.map(({ items }) => joinAll(items)))], Number.isNaN(length) ? undefined : length);
  }
  const at = ({ items, complete }: Items<Value>, index: number): Value =>
    complete ? (items[index] ?? UNKNOWN) : joinAll(items);
  return { items: Array.from({ length }, (_, index) => tuple(parts.map((part) => at(part, index)))), complete: true };
}

function counted(start: number | undefined, length: number | undefined, step = 1): Items<Value> {
  if (start === undefined || length === undefined || length > MAX_RANGE) return samples([int()], length);
  return { items: Array.from({ length }, (_, index) => int(start + index * step)), complete: true };
}

function range(call: Call): Value {
  const bounds = call.positional.map(({ value }) => (value.kind === "int" ? numberOf(value) : undefined));
  if (call.morePositional || !bounds.every((bound) => Number.isSafeInteger(bound))) return list([int()], false);
  const [start = 0, stop = 0, step = 1] = bounds.length === 1 ? [0, bounds[0]] : bounds;
  return sequence("list", counted(start, step === 0 ? undefined : Math.max(0, Math.ceil((stop - start) / step)), step));
}

function mapped(call: Call): Value {
  const { context } = call;
  const content = zipped(call.positional.slice(1).map(({ value }) => context.iterate(value)));
  const items = context.asLoop(() =>
    content.items.map((args) => context.call(call.get(0) ?? UNKNOWN, itemsOf(args) ?? [], call.site)),
  );
  return sequence("list", { ...content, items });
}

function extreme(place: 0 | -1): (call: Call) => Value | undefined {
  return (call) => {
    const given = call.positional.map(({ value }) => value);
    const content = given.length === 1 ? unordered(call, given[0]) : { items: given, complete: !call.morePositional };
    const { items, complete } = sortedItems(content, call);
    return complete && call.keywords.size === 0 ? items.at(place) : joinAll(content.items);
  };
}

function isInstance(value: Value, type: Value): boolean | undefined {
  const types = itemsOf(type);
  if (types) return anyOf(types.map((each) => (isSequence(each) ? undefined : isInstance(value, each))));
  if (value.kind === "unknown") return undefined;
  const builtin = type instanceof Native && BUILTINS.get(type.name) === type && CLASS_NAMES.includes(type.name);
  if (value instanceof Model) return value.isInstance?.(type) ?? (builtin && viewOf(value) ? false : undefined);
  // Generators and views are modelled as lists, but code seldom asks about those.
  return builtin ? value.kind === type.name || (value.kind === "bool" && type.name === "int") : undefined;
}

function toFloat(value: Value): Value {
  const [, sign, word] = /^\s*([+-]?)(\S+)\s*$/.exec(textOf(value) ?? "") ?? [];
  if (word === undefined) return float(numberOf(value));
  const size = /^[a-z]+$/i.test(word) ? SPECIAL_FLOATS[word.toLowerCase()] : Number(word);
  return float(typeof size === "number" ? (sign === "-" ? -size : size) : undefined);
}

function toInt(call: Call): Value {
  const value = call.get(0) ?? int(0);
  const [text, number] = [textOf(value), numberOf(value)];
  if (value.kind === "int") return value;
  if (text !== undefined)
    return int(call.positional.length === 1 && /^[+-]?\d{1,70}$/.test(text) ? BigInt(text) : undefined);
  return int(number !== undefined && Number.isFinite(number) ? Math.trunc(number) : undefined);
}

function quantifier(combine: typeof allOf): (call: Call) => Value {
  return (call) => {
    const { items, complete } = unordered(call, call.get(0));
    return bool(complete ? combine(items.map(truthOf)) : undefined);
  };
}

/** Reads an attribute without reporting that it is absent. */
function probe(call: Call): { value: Value; absent: boolean } {
  const { context } = call;
  const [owner, name] = [call.get(0) ?? UNKNOWN, textOf(call.get(1))];
  let value = UNKNOWN;
  const absent = context.raises(() => {
    if (name !== undefined) value = context.attribute(owner, name, call.site);
  });
  return { value, absent };
}

const FUNCTIONS: Record<string, (call: Call) => Value | undefined> = {
  range,
  map: mapped,
  int: toInt,
  min: extreme(0),
  max: extreme(-1),
  all: quantifier(allOf),
  any: quantifier(anyOf),
  float: (call) => toFloat(call.get(0) ?? float(0)),
  bool: (call) => bool(truthOf(call.get(0) ?? NONE)),

  repr: (call) => str(represented(call.get(0) ?? UNKNOWN)),
  format: (call) => str(formatted(call.get(0) ?? UNKNOWN, undefined, textOf(call.get(1) ?? str("")))),
  bytes: () => BYTES,
  bytearray: () => BYTES,
  object: () => UNKNOWN,
  list: (call) => sequence("list", itemsAt(call, 0)),
  iter: (call) => sequence("list", itemsAt(call, 0)),
  tuple: (call) => sequence("tuple", itemsAt(call, 0)),
  set: (call) => setOf(unordered(call, call.get(0) ?? list([]))),
  frozenset: (call) => setOf(unordered(call, call.get(0) ?? list([]))),

  sorted: (call) => sequence("list", sortedItems(unordered(call, call.get(0)), call)),
  zip: (call) =>
    call.morePositional
      ? UNKNOWN
      : sequence("list", zipped(call.positional.map(({ value }) => call.context.iterate(value)))),
  reversed: (call) => {
    const content = itemsAt(call, 0);
    return sequence("list", { ...content, items: content.items.toReversed() });
  },
  enumerate: (call) => {
    const content = itemsAt(call, 0);
    const start = call.get(1, "start") ?? int(0);
    return sequence(
      "list",
      zipped([counted(start.kind === "int" ? numberOf(start) : undefined, lengthOf(content)), content]),
    );
  },
  filter: (call) => {
    const test = call.get(0) ?? UNKNOWN;
    const passes = (item: Value): Value => (test.kind === "none" ? item : call.context.call(test, [item], call.site));
    return sequence(
      "list",
      kept(itemsAt(call, 1), (item) => truthOf(passes(item))),
    );
  },
  next: (call) => {
    const source = call.get(0) ?? UNKNOWN;
    const { items, complete } = itemsAt(call, 0);
    if (source.kind === "list")
      call.context.write(source.cell, complete ? { items: items.slice(1), complete } : samples(items));
    if (complete) return items[0] ?? call.get(1);
    return joinAll([...items, ...call.positional.slice(1).map(({ value }) => value)]);
  },
  len: (call) => {
    const value = call.get(0) ?? UNKNOWN;
    if (value instanceof Model && value.len) return int(value.len());
    return int(viewOf(value) ? undefined : lengthOf(call.context.iterate(value)));
  },
  sum: (call) => {
    const { items, complete } = unordered(call, call.get(0));
    const add = (a: Value, b: Value): Value => call.context.binary("+", a, b, call.site);
    const total = items.reduce(add, call.get(1, "start") ?? int(0));
    return complete ? total : total.kind === "int" ? int() : total.kind === "float" ? float() : UNKNOWN;
  },
  abs: (call) => ({ int: int(), float: float() })[call.get(0)?.kind as string],
  round: (call) => {
    const kind = call.get(0)?.kind;
    return kind === "float" && call.get(1, "ndigits") ? float() : kind === "float" || kind === "int" ? int() : UNKNOWN;
  },
  isinstance: (call) => bool(isInstance(call.get(0) ?? UNKNOWN, call.get(1) ?? UNKNOWN)),
  hasattr: (call) => bool(probe(call).absent ? false : undefined),
  getattr: (call) => {
    const { value, absent } = probe(call);
    return absent ? call.get(2) : value;
  },
  setattr: (call) => {
    const [owner, name] = [call.get(0), textOf(call.get(1))];
    if (owner instanceof Model && name !== undefined)
      owner.setAttribute?.(name, call.get(2) ?? UNKNOWN, call.site, call.context);
    else if (owner) call.context.escape(owner);
    return NONE;
  },
  super: (call) => {
    const { activation } = call.context;
    const after = activation?.callee instanceof Closure ? ownerOf(activation.callee) : undefined;
    return after && activation?.self instanceof Instance ? new SuperObject(activation.self, after) : UNKNOWN;
  },
  staticmethod: (call) => new Descriptor("static", call.get(0) ?? UNKNOWN),
  classmethod: (call) => new Descriptor("class", call.get(0) ?? UNKNOWN),
  property: (call) => new Descriptor("property", call.get(0) ?? UNKNOWN),
  print: () => NONE,
  input: () => str(),
};

/** `str.upper` and its like, which take the text as their first argument. */
const TEXT_CLASS = new NativeClass(
  "str",
  (call) => str(shown(call.get(0) ?? str(""))),
  Object.fromEntries(
    Object.entries(STRING_METHODS).map(([name, method]) => [
      name,
      (call: Call) => {
        const self = call.get(0);
        return self?.kind === "str" ? method(self, call.withPositional(call.positional.slice(1))) : UNKNOWN;
      },
    ]),
  ),
);

const DICT_CLASS = new NativeClass("dict", (call) => dictFrom(entriesGiven(call)), {
  fromkeys: (call) => {
    const { items, complete } = itemsAt(call, 0);
    return dictFrom([{ items: items.map((key) => [key, call.get(1) ?? NONE]), complete }]);
  },
});

export const BUILTINS: ReadonlyMap<string, Value> = new Map<string, Value>([
  ["str", TEXT_CLASS],
  ["dict", DICT_CLASS],
  ...Object.entries(FUNCTIONS).map(([name, run]) => [name, new Native(name, run)] as const),
  ..."open type id hash callable dir chr ord divmod pow help display"
    .split(" ")
    .map((name) => [name, HARMLESS] as const),
]);
