import { methodOf } from "../core/library";
import type { Site } from "../core/site";
import { type Items, Model, type Sequence, Slice, type Value } from "../core/value";
import { isSequence, joinAll, lengthOf, numberOf, samples, sequence, str, UNKNOWN } from "../core/values";
import { DICT_METHODS, dictItem, setDictItem } from "./dicts";
import type { Run } from "./run";
import { present } from "./scope";
import { SEQUENCE_METHODS } from "./sequences";
import { STRING_METHODS } from "./strings";
import { scalarAttribute } from "./times";

/** Attributes, items and iteration, for any value. */

/** An unknown value that never changes what it is given: a logger, a plot, most of the standard library. */
export const HARMLESS: Value = { kind: "unknown" };
const ANY_ITEMS: Items<Value> = { items: [UNKNOWN], complete: false };

export function attributeOf(run: Run, holder: Value, name: string, site: Site): Value {
  if (holder === HARMLESS) return HARMLESS;
  const owner = present(holder);
  const special = run.domain.attribute(owner, name, site, run);
  if (special) return special;
  switch (owner.kind) {
    case "model":
      return owner.attribute?.(name, site, run) ?? UNKNOWN;
    case "str":
      return methodOf(STRING_METHODS, owner, name) ?? HARMLESS;
    case "list":
    case "tuple":
    case "set":
      return methodOf(SEQUENCE_METHODS, owner, name) ?? unknownMethod(run, owner);
    case "dict":
      return methodOf(DICT_METHODS, owner, name) ?? unknownMethod(run, owner);
    case "scalar":
      return scalarAttribute(owner, name) ?? UNKNOWN;
    default:
      return UNKNOWN;
  }
}

function unknownMethod(run: Run, owner: Value): Value {
  escapeValue(run, owner);
  return UNKNOWN;
}

/** An incomplete result always has a sample that stands for every item. */
export function iterate(run: Run, value: Value): Items<Value> {
  const content = contentOf(run, present(value)) ?? ANY_ITEMS;
  run.steps += content.items.length >> 3;
  return content.complete || content.items.length > 0 ? content : { ...ANY_ITEMS, length: content.length };
}

function contentOf(run: Run, value: Value): Items<Value> | undefined {
  switch (value.kind) {
    case "set": {
      // A set's order differs from run to run.
      const { content } = value.cell;
      return content.items.length > 1 ? samples(content.items, lengthOf(content)) : content;
    }
    case "list":
    case "tuple":
      return value.cell.content;
    case "dict":
      return { ...value.cell.content, items: value.cell.content.items.map(([key]) => key) };
    case "str":
      return value.value === undefined
        ? samples([str()])
        : { items: [...value.value].map((each) => str(each)), complete: true };
    case "model":
      return value.iterate?.(run);
    default:
      return undefined;
  }
}

/** The places that a slice picks among so many, or undefined where a bound is unknown. */
export function slicePlaces(slice: Slice, length: number): number[] | undefined {
  const bounds = [slice.start, slice.stop, slice.step].map((bound) => (bound.kind === "none" ? null : numberOf(bound)));
  if (bounds.includes(undefined)) return undefined;
  const step = bounds[2] ?? 1;
  if (!Number.isInteger(step) || step === 0) return undefined;
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number | null | undefined, otherwise: number): number =>
    bound == null ? otherwise : Math.min(Math.max(bound < 0 ? bound + length : bound, low), high);
  const start = clamp(bounds[0], step > 0 ? low : high);
  const count = Math.ceil((clamp(bounds[1], step > 0 ? high : low) - start) / step);
  return Array.from({ length: Math.max(0, count) }, (_, index) => start + index * step);
}

function sequenceItem(owner: Sequence, key: Value): Value {
  const { items, complete } = owner.cell.content;
  if (key instanceof Slice) {
    const picked = complete ? slicePlaces(key, items.length)?.map((place) => items[place] ?? UNKNOWN) : undefined;
    return sequence(owner.kind, picked ? { items: picked, complete } : samples(items));
  }
  const place = numberOf(key);
  return complete && place !== undefined ? (items.at(place) ?? UNKNOWN) : joinAll(items);
}

export function itemOf(run: Run, holder: Value, key: Value, site: Site): Value {
  const owner = present(holder);
  if (owner instanceof Model) return owner.item?.(key === HARMLESS ? UNKNOWN : key, site, run) ?? UNKNOWN;
  if (isSequence(owner)) return sequenceItem(owner, key);
  if (owner.kind === "dict") return dictItem(owner, key) ?? UNKNOWN;
  if (owner.kind !== "str") return owner === HARMLESS ? HARMLESS : UNKNOWN;
  if (owner.value === undefined) return str();
  const letters = [...owner.value];
  if (!(key instanceof Slice)) return str(letters.at(numberOf(key) ?? letters.length));
  const places = slicePlaces(key, letters.length);
  return str(places?.map((place) => letters[place]).join(""));
}

export function setItem(run: Run, owner: Value, key: Value, value: Value, site: Site): void {
  if (owner instanceof Model && owner.setItem) {
    owner.setItem(key, value, site, run);
  } else if (owner.kind === "dict") {
    setDictItem(run, owner, key, value);
  } else if (owner.kind === "list" && !(key instanceof Slice)) {
    const { items, complete } = owner.cell.content;
    const place = numberOf(key);
    const exact = complete && place !== undefined && items.at(place) !== undefined;
    const length = lengthOf(owner.cell.content);
    run.write(owner.cell, exact ? { items: items.with(place, value), complete } : samples([...items, value], length));
  } else {
    escapeValue(run, owner);
  }
}

export function deleteItem(run: Run, owner: Value, key: Value, site: Site): void {
  if (owner instanceof Model && owner.deleteItem) owner.deleteItem(key, run);
  else if (owner.kind === "dict" || owner.kind === "list") run.call(attributeOf(run, owner, "pop", site), [key], site);
  else escapeValue(run, owner);
}

export function escapeValue(run: Run, given: Value): void {
  const value = present(given);
  if (!(value instanceof Model || "cell" in value) || run.escaping.has(value)) return;
  const outermost = run.escaping.size === 0;
  run.escaping.add(value);
  if (value instanceof Model) {
    value.escape?.(run);
  } else if (value.kind === "dict") {
    const { items } = value.cell.content;
    run.write(value.cell, { items: [[UNKNOWN, UNKNOWN]], complete: false });
    for (const [, item] of items) escapeValue(run, item);
  } else {
    const { items } = value.cell.content;
    if (value.kind !== "tuple") run.write(value.cell, ANY_ITEMS);
    for (const item of items) escapeValue(run, item);
  }
  if (outermost) run.escaping.clear();
}
