import type { PandasType } from "../../schema/pandas-type";
import type { Argument, Call, Context } from "../core/context";
import { labelOf } from "../core/labels";
import { exactly, type RowCount, UNKNOWN_ROWS } from "../core/shape";
import type { Site } from "../core/site";
import type { Items, Value } from "../core/value";
import { entriesOf, float, isAbsent, isSequence, itemsOf, lengthOf, textOf, UNKNOWN } from "../core/values";
import { cast } from "./casts";
import { ANY_OBJECT, dtypeOf, UNKNOWN_TYPE } from "./dtypes";
import { type Flavor, PandasFrame } from "./frame";
import { vectorOf } from "./literals";
import { Matrix } from "./matrix";
import { labelsIn } from "./names";
import { columnFor, isScalar, operandOf, rowsOf } from "./operands";
import { Series } from "./series";
import { coveredBy, type FrameColumn, field, newTable, type PandasTable, unknownTable, type Vector } from "./table";

const NAN = float(Number.NaN);

function siteOf(key: Value | undefined, otherwise: Site): Site {
  return (key?.kind === "str" && key.site) || otherwise;
}

/** Values with the dtype that was asked for. They go through objects, so that no integer passes through a float. */
export function typedVector(value: Value, dtype: Value | undefined, context: Context): Vector {
  if (isAbsent(dtype)) return operandOf(value, context);
  const type = dtypeOf(dtype, context);
  const exact = isSequence(value) && type.kind !== "category" && type.kind !== "datetime";
  return cast(exact ? vectorOf(context.iterate(value), context, true) : operandOf(value, context), type, context);
}

function fromColumns(
  entries: readonly (readonly [Value, Value])[],
  index: RowCount | undefined,
  call: Call,
): PandasTable {
  const { context } = call;
  const values = entries.map(([, value]) => value);
  const labelled = values.find((value) => value instanceof Series && value.flavor !== "array") as Series | undefined;
  const counts = values.map((value) => rowsOf(value, context));
  const rows =
    counts.find(({ kind }) => kind === "exact") ?? index ?? (entries.length === 0 ? exactly(0) : UNKNOWN_ROWS);
  // What is not known may be a series, which brings its own labels.
  const opaque = values.some(
    (value) => value.kind === "dict" || !(isScalar(value) || isSequence(value) || value instanceof Series),
  );
  // The rows are those of all the series together.
  const unaligned = values.some(
    (value) =>
      labelled && value instanceof Series && value.flavor !== "array" && !coveredBy(value.table, labelled.table),
  );
  const frame: PandasTable = {
    ...(labelled?.table ?? newTable([], rows)),
    complete: false,
    ...((opaque || unaligned) && { index: undefined, labels: {} }),
    ...(unaligned && { rows: UNKNOWN_ROWS }),
  };
  const uneven = counts.some((each) => each.kind === "exact" && rows.kind === "exact" && each.count !== rows.count);
  const columns = entries.flatMap(([key, value]) => {
    const name = labelOf(key);
    const empty = itemsOf(value)?.length === 0;
    const vector =
      uneven || value.kind === "dict"
        ? { type: UNKNOWN_TYPE }
        : empty
          ? operandOf(NAN, context)
          : columnFor(value, frame, context);
    return name === undefined ? [] : field(name, vector, siteOf(key, call.nameSite));
  });
  return { ...frame, columns, complete: columns.length === entries.length, rows: uneven ? UNKNOWN_ROWS : frame.rows };
}

function fromRecords(content: Items<Value>, names: Argument | undefined, call: Call): PandasTable {
  const { context, nameSite } = call;
  const { items, complete } = content;
  const length = lengthOf(content);
  const rows = length === undefined ? UNKNOWN_ROWS : exactly(length);
  const labels = labelsIn(names, context);
  const column = (name: string, site: Site, pick: (item: Value) => Value): FrameColumn =>
    field(
      name,
      items.length === 0 ? { type: ANY_OBJECT } : vectorOf({ items: items.map(pick), complete }, context),
      site,
    );
  const records = items.map(entriesOf);
  if (names && !labels) return newTable([], rows, false);
  if (items.length > 0 && records.every((record) => record?.every(([key]) => labelOf(key) !== undefined))) {
    const keys = new Map(records.flatMap((record) => record?.map(([key]) => [labelOf(key) ?? "", key] as const) ?? []));
    const wanted = labels ?? [...keys].map(([name, key]) => ({ name, site: siteOf(key, nameSite) }));
    const pick = (name: string) => (item: Value) => entriesOf(item)?.find(([key]) => labelOf(key) === name)?.[1] ?? NAN;
    const alike = complete || labels !== undefined || records.every((record) => record?.length === keys.size);
    return newTable(alike ? wanted.map(({ name, site }) => column(name, site, pick(name))) : [], rows, alike);
  }
  const scalars = items.length > 0 && items.every(isScalar);
  const widths = new Set(items.map((item) => (scalars ? 1 : itemsOf(item)?.length)));
  const [width = 0] = widths;
  const regular = widths.size <= 1 && !widths.has(undefined);
  const wanted =
    labels ?? (regular ? Array.from({ length: width }, (_, at) => ({ name: String(at), site: nameSite })) : undefined);
  const pick = (at: number) => (item: Value) => (scalars ? item : regular ? (itemsOf(item)?.[at] ?? UNKNOWN) : UNKNOWN);
  return newTable(wanted?.map(({ name, site }, at) => column(name, site, pick(at))) ?? [], rows, wanted !== undefined);
}

