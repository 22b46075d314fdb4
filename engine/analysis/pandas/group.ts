import { PANDAS_INT64, type PandasType } from "../../schema/pandas-type";
import type { Call, Context } from "../core/context";
import { labelOf } from "../core/labels";
import { Native } from "../core/library";
import { fewer, UNKNOWN_ROWS, withRowsChanged } from "../core/shape";
import type { Site } from "../core/site";
import { type Items, Model, type Value } from "../core/value";
import { entriesOf, itemsOf, list, samples, textOf, tuple, UNKNOWN } from "../core/values";
import { ANY_OBJECT, aggregateType, isNumeric, sameType, UNKNOWN_TYPE } from "./dtypes";
import type { PandasFrame } from "./frame";
import { labelsIn, resolve } from "./names";
import { acrossColumns, flag, shifted, VALUE_METHODS } from "./row-methods";
import { Series } from "./series";
import type { Vector } from "./table";
import {
  type FrameColumn,
  field,
  hasMissing,
  newTable,
  type PandasTable,
  someRows,
  unknownTable,
  untyped,
} from "./table";

/** Methods that give a value for each row, and not for each group. */
const ROW_WISE = /^(?:cum\w+|ngroup|[fb]fill|shift|rank|diff|pct_change)$/;

const RESAMPLING = new Set(["rule", "on", "closed", "label", "origin", "offset"]);

/** `pd.Grouper` with a key and a frequency. */
export class TimeBins extends Model {
  constructor(readonly key: Value) {
    super();
  }
}

interface Grouping {
  keys: readonly FrameColumn[];
  asIndex: boolean;
  /** Whether a key is cut into spans of time, each of which is a group though it may have no row. */
  binned: boolean;
}

class Grouped extends Model {
  constructor(
    private readonly frame: PandasFrame,
    private readonly grouping: Grouping,
    /** What was selected after grouping: one column makes a series. */
    private readonly selection?: FrameColumn | FrameColumn[],
  ) {
    super();
  }

  private get keys(): readonly FrameColumn[] {
    return this.grouping.keys;
  }

  private get columns(): readonly FrameColumn[] {
    if (this.selection) return [this.selection].flat();
    return this.frame.table.columns.filter(({ name }) => !this.keys.some((key) => key.name === name));
  }

  private get single(): boolean {
    return this.selection !== undefined && !Array.isArray(this.selection);
  }

  private get complete(): boolean {
    return this.selection !== undefined || this.frame.table.complete;
  }

  /** Categories that no row has make empty groups. */
  private get regular(): boolean {
    return !this.grouping.binned && this.keys.every((key) => key.type.kind !== "category");
  }

  private typeOf(method: Value | string | undefined, type: PandasType, context: Context): PandasType {
    const name = (typeof method === "string" ? method : method instanceof Native ? method.name : textOf(method)) ?? "";
    if (isCollector(method)) return this.frame.flavor === "pandas" && isPlain(type) ? ANY_OBJECT : UNKNOWN_TYPE;
    const result = aggregateType(name, type, context) ?? UNKNOWN_TYPE;
    const unsure =
      this.frame.flavor !== "pandas"
        ? result.kind !== "float" && !/^(count|size)$/.test(name) && !isInt64(result)
        : !this.regular && /^(min|max|first|last)$/.test(name) && result.kind !== "float";
    return unsure ? UNKNOWN_TYPE : result;
  }

  /** A method that picks one value of each group keeps the column's facts. */
  private valuesOf(method: Value | string | undefined, column: FrameColumn | undefined, context: Context): Vector {
    const type = this.typeOf(method, column?.type ?? UNKNOWN_TYPE, context);
    const picks = /^(?:min|max|first|last)$/.test((typeof method === "string" ? method : textOf(method)) ?? "");
    const kept = picks && column && sameType(type, column.type) && !column.full ? column.lineage : undefined;
    return withRowsChanged({ type, lineage: kept }, this.regular ? "some" : "someOrNull");
  }

  private result(columns: FrameColumn[], complete: boolean, asSeries: boolean, named = true): Value {
    const rows = this.regular ? fewer(this.frame.table.rows) : UNKNOWN_ROWS;
    const keys = this.keys.map((key) => withRowsChanged(key));
    if (!this.grouping.asIndex) {
      const names = [...keys, ...columns].map(({ name }) => name);
      const clashes = new Set(names).size < names.length;
      return this.frame.like(clashes ? unknownTable() : newTable([...keys, ...columns], rows, complete));
    }
    const table: PandasTable = { columns, complete, rows, index: keys, labels: {} };
    return asSeries ? new Series(table, this.frame.flavor, named) : this.frame.like(table);
  }

