import type { Call, Context } from "../core/context";
import type { Methods } from "../core/library";
import type { Dict, Items, Value } from "../core/value";
import { dict, hashOf, itemsOf, joinAll, NONE, samples, sequence, str, tuple, UNKNOWN } from "../core/values";
import { MAX_ITEMS } from "./sequences";

type Entry = readonly [Value, Value];

const ANY_ENTRIES: Items<Entry> = { items: [[UNKNOWN, UNKNOWN]], complete: false };

/** Later entries replace earlier ones of the same key. */
export function dictFrom(parts: readonly Items<Entry>[]): Dict {
  const entries = parts.flatMap(({ items }) => items);
  const distinct = new Map(entries.map((entry) => [hashOf(entry[0]), entry]));
  const exact = parts.every(({ complete }) => complete) && distinct.size <= MAX_ITEMS;
  if (exact && (!distinct.has(undefined) || entries.length === 1)) return dict([...distinct.values()]);
  return dict(samples(entries).items, false);
}

/** The entries that `dict(value)` would take. */
export function entriesIn(context: Context, value: Value): Items<Entry> {
  if (value.kind === "dict") return value.cell.content;
  if (value.kind !== "list" && value.kind !== "tuple") return ANY_ENTRIES;
  const { items, complete } = context.iterate(value);
  return { items: items.map((pair) => [itemsOf(pair)?.[0] ?? UNKNOWN, itemsOf(pair)?.[1] ?? UNKNOWN]), complete };
}

export function mergedDicts(dicts: readonly Dict[]): Dict {
  return dictFrom(dicts.map(({ cell }) => cell.content));
}

/** The arguments of `dict()` or `update()`. */
export function entriesGiven(call: Call): Items<Entry>[] {
  const first = call.get(0);
  const named = [...call.keywords].map(([name, { value }]): Entry => [str(name), value]);
  return [
    ...(first ? [entriesIn(call.context, first)] : []),
    { items: named, complete: true },
    ...(call.moreKeywords ? [ANY_ENTRIES] : []),
  ];
}

/** Undefined where the key is certainly absent. */
export function dictItem(self: Dict, key: Value, otherwise?: Value): Value | undefined {
  const { items, complete } = self.cell.content;
  const hash = hashOf(key);
  const possible = items.filter(([each]) => hash === undefined || (hashOf(each) ?? hash) === hash);
  if (complete && hash !== undefined && possible.every(([each]) => hashOf(each) !== undefined)) {
    return possible[0]?.[1] ?? otherwise;
  }
  // Samples stand for what a dict holds as a whole, and not for what lies under one key.
  return complete ? joinAll([...possible.map(([, value]) => value), ...(otherwise ? [otherwise] : [])]) : UNKNOWN;
}

function update(context: Context, self: Dict, parts: Items<Entry>[]): Value {
  context.write(self.cell, dictFrom([self.cell.content, ...parts]).cell.content);
  return NONE;
}

export function setDictItem(context: Context, self: Dict, key: Value, value: Value): void {
  update(context, self, [{ items: [[key, value]], complete: true }]);
}

function view(pick: (entry: Entry) => Value): (self: Dict) => Value {
  return ({ cell: { content } }) => sequence("list", { ...content, items: content.items.map(pick) });
}

export const DICT_METHODS: Methods<Dict> = {
  keys: view(([key]) => key),
  values: view(([, value]) => value),
  items: view((entry) => tuple(entry)),
  copy: (self) => mergedDicts([self]),
  get: (self, call) => dictItem(self, call.get(0) ?? UNKNOWN, call.get(1) ?? NONE),
  update: (self, call) => update(call.context, self, entriesGiven(call)),
  setdefault: (self, call) => {
    const key = call.get(0) ?? UNKNOWN;
    const value = dictItem(self, key, call.get(1) ?? NONE) ?? UNKNOWN;
    setDictItem(call.context, self, key, value);
    return value;
  },
  pop: (self, call) => {
    const key = call.get(0) ?? UNKNOWN;
    const value = dictItem(self, key, call.get(1));
    const { items, complete } = self.cell.content;
    const hash = hashOf(key);
    const exact = complete && hash !== undefined && items.every(([each]) => hashOf(each) !== undefined);
    call.context.write(
      self.cell,
      exact ? { items: items.filter(([each]) => hashOf(each) !== hash), complete } : samples(items),
    );
    return value;
  },
};
