import type { Call } from "../core/context";
import type { Methods } from "../core/library";
import type { Items, Sequence, Value } from "../core/value";
import {
  bool,
  hashOf,
  int,
  isAbsent,
  joinAll,
  lengthOf,
  NONE,
  numberOf,
  samples,
  sequence,
  UNKNOWN,
} from "../core/values";
import { allOf, equal, isAmong, order, truthOf } from "./operators";

/** A longer sequence that code builds keeps only samples and its length. */
export const MAX_ITEMS = 2000;

export function one(item: Value): Items<Value> {
  return { items: [item], complete: true };
}

export function concatenated(parts: readonly Items<Value>[]): Items<Value> {
  const items = parts.flatMap((part) => (part.complete || part.items.length > 0 ? part.items : [UNKNOWN]));
  if (parts.every(({ complete }) => complete) && items.length <= MAX_ITEMS) return { items, complete: true };
  const length = parts.reduce((sum, part) => sum + (lengthOf(part) ?? Number.NaN), 0);
  return samples(items, Number.isNaN(length) ? undefined : length);
}

export function setOf({ items, complete }: Items<Value>): Sequence {
  const distinct = new Map(items.map((item) => [hashOf(item), item]));
  return sequence(
    "set",
    complete && !distinct.has(undefined) ? { items: [...distinct.values()], complete } : samples(items),
  );
}

/** The items of an argument, a set's among them, for uses in which order does not matter. */
export function unordered(call: Call, value: Value | undefined): Items<Value> {
  return value?.kind === "set" ? value.cell.content : call.context.iterate(value ?? UNKNOWN);
}

/** The items that pass a test. One that cannot be decided leaves only samples. */
export function kept(content: Items<Value>, test: (item: Value) => boolean | undefined): Items<Value> {
  const verdicts = content.items.map(test);
  const items = content.items.filter((_, index) => !content.complete || verdicts[index] !== false);
  return content.complete && !verdicts.includes(undefined) ? { items, complete: true } : samples(items);
}

export function setOperation(operator: string, a: Items<Value>, b: Items<Value>): Value | undefined {
  if (operator === "|") return setOf(concatenated([a, b]));
  if (operator !== "&" && operator !== "-") return undefined;
  const hashes = new Set(b.items.map((item) => hashOf(item)));
  return setOf(
    kept(a, (item) => {
      const hash = hashOf(item);
      return b.complete && hash !== undefined && !hashes.has(undefined)
        ? hashes.has(hash) === (operator === "&")
        : undefined;
    }),
  );
}

export function sortedItems(content: Items<Value>, call: Call): Items<Value> {
  const [key, reverse] = [call.get(-1, "key"), truthOf(call.get(-1, "reverse") ?? NONE)];
  const keyed = content.items.map((item) => ({
    item,
    key: key === undefined || isAbsent(key) ? item : call.context.call(key, [item], call.site),
  }));
  const comparable = keyed.every((each) => order(each.key, keyed[0]?.key ?? UNKNOWN) !== undefined);
  if (!content.complete || !comparable || reverse === undefined) return samples(content.items, lengthOf(content));
  keyed.sort((a, b) => (order(a.key, b.key) ?? 0) * (reverse ? -1 : 1));
  return { items: keyed.map(({ item }) => item), complete: true };
}

/** Where the first equal item is: -1 for nowhere, undefined for unknown. */
function placeOf(self: Sequence, wanted: Value | undefined): number | undefined {
  const { items, complete } = self.cell.content;
  const verdicts = items.map((item) => equal(item, wanted ?? UNKNOWN));
  const place = verdicts.findIndex((verdict) => verdict !== false);
  return complete && (place < 0 || verdicts[place]) ? place : undefined;
}

function changing(
  change: (content: Items<Value>, call: Call, self: Sequence) => Items<Value>,
): Methods<Sequence>[string] {
  return (self, call) => {
    const changed = change(self.cell.content, call, self);
    call.context.write(self.cell, self.kind === "set" ? setOf(changed).cell.content : changed);
    return NONE;
  };
}

function without(content: Items<Value>, place: number | undefined): Items<Value> {
  if (place === undefined || !content.complete) return samples(content.items);
  return { items: content.items.toSpliced(place, 1), complete: true };
}

function combining(operator: string): Methods<Sequence>[string] {
  return (self, call) =>
    call.positional.length === 1 ? setOperation(operator, self.cell.content, unordered(call, call.get(0))) : undefined;
}

function includesAll(part: Items<Value>, whole: Items<Value>): Value {
  return bool(part.complete ? allOf(part.items.map((item) => isAmong(item, whole))) : undefined);
}

const append = changing((content, call) => concatenated([content, one(call.get(0) ?? UNKNOWN)]));
const remove = changing((content, call, self) => {
  const place = placeOf(self, call.get(0));
  return place === -1 ? content : without(content, place);
});

export const SEQUENCE_METHODS: Methods<Sequence> = {
  append,
  add: append,
  remove,
  discard: remove,
  extend: changing((content, call) => concatenated([content, call.context.iterate(call.get(0) ?? UNKNOWN)])),
  update: changing((content, call) =>
    concatenated([content, ...call.positional.map(({ value }) => unordered(call, value))]),
  ),
  clear: changing(() => ({ items: [], complete: true })),
  reverse: changing((content) => ({ ...content, items: content.items.toReversed() })),
  sort: changing(sortedItems),
  insert: changing(({ items, complete }, call) => {
    const [place, item] = [numberOf(call.get(0)), call.get(1) ?? UNKNOWN];
    return complete && place !== undefined
      ? { items: items.toSpliced(place, 0, item), complete }
      : samples([...items, item]);
  }),
  pop: (self, call) => {
    const { content } = self.cell;
    const given = call.get(0);
    const place = self.kind === "set" || !content.complete ? undefined : given ? numberOf(given) : -1;
    call.context.write(self.cell, without(content, place));
    return place === undefined ? joinAll(content.items) : content.items.at(place);
  },
  index: (self, call) => {
    const place = call.positional.length === 1 ? placeOf(self, call.get(0)) : undefined;
    return int(place === -1 ? undefined : place);
  },
  count: () => int(),
  copy: (self) => sequence(self.kind, self.cell.content),
  union: combining("|"),
  intersection: combining("&"),
  difference: combining("-"),
  issubset: (self, call) => includesAll(self.cell.content, unordered(call, call.get(0))),
  issuperset: (self, call) => includesAll(unordered(call, call.get(0)), self.cell.content),
};
