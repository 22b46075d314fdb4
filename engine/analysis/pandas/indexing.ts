import type { Context } from "../core/context";
import { labelOf } from "../core/labels";
import { exactly, limited, UNKNOWN_ROWS } from "../core/shape";
import type { Site } from "../core/site";
import { Model, Slice, type Value } from "../core/value";
import { itemsOf, numberOf, str, UNKNOWN } from "../core/values";
import { slicePlaces } from "../python/access";
import { filledWith } from "./casts";
import { ColumnNames } from "./column-names";
import { UNKNOWN_TYPE, withMissing } from "./dtypes";
import { PandasFrame } from "./frame";
import { markerOf } from "./literals";
import { labelsIn, resolve } from "./names";
import { columnFor, isScalar, operandOf, rowsOf } from "./operands";
import { Series } from "./series";
import { countOf, field, type PandasTable, someRows, unknownTable, untyped, withField } from "./table";

/** `df[…]`, `df.loc[…]` and `df.iloc[…]`, read and written. */

export const INDEXERS = ["loc", "iloc", "at", "iat"];

function isEverything(key: Value): boolean {
  return key instanceof Slice && [key.start, key.stop, key.step].every(({ kind }) => kind === "none");
}

function isMask(key: Value): boolean {
  return (
    key instanceof Series &&
    (key.vector.type.kind === "bool" || (key.vector.type.kind === "unknown" && key.flavor !== "array"))
  );
}

function sliced(table: PandasTable, slice: Slice, byPosition: boolean): PandasTable {
  if (isEverything(slice)) return table;
  const [count, stop] = [countOf(table), numberOf(slice.stop)];
  const places = byPosition && count !== undefined && count < 100_000 ? slicePlaces(slice, count) : undefined;
  if (places) return someRows(table, exactly(places.length));
  const bounded = byPosition && stop !== undefined && stop >= 0 && slice.step.kind === "none";
  return someRows(table, bounded ? limited(someRows(table).rows, stop) : undefined);
}

function pickColumns(frame: PandasFrame, key: Value, site: Site, context: Context): Value | undefined {
  const { table } = frame;
  const labels = labelsIn({ value: key, site }, context);
  const listed = key.kind === "list" || key instanceof ColumnNames;
  if (labels === undefined) {
    if (key.kind === "str") return new Series({ ...table, columns: [], complete: true }, frame.flavor, false, frame);
    return listed ? frame.like({ ...someRows(table), columns: [], complete: false }) : undefined;
  }
  if (!listed && key.kind !== "str" && key.kind !== "int") return undefined;
  const columns = labels.flatMap((label) => {
    const all = table.columns.filter(({ name }) => name === label.name);
    const first = resolve(table, label, context);
    return all.length > 1 ? all : first;
  });
  return listed || columns.length !== 1 || !columns[0]
    ? frame.like({ ...table, columns, complete: true })
    : frame.series(columns[0]);
}

export function selectFrom(frame: PandasFrame, key: Value, site: Site, context: Context): Value | undefined {
  if (key instanceof Slice) return frame.like(sliced(frame.table, key, true));
  return isMask(key) ? frame.like(someRows(frame.table)) : pickColumns(frame, key, site, context);
}

/** The table after something unknown was written to columns that are not known. */
function overwritten(table: PandasTable): PandasTable {
  return { ...table, columns: table.columns.map(untyped), complete: false };
}

export function setColumns(frame: PandasFrame, key: Value, value: Value, site: Site, context: Context): PandasTable {
  let { table } = frame;
  const labels = labelsIn({ value: key, site }, context);
  if (key instanceof PandasFrame || isMask(key)) return { ...overwritten(table), complete: table.complete };
  if (labels === undefined) return overwritten(table);
  const sources =
    value instanceof PandasFrame && value.table.complete
      ? value.table.columns.map((column) => value.series(column))
      : [];
  if (table.complete && table.columns.length === 0 && countOf(table) === 0 && !isScalar(value)) {
    table =
      value instanceof Series && value.flavor !== "array"
        ? { ...value.table, columns: [] }
        : { ...table, rows: rowsOf(value, context) };
  }
  for (const [at, { name, site: nameSite, literal }] of labels.entries()) {
    const given = key.kind !== "list" || isScalar(value) ? value : (sources[at] ?? UNKNOWN);
    const vector = columnFor(given, table, context, frame.flavor === "pandas");
    const added = field(name, vector, nameSite, table.columns.find((column) => column.name === name)?.id);
    if (literal) context.mention(nameSite, added);
    table = withField(table, added);
  }
  return table;
}

export class Indexer extends Model {
  constructor(
    private readonly owner: PandasFrame | Series,
    private readonly byPosition: boolean,
  ) {
    super();
  }

  private rows(key: Value): PandasTable | undefined {
    const { table } = this.owner;
    if (key instanceof Slice) return sliced(table, key, this.byPosition);
    return isMask(key)
      ? someRows(table)
      : key.kind === "list" || key instanceof Series
        ? someRows(table, UNKNOWN_ROWS)
        : undefined;
  }

  override item(key: Value, site: Site, context: Context): Value | undefined {
    const { owner } = this;
    const [rowKey = key, columnKey] = key.kind === "tuple" ? (itemsOf(key) ?? []) : [];
    const table = this.rows(rowKey);
    if (table === undefined) return undefined;
    if (owner instanceof Series) return owner.withRows(table);
    const frame = owner.like(table);
    if (columnKey === undefined || isEverything(columnKey)) return frame;
    if (!this.byPosition)
      return columnKey instanceof Slice ? owner.like(unknownTable()) : pickColumns(frame, columnKey, site, context);
    const places =
      columnKey instanceof Slice
        ? slicePlaces(columnKey, table.columns.length)
        : (itemsOf(columnKey) ?? [columnKey]).map(numberOf);
    const columns = places?.map((place) => (place === undefined ? undefined : table.columns.at(place)));
    if (!table.complete || !columns?.every((column) => column !== undefined)) return undefined;
    return columnKey.kind === "int" && columns[0] ? frame.series(columns[0]) : owner.like({ ...table, columns });
  }

  override setItem(key: Value, value: Value, site: Site, context: Context): void {
    const { owner } = this;
    if (owner instanceof Series) {
      context.escape(owner);
      return;
    }
    const [rowKey = key, columnKey] = key.kind === "tuple" ? (itemsOf(key) ?? []) : [];
    const name = this.byPosition ? undefined : labelOf(columnKey);
    // A label that is not there yet adds a row, with missing values in the other columns.
    const grows = !this.byPosition && this.rows(rowKey) === undefined;
    const table: PandasTable = grows
      ? { ...owner.table, columns: owner.table.columns.map(untyped), rows: UNKNOWN_ROWS, labels: {} }
      : owner.table;
    const old = table.columns.find((column) => column.name === name);
    if (name === undefined) {
      const complete = table.complete && (this.byPosition || columnKey === undefined);
      owner.change({ ...overwritten(table), complete }, context);
    } else if (old === undefined && isEverything(rowKey)) {
      owner.change(setColumns(owner, str(name), value, site, context), context);
    } else {
      const given = operandOf(value, context).type;
      const kept = old && (markerOf(value) ? withMissing(old.type, undefined) : filledWith(old.type, given));
      const type = kept ?? (table.complete && given.kind === "float" ? given : UNKNOWN_TYPE);
      owner.change(withField(table, field(name, { type }, site, old?.id)), context);
    }
  }
}
