import type { Call } from "../core/context";
import { type Library, moduleOf, Native, NativeClass } from "../core/library";
import { FrameModel } from "../core/shape";
import { type Arithmetic, Model, UserFunction, type Value } from "../core/value";
import {
  bool,
  float,
  int,
  itemsOf,
  join,
  joinAll,
  list,
  outlineOf,
  sequence,
  str,
  textOf,
  textsOf,
  tuple,
  UNKNOWN,
} from "../core/values";
import { itemsAt } from "./builtins";
import { Descriptor, FieldDefault, UserClass } from "./classes";
import { dictFrom, entriesGiven } from "./dicts";
import { BoundCallable } from "./functions";
import { PATH_LIBRARY } from "./paths";
import { PATTERN_MODULE } from "./patterns";
import { concatenated, MAX_ITEMS } from "./sequences";
import { boundedText } from "./strings";
import { TIME_LIBRARY } from "./times";

/** Packages whose functions leave their arguments as they are, so that a frame keeps its schema through them. */
export const HARMLESS_PACKAGES: ReadonlySet<string> = new Set(
  `abc argparse altair bokeh csv gc glob IPython io json logging loguru math matplotlib os pickle plotly pprint re rich
  scipy seaborn shutil sklearn statistics streamlit string subprocess sys tabulate tempfile textwrap time traceback
  typing uuid warnings yaml`.split(/\s+/),
);

function reduce(call: Call): Value | undefined {
  const { context } = call;
  const combine = call.get(0) ?? UNKNOWN;
  const { items, complete } = itemsAt(call, 1);
  const initial = call.get(2, "initial");
  const step = (total: Value, item: Value): Value => context.call(combine, [total, item], call.site);
  if (complete) return initial ? items.reduce(step, initial) : items.length > 0 ? items.reduce(step) : UNKNOWN;
  const item = joinAll(items);
  const start = initial ?? item;
  const later = context.quietly(() => join(start, step(start, item)));
  return join(later, step(later, item));
}

function copy(call: Call): Value | undefined {
  const value = call.get(0) ?? UNKNOWN;
  // What cannot be changed needs no copy.
  const copied = value instanceof Model ? value.escape !== undefined : "cell" in value;
  return copied ? call.context.call(call.context.attribute(value, "copy", call.site), [], call.site) : value;
}

function deepCopy(call: Call): Value | undefined {
  const value = call.get(0) ?? UNKNOWN;
  const members = value.kind === "dict" ? value.cell.content.items.map(([, item]) => item) : (itemsOf(value) ?? []);
  if (value instanceof Model && !(value instanceof FrameModel)) return UNKNOWN;
  if (value instanceof FrameModel && value.view().kind === "spark") return value;
  return members.some((item) => item instanceof Model || "cell" in item) ? UNKNOWN : copy(call);
}

function product(call: Call): Value | undefined {
  const parts = call.positional.map(({ value }) => call.context.iterate(value));
  const size = parts.reduce((total, { items }) => total * items.length, 1);
  if (call.keywords.size > 0 || call.morePositional) return UNKNOWN;
  if (size > MAX_ITEMS || parts.some(({ complete }) => !complete)) {
    return list([tuple(parts.map(({ items }) => joinAll(items)))], false);
  }
  const rows = parts.reduce<Value[][]>(
    (made, { items }) => made.flatMap((row) => items.map((item) => [...row, item])),
    [[]],
  );
  return list(rows.map((row) => tuple(row)));
}

function chained(call: Call, parts: readonly Value[], complete: boolean): Value {
  const content = concatenated(parts.map((part) => call.context.iterate(part)));
  return complete ? sequence("list", content) : list([...content.items, UNKNOWN], false);
}

function namedTuple(call: Call): Value | undefined {
  const given = call.get(1, "field_names");
  const names = textOf(given)?.match(/[^\s,]+/g) ?? textsOf(given);
  const make = (made: Call): Value =>
    made.context.namedTuple((names ?? []).map((name, index) => ({ name, value: made.get(index, name) ?? UNKNOWN })));
  return names && new Native("namedtuple", make);
}

