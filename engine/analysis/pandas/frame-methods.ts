import { once } from "../../once";
import { PANDAS_BOOL, PANDAS_INT64 } from "../../schema/pandas-type";
import type { Argument, Call } from "../core/context";
import { labelOf } from "../core/labels";
import type { Methods } from "../core/library";
import { UNKNOWN_ROWS } from "../core/shape";
import { Model, UserFunction, type Value } from "../core/value";
import { entriesOf, isAbsent, isSequence, itemsOf, NONE, numberOf, str, textOf, UNKNOWN } from "../core/values";
import { invoke } from "../python/calls";
import { ANY_OBJECT, UNKNOWN_TYPE } from "./dtypes";
import type { PandasFrame } from "./frame";
import { groupBy, resample } from "./group";
import { setColumns } from "./indexing";
import { merge } from "./merge";
import { labelsIn, resolve } from "./names";
import { columnFor, typeOfEach } from "./operands";
import { checkQuery } from "./query";
import { countRows, ROW_REDUCTIONS } from "./reductions";
import { byNames, joinOnIndex, melt, selectDtypes } from "./reshape";
import {
  acrossColumns,
  filled,
  flag,
  indexed,
  mapEntries,
  ROW_METHODS,
  renamedIndex,
  retyped,
  shifted,
  VALUE_METHODS,
} from "./row-methods";
import { Series } from "./series";
import {
  type FrameColumn,
  field,
  type PandasTable,
  renumbered,
  someRows,
  unknownTable,
  untyped,
  type Vector,
} from "./table";

type Method = Methods<PandasFrame>[string];

/** Methods that change a frame without being asked to by `inplace`. */
export const UNMODELLED_CHANGES = /^(?:update|isetitem|__\w+__)$/;

function changeValues(table: PandasTable, call: Call, change: (column: FrameColumn) => Vector): PandasTable {
  const columns = table.columns.map((column) => {
    const vector = change(column);
    return vector === column ? column : field(column.name, vector, call.nameSite, column.id);
  });
  return { ...table, columns };
}

/** A method whose argument is one value for all columns, or a dict with one for each of some. */
function byColumn(
  name: string,
  keyword: string,
  change: (column: FrameColumn, value: Value, call: Call) => Vector,
): Method {
  return (self, call) => {
    const given = call.argument(0, keyword) ?? { value: UNKNOWN, site: call.site };
    const entries = entriesOf(given.value);
    const values = new Map(entries?.map(([key, value]) => [labelOf(key), value]));
    if (name === "astype" && entries)
      for (const label of labelsIn(given, call.context) ?? []) resolve(self.table, label, call.context);
    const table = changeValues(self.table, call, (column) => {
      if (given.value.kind !== "dict") return change(column, given.value, call);
      const value = values.get(column.name);
      return value ? change(column, value, call) : entries && !values.has(undefined) ? column : untyped(column);
    });
    return self.give(table, call);
  };
}

export function resetIndex(table: PandasTable, call: Call): PandasTable {
  const drop = flag(call, "drop", 1);
  if (drop === undefined || call.get(0, "level") || call.get(-1, "names"))
    return { ...unknownTable(), columns: table.columns, rows: table.rows };
  if (drop) return renumbered(table);
  if (table.index === undefined) return { ...renumbered(table), complete: false };
  const levels = table.index.length > 0 ? table.index : [field("", { type: PANDAS_INT64 }, call.nameSite)];
  const spare = levels.length === 1 && !table.columns.some(({ name }) => name === "index") ? "index" : undefined;
  const added = levels.map((level, at) => (level.name === "" ? { ...level, name: spare ?? `level_${at}` } : level));
  return { ...renumbered(table), columns: [...added, ...table.columns] };
}

function checkNames(
  self: PandasFrame,
  argument: Argument | undefined,
  call: Call,
  inIndex = false,
): FrameColumn[] | undefined {
  return labelsIn(argument, call.context)?.map((label) => resolve(self.table, label, call.context, inIndex));
}

function drop(self: PandasFrame, call: Call): Value {
  const { table } = self;
  const across = acrossColumns(call, 1);
  const named = call.argument(-1, "columns") ?? (across === false ? undefined : call.argument(0, "labels"));
  const rest = call.get(-1, "index") || named === undefined ? someRows(table) : table;
  if (named === undefined) return self.give(rest, call);
  const labels = across === undefined && !call.keywords.has("columns") ? undefined : labelsIn(named, call.context);
  if (labels === undefined) return self.give({ ...rest, columns: [], complete: false }, call);
  if (call.get(-1, "errors") === undefined) checkNames(self, named, call);
  return self.give(
    { ...rest, columns: rest.columns.filter(({ name }) => !labels.some((label) => label.name === name)) },
    call,
  );
}