function uniform(
  names: Argument | undefined,
  width: number | undefined,
  vector: Vector,
  rows: RowCount,
  call: Call,
): PandasTable {
  const counted =
    width === undefined || width > MAX_WIDTH
      ? undefined
      : Array.from({ length: width }, (_, at) => ({ name: String(at), site: call.nameSite }));
  const labels = names ? labelsIn(names, call.context) : counted;
  return newTable(labels?.map(({ name, site }) => field(name, vector, site)) ?? [], rows, labels !== undefined);
}

const MAX_WIDTH = 5000;

function fromData(
  data: Value | undefined,
  index: RowCount | undefined,
  names: Argument | undefined,
  call: Call,
): PandasTable {
  if (data === undefined || isAbsent(data)) return uniform(names, 0, { type: ANY_OBJECT }, index ?? exactly(0), call);
  if (data instanceof Matrix)
    return uniform(names, data.type.kind === "unknown" ? undefined : data.width, { type: data.type }, data.rows, call);
  if (data instanceof Series && data.flavor === "array" && data.name === undefined) {
    // A dtype that is not known may have fields, which become the columns.
    return uniform(names, data.vector.type.kind === "unknown" ? undefined : 1, data.vector, data.table.rows, call);
  }
  if (data.kind === "list" || data.kind === "tuple") return fromRecords(call.context.iterate(data), names, call);
  const entries = entriesOf(data);
  const table =
    data instanceof PandasFrame
      ? data.table
      : entries
        ? fromColumns(entries, index, call)
        : data instanceof Series && data.name !== undefined
          ? data.table
          : unknownTable();
  if (names === undefined) return table;
  const labels = labelsIn(names, call.context);
  const columns = labels?.map(
    ({ name, site }) =>
      table.columns.find((column) => column.name === name) ?? field(name, { type: UNKNOWN_TYPE }, site),
  );
  return { ...table, columns: columns ?? [], complete: columns !== undefined };
}

function withIndex(table: PandasTable, index: Value | undefined, call: Call): PandasTable {
  if (index === undefined || isAbsent(index)) return table;
  const vector = operandOf(index, call.context);
  const counts = itemsOf(index)?.every((item, at) => labelOf(item) === String(at) && item.kind === "int");
  if (counts) return table;
  const name = index instanceof Series ? (index.name ?? "") : "";
  return {
    ...table,
    index: vector.type.kind === "unknown" ? undefined : [field(name, vector, call.nameSite)],
    labels: {},
  };
}

/** `DataFrame(…)`, and with a `variant`, `from_dict` or `from_records`. */
export function makeFrame(call: Call, variant: string): PandasTable {
  const { context } = call;
  if (variant === "from_dict" && (textOf(call.get(1, "orient")) ?? "columns") !== "columns") return unknownTable();
  if (variant === "from_records" && (call.get(1, "index") || call.get(2, "exclude") || call.get(4, "coerce_float")))
    return unknownTable();
  const plain = variant === "";
  const [data, index, dtype] = [
    call.get(0, "data"),
    plain ? call.get(1, "index") : undefined,
    call.get(plain ? 3 : -1, "dtype"),
  ];
  const names = call.argument(plain ? 2 : -1, "columns");
  const table = fromData(data, index && rowsOf(index, context), isAbsent(names?.value) ? undefined : names, call);
  const realigned =
    !isAbsent(index) &&
    (data instanceof PandasFrame ||
      data instanceof Series ||
      entriesOf(data)?.some(([, value]) => value instanceof Series && value.flavor !== "array"));
  const type: PandasType | undefined = isAbsent(dtype) ? undefined : dtypeOf(dtype, context);
  const columns = table.columns.map((column) =>
    type
      ? field(column.name, cast(column, type, context), column.madeAt)
      : realigned && column.type.kind !== "float"
        ? field(column.name, { type: UNKNOWN_TYPE }, column.madeAt)
        : column,
  );
  return withIndex({ ...table, columns }, index, call);
}

export function makeSeries(call: Call, flavor: Flavor | "array"): Series {
  const { context } = call;
  const data = call.get(0, "data") ?? UNKNOWN;
  const [index, name] = [flavor === "array" ? undefined : call.get(1, "index"), labelOf(call.get(3, "name"))];
  const vector = typedVector(data, call.get(flavor === "array" ? 1 : 2, "dtype"), context);
  const columns = [field(name ?? "", isScalar(data) ? { type: vector.type } : vector, call.nameSite)];
  const table =
    data instanceof Series && data.flavor !== "array"
      ? { ...data.table, columns }
      : newTable(columns, rowsOf(data, context));
  return new Series(
    withIndex(
      data.kind === "unknown" || data.kind === "dict" ? { ...table, index: undefined, labels: {} } : table,
      index,
      call,
    ),
    flavor,
    name !== undefined,
  );
}
