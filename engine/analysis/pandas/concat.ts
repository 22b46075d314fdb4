import type { Call } from "../core/context";
import { addRows, exactly, UNKNOWN_ROWS, withRowsChanged } from "../core/shape";
import type { Value } from "../core/value";
import { textOf, UNKNOWN } from "../core/values";
import { stacked as stackedLineage } from "../lineage/mixtures";
import { present } from "../python/scope";
import { cast } from "./casts";
import { commonType, sameType, UNKNOWN_TYPE, withMissing } from "./dtypes";
import { PandasFrame } from "./frame";

import { gapped } from "./merge";
import { acrossColumns, flag } from "./row-methods";
import { Series } from "./series";
import {
  cellsOf,
  countOf,
  coveredBy,
  type FrameColumn,
  field,
  hasMissing,
  literalVector,
  newTable,
  type PandasTable,
  unknownTable,
  type Vector,
} from "./table";

const MAX_CELLS = 10_000;

function stackedVector(
  parts: readonly (FrameColumn | undefined)[],
  tables: readonly PandasTable[],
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
    common.kind !== "unknown" && cells.every((each) => each !== undefined) && cells.flat().length <= MAX_CELLS;
  if (literal) return literalVector(common, cells.flat());
  const lineage = stackedLineage(given.map((part) => (sameType(part.type, common) ? part.lineage : undefined)));
  return { type: common, lineage, full: given.every((part) => hasMissing(part) === false) };
}

function stacked(frames: readonly PandasFrame[], call: Call): PandasTable {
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
    const first = firsts.get(name) as FrameColumn;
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

function sideBySide(frames: readonly PandasFrame[], call: Call): PandasTable {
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
  const columns = alike ? table.columns.map((column) => withRowsChanged(column)) : [];
  return new PandasFrame({ ...table, columns, complete: table.complete && alike, rows: UNKNOWN_ROWS }, flavor);
}
