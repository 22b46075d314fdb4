import type { Call } from "../core/context";
import { UNKNOWN_ROWS, withRowsChanged } from "../core/shape";
import type { Value } from "../core/value";
import { isAbsent, itemsOf, str, textOf } from "../core/values";
import { sameType, textType, withMissing } from "./dtypes";
import { PandasFrame } from "./frame";
import { labelsIn, resolve } from "./names";
import { flag } from "./row-methods";
import { Series } from "./series";
import { type FrameColumn, field, hasMissing, newTable, type PandasTable, unknownTable, untyped } from "./table";

const MAX_KEYS = 10_000;

/** A column of one side of a merge or concatenation, where the other side may leave gaps in it. */
export function gapped(column: FrameColumn, gaps: boolean | undefined, frame: PandasFrame): FrameColumn {
  if (gaps === false) return withRowsChanged(column);
  const type = frame.flavor === "pandas" ? withMissing(column.type, gaps) : column.type;
  return type === column.type
    ? { ...withRowsChanged(column, "someOrNull"), full: undefined }
    : { ...untyped(column), type };
}

function distinctKeys(key: FrameColumn | undefined): Set<string> | undefined {
  const lineage = key?.lineage;
  if (lineage?.holds !== "all") return undefined;
  const of = { column: lineage.column, steps: [], where: { is: "any" } } as const;
  const tally = lineage.source.facts({ ask: "tally", of: { ...of, steps: [] }, limit: MAX_KEYS });
  const counts = tally?.exact ? (tally.value as [string, number][] | null) : null;
  return counts && hasMissing(key as FrameColumn) === false ? new Set(counts.map(([value]) => value)) : undefined;
}

/** Whether some key of one side has no match in the other. */
function unmatched(mine: readonly FrameColumn[], theirs: readonly FrameColumn[]): boolean | undefined {
  if (mine.length !== 1 || mine[0]?.type.kind !== theirs[0]?.type.kind) return undefined;
  const [own, others] = [distinctKeys(mine[0]), distinctKeys(theirs[0])];
  return own && others && [...own].some((key) => !others.has(key));
}

interface Side {
  table: PandasTable;
  keys: FrameColumn[];
  suffix: string;
}

/** One side of a merge; undefined where its keys or its suffix are not known. `at` is the position of `how`. */
function sideOf(place: 0 | 1, table: PandasTable, other: PandasTable, call: Call, at: number): Side | undefined {
  const { context } = call;
  const suffixes = call.get(-1, "suffixes");
  const given = suffixes ? itemsOf(suffixes)?.[place] : str(place === 0 ? "_x" : "_y");
  const suffix = given?.kind === "none" ? "" : textOf(given);
  const own = call.argument(at + 2 + place, place === 0 ? "left_on" : "right_on");
  const named = [call.argument(at + 1, "on"), own].find((each) => !isAbsent(each?.value));
  let keys: FrameColumn[] | undefined;
  if (named) keys = labelsIn(named, context)?.map((label) => resolve(table, label, context, true));
  else if (textOf(call.get(at, "how")) === "cross") keys = [];
  else if (table.complete && other.complete) keys = inBoth(table, other).sort((a, b) => a.name.localeCompare(b.name));
  return keys && suffix !== undefined ? { table, keys, suffix } : undefined;
}

function inBoth(table: PandasTable, other: PandasTable): FrameColumn[] {
  return table.columns.filter(({ name }) => other.columns.some((column) => column.name === name));
}

/** A key that has one name on both sides comes out once. */
function sharedKey(column: FrameColumn, twin: FrameColumn, gaps: boolean | undefined): FrameColumn {
  if (!sameType(column.type, twin.type) || column.type.kind === "category") return untyped(column);
  return gaps === false ? withRowsChanged(column) : { ...untyped(column), type: column.type };
}

function suffixed(column: FrameColumn, { suffix }: Side, other: PandasTable): FrameColumn[] {
  // Where the other side's columns are not all known, any name may have been given a suffix.
  if (!other.complete && suffix !== "") return [];
  return [other.columns.some(({ name }) => name === column.name) ? { ...column, name: column.name + suffix } : column];
}

function indicatorColumn(call: Call): FrameColumn {
  const type = { kind: "category", categories: textType(call.context), ordered: false } as const;
  return field(textOf(call.get(-1, "indicator")) ?? "_merge", { type }, call.nameSite);
}

/** `at` is the position of `how` among the arguments. */
export function merge(frame: Value | undefined, given: Value | undefined, call: Call, at: number): Value {
  const other =
    given instanceof Series && given.name !== undefined && given.flavor !== "array"
      ? new PandasFrame(given.table, given.flavor)
      : given;
  if (!(frame instanceof PandasFrame)) return new PandasFrame(unknownTable());
  const unknown = frame.like(unknownTable());
  const how = textOf(call.get(at, "how") ?? str("inner"));
  const byIndex = flag(call, "left_index") !== false || flag(call, "right_index") !== false;
  if (!(other instanceof PandasFrame) || how === undefined || how.includes("anti") || byIndex) return unknown;
  const left = sideOf(0, frame.table, other.table, call, at);
  const right = sideOf(1, other.table, frame.table, call, at);
  if (!left || !right) return unknown;
  const twins = new Map(
    right.keys.filter(({ name }, place) => left.keys[place]?.name === name).map((key) => [key.name, key]),
  );
  // A key that is a level of the index may stay one, unless it is a plain column on the left.
  if ([...twins.keys()].some((name) => left.table.index?.some((level) => level.name === name))) return unknown;
  const leftGaps = (how === "right" || how === "outer") && unmatched(right.keys, left.keys);
  const rightGaps = (how === "left" || how === "outer") && unmatched(left.keys, right.keys);
  const marked = flag(call, "indicator");
  const columns = [
    ...left.table.columns.flatMap((column) => {
      const twin = twins.get(column.name);
      return twin ? sharedKey(column, twin, leftGaps) : suffixed(gapped(column, leftGaps, frame), left, right.table);
    }),
    ...right.table.columns.flatMap((column) =>
      twins.has(column.name) ? [] : suffixed(gapped(column, rightGaps, frame), right, left.table),
    ),
    ...(marked ? [indicatorColumn(call)] : []),
  ];
  return frame.like(
    newTable(columns, UNKNOWN_ROWS, left.table.complete && right.table.complete && marked !== undefined),
  );
}