function renamed(table: PandasTable, call: Call, newName: (name: string, place: number) => Value): PandasTable {
  const columns = table.columns.flatMap((column, place) => {
    const value = newName(column.name, place);
    const name = labelOf(value);
    if (name === undefined || name === column.name) return name === undefined ? [] : column;
    return { ...column, name, madeAt: (value.kind === "str" && value.site) || call.nameSite };
  });
  return { ...table, columns, complete: table.complete && columns.length === table.columns.length };
}

function rename(self: PandasFrame, call: Call): Value {
  const mapper = call.get(-1, "columns") ?? (acrossColumns(call) === false ? undefined : call.get(0, "mapper"));
  if (mapper === undefined) return self.give({ ...self.table, index: undefined, labels: {} }, call);
  const entries = entriesOf(mapper)?.map(([key, value]) => [labelOf(key), value] as const);
  const names = new Map(entries);
  const newName = (name: string): Value => {
    if (mapper.kind !== "dict") return call.context.call(mapper, [str(name)], call.site);
    return names.get(name) ?? (entries && !names.has(undefined) ? str(name) : UNKNOWN);
  };
  return self.give(renamed(self.table, call, newName), call);
}

function setAxis(self: PandasFrame, call: Call): Value {
  const { table } = self;
  const labels = itemsOf(call.get(0, "labels"));
  const known = acrossColumns(call) === true && table.complete && labels?.length === table.columns.length;
  return known ? self.like(renamed(table, call, (_, place) => labels[place] ?? UNKNOWN)) : UNKNOWN;
}

function affixed(make: (name: string, affix: string) => string): Method {
  return (self, call) => {
    const affix = textOf(call.get(0));
    return self.like(renamed(self.table, call, (name) => str(affix === undefined ? undefined : make(name, affix))));
  };
}

function assign(self: PandasFrame, call: Call): Value {
  let frame = self.like(self.table);
  for (const [name, { value, site }] of call.keywords) {
    const given = value instanceof UserFunction ? call.context.call(value, [frame], site) : value;
    frame = self.like(setColumns(frame, str(name), given, site, call.context));
  }
  return call.moreKeywords ? self.like(setColumns(frame, UNKNOWN, UNKNOWN, call.site, call.context)) : frame;
}

function setIndex(self: PandasFrame, call: Call): Value {
  const { table } = self;
  const keys = checkNames(self, call.argument(0, "keys"), call);
  const drops = flag(call, "drop", -1, true);
  if (keys === undefined || drops === undefined) return self.give({ ...unknownTable(), rows: table.rows }, call);
  const columns = drops ? table.columns.filter((column) => !keys.includes(column)) : table.columns;
  return self.give({ ...table, columns, index: flag(call, "append") === false ? keys : undefined, labels: {} }, call);
}

function dropMissing(self: PandasFrame, call: Call): Value {
  if (acrossColumns(call, 0) !== false) return self.give({ ...self.table, columns: [], complete: false }, call);
  const subset = call.argument(-1, "subset");
  const names = (subset ? checkNames(self, subset, call) : self.table.columns)?.map(({ name }) => name) ?? [];
  const strict = (textOf(call.get(-1, "how")) ?? "any") === "any" && !call.keywords.has("thresh");
  const table = someRows(self.table);
  const columns = table.columns.map((column) =>
    strict && names.includes(column.name) ? { ...column, full: true } : column,
  );
  return self.give(indexed({ ...table, columns }, call), call);
}

function checking(position: number, keyword: string, name: string): Method {
  return (self, call) => {
    if (acrossColumns(call) !== false) return self.give(unknownTable(), call);
    checkNames(self, call.argument(position, keyword), call, true);
    return self.give(ROW_METHODS[name]?.(self.table, call) ?? unknownTable(), call);
  };
}

function eachColumn(method: (vector: Vector, call: Call) => Vector): Method {
  return (self, call) => {
    const downwards = acrossColumns(call) === false;
    return self.give(
      changeValues(self.table, call, (column) => (downwards ? method(column, call) : untyped(column))),
      call,
    );
  };
}

const reshaping: Method = (self, call) => self.give(unknownTable(), call);