  private aggregateAll(method: Value | string, call: Call): Value {
    const numericOnly = flag(call, "numeric_only");
    if (numericOnly === undefined || call.keywords.has("min_count")) return UNKNOWN;
    // pandas-on-Spark leaves out the columns that a function does not suit.
    const drops = numericOnly || (this.frame.flavor !== "pandas" && !this.single && method !== "count");
    const kept = this.columns.filter(({ type }) => !drops || isNumeric(type));
    const unsure =
      drops &&
      this.columns.some(({ type }) =>
        numericOnly ? type.kind === "unknown" || type.kind === "arrow" : !isNumeric(type),
      );
    const columns = kept.map((column) =>
      field(column.name, this.valuesOf(method, column, call.context), call.nameSite, column.id),
    );
    return this.result(columns, this.complete && !unsure, this.single);
  }

  private aggregate(call: Call): Value {
    const { context, nameSite } = call;
    const given = call.argument(0, "func");
    const made = (
      name: string | undefined,
      source: Value | undefined,
      method: Value | undefined,
      site: Site,
    ): FrameColumn | undefined => {
      const label = source && labelsIn({ value: source, site }, context)?.[0];
      const column = this.single ? this.columns[0] : label && resolve(this.frame.table, label, context);
      const values = this.valuesOf(method, column, context);
      return name === undefined || method?.kind === "list" ? undefined : field(name, values, nameSite);
    };
    let columns: (FrameColumn | undefined)[] | undefined;
    if (given === undefined) {
      columns = [...call.keywords].map(([name, { value, site }]) =>
        made(name, itemsOf(value)?.[0], this.single ? value : itemsOf(value)?.[1], site),
      );
    } else if (given.value.kind === "dict") {
      columns = entriesOf(given.value)?.map(([key, method]) =>
        made(textOf(key), key, method.kind === "unknown" ? list([]) : method, given.site),
      );
    } else if (given.value.kind === "list") {
      columns = this.single
        ? itemsOf(given.value)?.map((method) => made(textOf(method), undefined, method, given.site))
        : undefined;
    } else if (given.value.kind !== "unknown") {
      return textOf(given.value) === "size" ? this.size(call) : this.aggregateAll(given.value, call);
    }
    // Several functions for one column make columns of two levels, which have no plain names.
    return columns?.every((column) => column !== undefined)
      ? this.result(columns, true, false)
      : this.frame.like(unknownTable());
  }

  private size(call: Call): Value {
    const name = this.grouping.asIndex ? (this.single ? this.columns[0]?.name : "0") : "size";
    return this.result([field(name ?? "", { type: PANDAS_INT64 }, call.nameSite)], true, true);
  }

  private rowWise(name: string | undefined, call: Call): Value {
    const column = this.single ? this.columns[0] : undefined;
    if (column === undefined && name !== "cumcount" && name !== "ngroup") return UNKNOWN;
    const vector = column ?? { type: UNKNOWN_TYPE };
    const own =
      name === "shift"
        ? shifted(vector, call).type
        : /^(rank|diff|pct_change)$/.test(name ?? "")
          ? VALUE_METHODS[name ?? ""]?.(vector, call).type
          : undefined;
    const type = own ?? this.typeOf(name, vector.type, call.context);
    const gaps = type.kind !== "float" && !this.keys.every((key) => hasMissing(key) === false);
    const made = field(
      column?.name ?? "",
      { type: gaps || this.frame.flavor !== "pandas" ? UNKNOWN_TYPE : type },
      call.nameSite,
    );
    return new Series(
      { ...this.frame.table, columns: [made], complete: true },
      this.frame.flavor,
      column !== undefined,
    );
  }

  override attribute(name: string, site: Site, context: Context): Value | undefined {
    if (name === "agg" || name === "aggregate") return new Native(name, (call) => this.aggregate(call));
    if (name === "size") return new Native(name, (call) => this.size(call));
    if (name === "transform") return new Native(name, (call) => this.rowWise(textOf(call.get(0, "func")), call));
    if ((name === "idxmin" || name === "idxmax") && this.single) {
      return new Native(name, () => this.result(this.columns.map(untyped), true, true));
    }
    if (name === "apply" && this.single && this.grouping.asIndex) {
      return new Native(name, (call) => (isCollector(call.get(0, "func")) ? this.aggregate(call) : UNKNOWN));
    }
    if (ROW_WISE.test(name) && this.grouping.binned) return undefined;
    if (ROW_WISE.test(name)) return new Native(name, (call) => this.rowWise(name, call));
    if (["head", "tail", "filter"].includes(name) && !this.selection)
      return new Native(name, (call) =>
        call.get(1, "dropna") ? UNKNOWN : this.frame.like(someRows(this.frame.table)),
      );
    if (aggregateType(name, UNKNOWN_TYPE, context)) {
      return new Native(name, (call) =>
        call.positional.some(({ value }) => value.kind !== "float") || (call.get(-1, "q")?.kind ?? "float") !== "float"
          ? UNKNOWN
          : this.aggregateAll(name, call),
      );
    }
    const column = this.frame.table.columns.find((each) => each.name === name);
    if (column) context.mention(site, column);
    return column && new Grouped(this.frame, this.grouping, column);
  }

