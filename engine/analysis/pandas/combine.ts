import type { Call } from "../core/context";
import { addRows, exactly, loosened, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { isAbsent, itemsOf, textOf, tuple, UNKNOWN } from "../core/values";
import { present } from "../python/scope";
import { cast } from "./casts";
import { commonType, sameType, textType, UNKNOWN_TYPE, withMissing } from "./dtypes";
import { PandasFrame } from "./frame";
import { acrossColumns } from "./frame-methods";
import { labelsIn, resolve } from "./names";
import { flag } from "./row-methods";
import { Series } from "./series";
import {
  cellsOf,
  countOf,
  coveredBy,
  type Field,
  field,
  hasMissing,
  literalVector,
  newTable,
  type Table,
  unknownTable,
  untyped,
  type Vector,
} from "./table";

const MAX_KEYS = 10_000;

/** A column of one side of a merge or concatenation, where the other side may leave gaps in it. */
function gapped(column: Field, gaps: boolean | undefined, frame: PandasFrame): Field {
  if (gaps === false) return loosened(column);
  const type = frame.flavor === "pandas" ? withMissing(column.type, gaps) : column.type;
  return type === column.type ? { ...loosened(column, "someOrNull"), full: undefined } : { ...untyped(column), type };
}

function distinctKeys(key: Field | undefined): Set<string> | undefined {
  const lineage = key?.lineage;
  if (lineage?.holds !== "all") return undefined;
  const of = { column: lineage.column, steps: [], where: { is: "any" } } as const;
  const tally = lineage.source.facts({ ask: "tally", of: { ...of, steps: [] }, limit: MAX_KEYS });
  const counts = tally?.exact ? (tally.value as [string, number][] | null) : null;
  return counts && hasMissing(key as Field) === false ? new Set(counts.map(([value]) => value)) : undefined;
}

/** Whether some key of one side has no match in the other. */
function unmatched(mine: readonly Field[], theirs: readonly Field[]): boolean | undefined {
  if (mine.length !== 1 || mine[0]?.type.kind !== theirs[0]?.type.kind) return undefined;
  const [own, others] = [distinctKeys(mine[0]), distinctKeys(theirs[0])];
  return own && others && [...own].some((key) => !others.has(key));
}

/** `at` is the position of `how` among the arguments. */
export function merge(left: Value | undefined, right: Value | undefined, call: Call, at: number): Value {
  if (!(left instanceof PandasFrame)) return new PandasFrame(unknownTable());
  const { context } = call;
  const how = textOf(call.get(at, "how") ?? { kind: "str", value: "inner" });
  const byIndex = flag(call, "left_index") !== false || flag(call, "right_index") !== false;
  if (!(right instanceof PandasFrame) || how === undefined || how.includes("anti") || byIndex)
    return left.like(unknownTable());
  const [a, b] = [left.table, right.table];
  const shared = a.columns.filter(({ name }) => b.columns.some((column) => column.name === name));
  const keysOf = (table: Table, position: number, keyword: string): Field[] | undefined => {
    const given = [call.argument(at + 1, "on"), call.argument(position, keyword)].find(
      (each) => !isAbsent(each?.value),
    );
    if (given) return labelsIn(given, context)?.map((label) => resolve(table, label, context, true));
    if (how === "cross") return [];
    return a.complete && b.complete
      ? shared.flatMap(({ name }) => table.columns.find((column) => column.name === name) ?? [])
      : undefined;
  };
  const [leftKeys, rightKeys] = [keysOf(a, at + 2, "left_on"), keysOf(b, at + 3, "right_on")];
  const suffixes = itemsOf(
    call.get(-1, "suffixes") ?? tuple(["_x", "_y"].map((value) => ({ kind: "str", value }))),
  )?.map((each) => (each.kind === "none" ? "" : textOf(each)));
  if (!leftKeys || !rightKeys || suffixes?.length !== 2 || suffixes.includes(undefined))
    return left.like(unknownTable());
  const merged = new Map(
    leftKeys.flatMap((key, index) =>
      rightKeys[index]?.name === key.name ? [[key.name, rightKeys[index]] as const] : [],
    ),
  );
  if ([...(a.index ?? []), ...(b.index ?? [])].some(({ name }) => merged.has(name))) return left.like(unknownTable());
  const leftGaps = (how === "right" || how === "outer") && unmatched(rightKeys, leftKeys);
  const rightGaps = (how === "left" || how === "outer") && unmatched(leftKeys, rightKeys);
  const side = (table: Table, other: Table, gaps: boolean | undefined, suffix = ""): Field[] =>
    table.columns.flatMap((column) => {
      const twin = merged.get(column.name);
      if (twin) {
        if (table !== a) return [];
        const kept = leftGaps === false ? loosened(column) : { ...untyped(column), type: column.type };
        return sameType(column.type, twin.type) && column.type.kind !== "category" ? kept : untyped(column);
      }
      // Where the other side's columns are not all known, any name may have been given a suffix.
      if (!other.complete && suffix !== "") return [];
      const clashes = shared.some(({ name }) => name === column.name);
      return { ...gapped(column, gaps, left), name: clashes ? column.name + suffix : column.name };
    });
  const rightColumns = side({ ...b }, a, rightGaps, suffixes[1]);
  const columns = [...side(a, b, leftGaps, suffixes[0]), ...rightColumns];
  const indicator = call.get(-1, "indicator");
  const marked = flag(call, "indicator");
  if (marked)
    columns.push(
      field(
        textOf(indicator) ?? "_merge",
        { type: { kind: "category", categories: textType(context), ordered: false } },
        call.nameSite,
      ),
    );
  return left.like(newTable(columns, UNKNOWN_ROWS, a.complete && b.complete && marked !== undefined));
}

function stackedVector(
  parts: readonly (Field | undefined)[],
  tables: readonly Table[],
  frame: PandasFrame,
  call: Call,
): Vector {
  const given = parts.filter((part) => part !== undefined);
  // pandas 2 leaves parts that are empty out of the choice of dtype.
  const types = given.map(({ type }) => type);
  const common =
    tables.some((table) => countOf(table) === 0) && !types.every((type) => sameType(type, types[0] ?? type))
      ? UNKNOWN_TYPE
      : types.reduce(commonType);
  if (given.length < parts.length) {
    const gaps =
      tables.some((table, index) => !parts[index] && (countOf(table) ?? 0) > 0 && table.complete) || undefined;
    const hidden = tables.some((table, index) => !parts[index] && !table.complete);
    return { type: hidden ? UNKNOWN_TYPE : frame.flavor === "pandas" ? withMissing(common, gaps) : common };
  }
  const cells = given.map((part) =>
    part.lineage?.holds === "all" ? cellsOf(cast(part, common, call.context)) : undefined,
  );
  const literal =
    common.kind !== "unknown" && cells.every((each) => each !== undefined) && cells.flat().length <= MAX_KEYS;
  return literal
    ? literalVector(common, cells.flat())
    : { type: common, full: given.every((part) => hasMissing(part) === false) };
}

function stacked(frames: readonly PandasFrame[], call: Call): Table {
  const tables = frames.map(({ table }) => table);
  const inner = textOf(call.get(-1, "join")) === "inner";
  const firsts = new Map(
    tables
      .flatMap(({ columns }) => columns)
      .reverse()
      .map((column) => [column.name, column]),
  );
  const names = [...new Set(tables.flatMap(({ columns }) => columns.map(({ name }) => name)))];
  const columns = names.flatMap((name) => {
    const parts = tables.map((table) => table.columns.find((column) => column.name === name));
    const first = firsts.get(name) as Field;
    return inner && parts.includes(undefined)
      ? []
      : field(name, stackedVector(parts, tables, frames[0] as PandasFrame, call), first.madeAt, first.id);
  });
  const table = newTable(
    columns,
    tables.map(({ rows }) => rows).reduce(addRows, exactly(0)),
    tables.every(({ complete }) => complete) && flag(call, "sort") === false,
  );
  if (flag(call, "ignore_index")) return table;
  return {
    ...table,
    index: tables.every(({ index }) => index?.length === 0) && !call.keywords.has("keys") ? [] : undefined,
    labels: {},
  };
}

function sideBySide(frames: readonly PandasFrame[], call: Call): Table {
  const [first] = frames;
  if (!first || call.keywords.has("keys") || flag(call, "ignore_index") !== false) return unknownTable();
  const aligned = frames.every(({ table }) => coveredBy(table, first.table) && coveredBy(first.table, table));
  const columns = frames.flatMap(({ table }) =>
    table.columns.map((column) => (aligned ? column : gapped(column, undefined, first))),
  );
  return {
    ...(aligned ? first.table : unknownTable()),
    columns,
    complete: frames.every(({ table }) => table.complete),
  };
}

export function concat(call: Call, flavor: PandasFrame["flavor"]): Value {
  const given = call.get(0, "objs") ?? UNKNOWN;
  const { items, complete } = call.context.iterate(given.kind === "dict" ? UNKNOWN : given);
  const across = acrossColumns(call, 1);
  const frames = items.map(present).map((item) => {
    if (!(item instanceof Series)) return item instanceof PandasFrame ? item : undefined;
    return across ? new PandasFrame(item.name === undefined ? unknownTable() : item.table, flavor) : undefined;
  });
  if (!frames.some((frame) => frame !== undefined)) return UNKNOWN;
  const known = frames.map((frame) => frame ?? new PandasFrame(unknownTable(), flavor));
  if (across !== false) return new PandasFrame(across && complete ? sideBySide(known, call) : unknownTable(), flavor);
  const table = stacked(known, call);
  if (complete) return new PandasFrame(table, flavor);
  // Any number of frames like these, of which some may be absent.
  const alike = known.every((frame) => frame.table.columns.length === table.columns.length);
  const columns = alike ? table.columns.map((column) => loosened(column)) : [];
  return new PandasFrame({ ...table, columns, complete: table.complete && alike, rows: UNKNOWN_ROWS }, flavor);
}