/** Built on first use, since it draws on modules that import this one. */
export const frameMethods = once(
  (): Methods<PandasFrame> => ({
    ...mapEntries(
      ROW_METHODS,
      (method): Method =>
        (self, call) =>
          self.give(acrossColumns(call) === false ? method(self.table, call) : unknownTable(), call),
    ),
    ...mapEntries(VALUE_METHODS, eachColumn),
    ...Object.fromEntries("pivot pivot_table describe transpose corr".split(" ").map((name) => [name, reshaping])),
    astype: byColumn("astype", "dtype", retyped),
    fillna: byColumn("fillna", "value", filled),
    shift: (self, call) =>
      isSequence(call.get(0, "periods")) ? self.like(unknownTable()) : eachColumn(shifted)(self, call),
    sort_values: checking(0, "by", "sort_values"),
    drop_duplicates: checking(0, "subset", "drop_duplicates"),
    sort_index: (self, call) =>
      self.give(
        acrossColumns(call, 0) === false
          ? indexed({ ...self.table }, call)
          : { ...(flag(call, "ignore_index") === false ? self.table : unknownTable()), complete: false },
        call,
      ),
    drop,
    rename,
    set_axis: setAxis,
    assign,
    set_index: setIndex,
    dropna: dropMissing,
    add_prefix: affixed((name, prefix) => prefix + name),
    add_suffix: affixed((name, suffix) => name + suffix),
    reset_index: (self, call) => self.give(resetIndex(self.table, call), call),
    groupby: groupBy,
    resample,
    ...ROW_REDUCTIONS,
    value_counts: countRows,
    query: (self, call) => {
      if (self.flavor === "pandas") checkQuery(self.table, call);
      return self.give(someRows(self.table), call);
    },
    melt,
    join: joinOnIndex,
    select_dtypes: selectDtypes,
    filter: byNames("items"),
    reindex: byNames("columns"),
    rename_axis: (self, call) => self.give(renamedIndex(self.table, call), call),
    convert_dtypes: (self) => self.like({ ...self.table, columns: self.table.columns.map(untyped) }),

    merge: (self, call) => merge(self, call.get(0, "right"), call, 1),
    pipe: (self, call) =>
      invoke(
        call.get(0) ?? UNKNOWN,
        call.withPositional([{ value: self, site: call.site }, ...call.positional.slice(1)]),
      ),
    duplicated: (self, call) =>
      new Series(
        { ...self.table, columns: [field("", { type: PANDAS_BOOL }, call.nameSite)], complete: true },
        self.flavor,
        false,
      ),
    explode: (self, call) => {
      const exploded = checkNames(self, call.argument(0, "column"), call)?.map(({ name }) => name);
      const table = changeValues(someRows(self.table, UNKNOWN_ROWS), call, (column) =>
        exploded?.includes(column.name) === false
          ? column
          : {
              type:
                exploded &&
                self.flavor === "pandas" &&
                column.type.kind === "object" &&
                call.context.profile.pandas === 2
                  ? ANY_OBJECT
                  : UNKNOWN_TYPE,
            },
      );
      return self.like(indexed(table, call));
    },
    insert: (self, call) => {
      const { table } = self;
      const [place, name] = [numberOf(call.get(0, "loc")), labelOf(call.get(1, "column"))];
      const vector = columnFor(call.get(2, "value") ?? UNKNOWN, table, call.context);
      const columns =
        name === undefined ? table.columns : table.columns.toSpliced(place ?? 0, 0, field(name, vector, call.nameSite));
      self.change(
        { ...table, columns, complete: table.complete && name !== undefined && place !== undefined },
        call.context,
      );
      return NONE;
    },
    pop: (self, call) => {
      const { value, site } = call.argument(0, "item") ?? { value: UNKNOWN, site: call.site };
      const column = self.item(value, site, call.context);
      self.deleteItem(value, call.context);
      return column;
    },
    apply: (self, call) => {
      const rowWise =
        acrossColumns(call, 1) && call.get(0, "func") instanceof Model && isAbsent(call.get(-1, "result_type"));
      const result = rowWise ? call.context.call(call.get(0, "func") ?? UNKNOWN, [UNKNOWN], call.site) : UNKNOWN;
      const type = typeOfEach(result, call.context);
      return type.kind === "unknown"
        ? UNKNOWN
        : new Series(
            { ...self.table, columns: [field("", { type }, call.nameSite)], complete: true },
            self.flavor,
            false,
          );
    },
  }),
);