/** A decorator that gives back what it was given, written with or without arguments of its own. */
function transparent(mark: (definition: Value) => void = () => {}): Native {
  const decorator: Native = new Native("decorator", (call) => {
    const definition = call.get(0);
    if (!(definition instanceof UserFunction || definition instanceof UserClass)) return decorator;
    mark(definition);
    return definition;
  });
  return decorator;
}

/** Also for partly known text, whose unknown parts are assumed to have no line break. */
function dedent(call: Call): Value {
  const given = call.get(0, "text");
  if (given?.kind !== "str") return str();
  const lines = outlineOf(given)
    .split("\n")
    .map((line) => (/^[ \t]*$/.test(line) ? "" : line));
  const margins = lines.filter((line) => line !== "").map((line) => /^[ \t]*/.exec(line)?.[0] ?? "");
  const least = margins.reduce((a, b) => (b.length < a.length ? b : a), margins[0] ?? "");
  if (!margins.every((margin) => margin.startsWith(least))) return str();
  return boundedText(lines.map((line) => line.slice(least.length)).join("\n"));
}

function operator(sign: Arithmetic): (call: Call) => Value {
  return (call) => call.context.binary(sign, call.get(0) ?? UNKNOWN, call.get(1) ?? UNKNOWN, call.site);
}

const first = (call: Call): Value | undefined => call.get(0);
const progress = moduleOf({ tqdm: first });

export const STANDARD_LIBRARY: Library = {
  ...TIME_LIBRARY,
  ...PATH_LIBRARY,
  functools: moduleOf({
    reduce,
    partial: (call) =>
      call.morePositional || call.moreKeywords
        ? UNKNOWN
        : new BoundCallable(
            call.get(0) ?? UNKNOWN,
            call.positional.slice(1).map(({ value }) => value),
            call.keywords,
          ),
    wraps: () => new Native("wraps", first),
    cache: transparent(),
    lru_cache: transparent(),
    cached_property: (call) => new Descriptor("property", call.get(0) ?? UNKNOWN),
  }),
  itertools: moduleOf({
    product,
    chain: new NativeClass(
      "chain",
      (call) =>
        chained(
          call,
          call.positional.map(({ value }) => value),
          !call.morePositional,
        ),
      {
        from_iterable: (call) => chained(call, itemsAt(call, 0).items, itemsAt(call, 0).complete),
      },
    ),
  }),
  collections: moduleOf({ namedtuple: namedTuple, OrderedDict: (call) => dictFrom(entriesGiven(call)) }),
  dataclasses: moduleOf({
    field: (call) =>
      new FieldDefault(call.get(-1, "default"), call.get(-1, "default_factory"), call.get(-1, "init") === undefined),
    dataclass: transparent((type) => {
      if (type instanceof UserClass) type.takesFields = true;
    }),
  }),
  abc: moduleOf({ abstractmethod: () => UNKNOWN }),
  typing: moduleOf({ TYPE_CHECKING: bool(true), cast: (call) => call.get(1), final: first, override: first }),
  copy: moduleOf({ copy, deepcopy: deepCopy }),
  operator: moduleOf({
    add: operator("+"),
    sub: operator("-"),
    mul: operator("*"),
    and_: operator("&"),
    or_: operator("|"),
  }),
  re: PATTERN_MODULE,
  textwrap: moduleOf({ dedent }),
  math: moduleOf({
    nan: float(Number.NaN),
    inf: float(Infinity),
    pi: float(Math.PI),
    sqrt: () => float(),
    log: () => float(),
  }),
  random: moduleOf({
    random: () => float(),
    uniform: () => float(),
    gauss: () => float(),
    randint: () => int(),
    randrange: () => int(),
    choice: (call) => joinAll(itemsAt(call, 0).items),
  }),
  tqdm: progress,
  "tqdm.auto": progress,
  "tqdm.notebook": progress,
};