  override item(key: Value, site: Site, context: Context): Value | undefined {
    const columns = labelsIn({ value: key, site }, context)?.map((label) => resolve(this.frame.table, label, context));
    return columns && new Grouped(this.frame, this.grouping, key.kind === "list" ? columns : columns[0]);
  }

  override iterate(): Items<Value> {
    return samples([tuple([UNKNOWN, this.selection ? UNKNOWN : this.frame.like(someRows(this.frame.table))])]);
  }
}

/** `list` or `set`, which gather a group's values. */
function isCollector(method: Value | string | undefined): boolean {
  return method instanceof Native && (method.name === "list" || method.name === "set");
}

/** The dtypes that pandas does not try to cast gathered values back to. */
function isPlain(type: PandasType): boolean {
  return isNumeric(type) ? !type.masked : type.kind === "object";
}

function isInt64(type: PandasType): boolean {
  return type.kind === "int" && type.bits === 64;
}

/** pandas takes a list with a value for each row as the keys themselves, unless each is the name of a column. */
function holdsKeys(frame: PandasFrame, given: Value | undefined): boolean {
  const { columns, index = [] } = frame.table;
  const labels = itemsOf(given)?.map(labelOf);
  const isName = (label: string | undefined): boolean => [...columns, ...index].some(({ name }) => name === label);
  return labels !== undefined && labels.length === frame.len() && !labels.includes(undefined) && !labels.every(isName);
}

/** The spans of time that a column is cut into, or else the index. */
function binsOf({ table }: PandasFrame, key: Value | undefined, call: Call): FrameColumn | undefined {
  const label = key && labelsIn({ value: key, site: call.site }, call.context)?.[0];
  const times = key
    ? label && resolve(table, label, call.context, true)
    : table.index?.length === 1
      ? table.index[0]
      : undefined;
  return (
    times &&
    field(times.name, { type: times.type.kind === "datetime" ? times.type : UNKNOWN_TYPE }, times.madeAt, times.id)
  );
}

export function groupBy(frame: PandasFrame, call: Call): Value | undefined {
  const given = call.argument(0, "by");
  const asIndex = flag(call, "as_index", -1, true);
  if (acrossColumns(call) !== false || holdsKeys(frame, given?.value)) return undefined;
  const items = given && (itemsOf(given.value) ?? [given.value]);
  const binned = items?.some((value) => value instanceof TimeBins) === true;
  if (binned && !asIndex) return undefined;
  const keys = items?.map((value) => {
    if (value instanceof TimeBins) return binsOf(frame, value.key, call);
    if (value instanceof Series) return value.name === undefined ? undefined : value.table.columns[0];
    const label =
      value.kind === "str" || value.kind === "int"
        ? labelsIn({ value, site: given?.site ?? call.site }, call.context)?.[0]
        : undefined;
    return label && resolve(frame.table, label, call.context, true);
  });
  // A key that was computed from a column leaves that column among the values.
  const computed = keys?.some(
    (key, at) =>
      key &&
      items?.[at] instanceof Series &&
      !frame.table.columns.includes(key) &&
      frame.table.columns.some(({ name }) => name === key.name),
  );
  if (asIndex === undefined || !keys?.every((key) => key !== undefined)) return undefined;
  return new Grouped(computed ? frame.like({ ...frame.table, complete: false }) : frame, { keys, asIndex, binned });
}

export function resample(frame: PandasFrame, call: Call): Value | undefined {
  if (
    frame.flavor !== "pandas" ||
    call.positional.length > 1 ||
    [...call.keywords.keys()].some((name) => !RESAMPLING.has(name))
  )
    return undefined;
  const key = binsOf(frame, call.get(-1, "on"), call);
  return key && new Grouped(frame, { keys: [key], asIndex: true, binned: true });
}
